// A new colour together with a new size.
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { code, device, display, window } from '../rigs/rig';
import { foreignWindow } from '../rigs/x11';

async function swapchainOn(open) {
  await display('x11');
  layer.goAlone();
  layer.set('deep-formats');
  const target = await open();
  return (await device({ target, validation: false })).createSwapchain(target, { colorSpace: 'srgb' });
}

test('a size that is refused leaves the colour as it was', async () => {
  const swapchain = await swapchainOn(async () => ({
    kind: 'x11',
    window: (await foreignWindow(64, 64)).id,
  }));
  await expect(swapchain.configure({ colorSpace: 'rec2100-pq', width: 80 })).rejects.toMatchObject(
    code('UNSUPPORTED'),
  );
  expect((await swapchain.acquire()).colorSpace).toBe('srgb');
});

test('the colour has changed when configure resolves, though frames are acquired meanwhile', async () => {
  const swapchain = await swapchainOn(() => window({ width: 64, height: 64 }));
  const drawing = (async () => {
    for await (const frame of swapchain.frames()) await new Promise(setImmediate).then(() => frame.discard());
  })();
  for (let turn = 0; turn < 40; turn++) {
    const colorSpace = turn % 2 ? 'srgb' : 'rec2100-pq';
    await swapchain.configure({ colorSpace, width: 64, height: 64 });
    expect(swapchain.colorSpace).toBe(colorSpace);
  }
  await swapchain.close();
  await drawing;
});
