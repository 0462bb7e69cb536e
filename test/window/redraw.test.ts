// What is really on the screen under a window manager.
import { once } from 'node:events';
import { beforeEach, expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { pixelAt, screenshot } from '../rigs/pixels';
import { output } from '../rigs/processes';
import { device, display, rig, show, window } from '../rigs/rig';
import { windowManager, windowManagerCaughtUp } from '../rigs/x11';

const blueIn = ({ x11Id }) => pixelAt(screenshot(x11Id), 30, 20)[2];

beforeEach(async () => {
  await display('x11');
  await windowManager();
});

test('the first frame of a new window is on the screen, and stays there', async () => {
  const gpu = await device();
  for (let count = 0; count < 12; count++) {
    const made = await window();
    await (await show(await gpu.createSwapchain(made))).presented();
    await windowManagerCaughtUp();
    await expect.poll(() => blueIn(made)).toBe(255);
    await made.close();
  }
});

test("'redraw' fires when a window is restored, uncovered or resized, and not otherwise", async () => {
  const { where, swapchain } = await rig();
  let redraws = 0;
  where.on('redraw', () => redraws++);
  await (await show(swapchain)).presented();
  await windowManagerCaughtUp();
  await where.setTitle('An answer, which comes after any news');
  expect(redraws).toBe(0);

  const xdotool = (...words) => output('xdotool', ...words, where.x11Id);
  const losses = [
    () => xdotool('windowminimize', '--sync') + xdotool('windowactivate', '--sync'),
    async () => (await window({ fullscreen: true })).close(),
    () => output('xdotool', 'windowsize', where.x11Id, 90, 70),
  ];
  for (const lose of losses) {
    await Promise.all([once(where, 'redraw'), lose()]);
    await expect.poll(() => show(swapchain).then(() => blueIn(where))).toBe(255);
  }
});

test.each(['the driver', 'a recreation'])(
  "'redraw' fires when %s puts the last frame out of date",
  async (cause) => {
    const { where, swapchain } = await rig();
    await (await show(swapchain)).presented();
    await windowManagerCaughtUp();
    const frame = await swapchain.acquire();
    if (cause === 'the driver') layer.fail('vkQueuePresentKHR', 'OUT_OF_DATE');
    else await swapchain.configure({ imageCount: swapchain.imageCount + 1 });
    const [, { status }] = await Promise.all([once(where, 'redraw'), frame.present().presented()]);
    expect(status).toBe('out-of-date');
  },
);

test('a timed frame that was drawn before a resize is shown after it', async () => {
  const { where, swapchain } = await rig();
  const blocker = await swapchain.acquire();
  const held = blocker.present({ atNs: process.hrtime.bigint() + 500_000_000_000n });
  const behind = await show(swapchain);
  output('xdotool', 'windowsize', where.x11Id, 200, 150);
  await once(swapchain, 'resize');
  held.cancel();
  expect((await behind.presented()).status).toBe('presented');
  await expect.poll(() => pixelAt(screenshot(where.x11Id), 190, 140)[2]).toBe(255);
});

test('xwd finds a window by its title', async () => {
  await window({ title: 'My window' });
  expect(output('xwd', '-silent', '-name', 'My window')).toContain('My window');
});
