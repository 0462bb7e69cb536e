import { openDevice, openWindow } from 'vkpresent';
import { draw } from './scene.mjs';

const window = await openWindow({ title: 'Tutorial', width: 640, height: 360 });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window, { pacing: 'latency' });

for await (const frame of swapchain.frames()) {
  draw(frame, Number(frame.expectedNs ?? process.hrtime.bigint()) / 1e9);
  frame.present();
}
await device.close();
