// Run by Jest, in each of its environments.
/* global expect, jest, test */
const { openDevice, openWindow, VulkanError } = require('../../../dist');
const { startDisplay } = require('../../../dist/testing');

test.each(['real', 'fake'])(
  'with %s timers, frames reach a window that is given as a Buffer',
  async (timers) => {
    if (timers === 'fake') jest.useFakeTimers();
    const display = await startDisplay({ platform: 'x11', width: 100, height: 100 });
    const window = await openWindow({ width: 2, height: 1 });
    const device = await openDevice();
    const handle = Buffer.alloc(4);
    handle.writeUInt32LE(window.x11Id);
    const swapchain = await device.createSwapchain({ kind: 'x11', window: handle });

    const frame = await swapchain.acquire({ signal: new AbortController().signal });
    const pixels = Uint8Array.of(1, 2, 3, 255, 4, 5, 6, 255);
    frame.upload(pixels);
    expect((await frame.present({ capture: true }).pixels()).data).toStrictEqual(pixels);
    expect((await swapchain.waitForPresent(9, { timeoutMs: 10 })).status).toBe('timeout');
    await expect(device.createSwapchain({ kind: 'x11', window: 123456 })).rejects.toBeInstanceOf(VulkanError);
    for (const each of [device, window, display]) await each.close();
  },
  60_000,
);
