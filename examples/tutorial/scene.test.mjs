import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openDevice, openWindow } from 'vkpresent';
import { draw } from './scene.mjs';

test('the scene starts with blue, and is presented', async (t) => {
  const window = await openWindow({ width: 64, height: 64 });
  t.after(() => window.close());
  const device = await openDevice({ target: window });
  t.after(() => device.close());
  const swapchain = await device.createSwapchain(window);

  const frame = await swapchain.acquire();
  draw(frame, 0);
  const presentation = frame.present({ capture: true });

  const { data } = await presentation.pixels();
  assert.deepEqual([...data.subarray(0, 4)], [0, 0, 255, 255]);
  assert.equal((await presentation.presented()).status, 'presented');
});
