// Where NVIDIA says that its barrier locks nothing. The test layer offers it everywhere, as a driver may.
import { once } from 'node:events';
import { beforeEach, expect, test } from 'vitest';
import { startXwayland } from '../rigs/compositors.mjs';
import { underWine } from '../rigs/host.mjs';
import { layer } from '../rigs/layer.mjs';
import { tempFolder } from '../rigs/processes';
import { closeLater, device, display, show, stubEnv, window } from '../rigs/rig';

const HARDWARE = 'VK_NV_present_barrier';

beforeEach(() => {
  stubEnv('VKPRESENT_BARRIER_DIR', tempFolder());
  layer.set('barrier', 'log');
});

const PLACES = underWine
  ? [['in a window that is not fullscreen', () => {}]]
  : [
      ['on Wayland', () => display('wayland')],
      ['on XWayland', () => startXwayland().then(closeLater)],
    ];

test.each(PLACES)(
  "%s, 'auto' takes software, and only 'hardware' gets the driver's barrier",
  async (_, start) => {
    await start();
    const swapchain = await (await device()).createSwapchain(await window(), { barrier: true });
    expect([swapchain.mechanisms.barrier, layer.log('vkCreateSwapchainKHR')]).toMatchObject([
      'software',
      [{ barrier: 0n }],
    ]);
    await swapchain.configure({ barrier: { mechanism: 'hardware' } });
    expect(swapchain.mechanisms.barrier).toBe(HARDWARE);
  },
);

if (underWine) {
  test("a fullscreen window gets the driver's barrier, and falls back when it leaves fullscreen", async () => {
    const made = await window({ fullscreen: true });
    const swapchain = await (await device()).createSwapchain(made, { barrier: true });
    expect(swapchain.mechanisms.barrier).toBe(HARDWARE);
    const [[fallback]] = await Promise.all([once(swapchain, 'fallback'), made.setFullscreen(false)]);
    expect(fallback).toMatchObject({ to: 'software', reason: expect.stringContaining('not fullscreen') });
    expect((await (await show(swapchain)).presented()).status).toBe('presented');
  });
}
