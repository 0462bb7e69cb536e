import { openDevice, openWindow } from 'vkpresent';

const window = await openWindow({ title: 'Hello', width: 640, height: 360 });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window, { pacing: 'latency' });

for await (const frame of swapchain.frames()) {
  frame.clear([0, 0.4, 0.8, 1]);
  const { id, status, timeNs, source } = await frame.present().presented();
  if (id % 60n === 0n) console.log(`frame ${id} was ${status} at ${timeNs} ns (${source})`);
}
await device.close(); // the loop ends when the window is closed
