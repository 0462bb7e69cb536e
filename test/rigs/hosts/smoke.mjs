// Presents through a barrier on whatever runtime runs this, and prints what it saw.
import { randomUUID } from 'node:crypto';
import process from 'node:process';
import vkpresent from '../../../dist/index.js';

const device = await vkpresent.openDevice();
const barrier = { group: randomUUID() };
const windows = [];
const frames = [];
const swapchains = [];
for (let count = 0; count < 2; count++) {
  windows.push(await vkpresent.openWindow({ width: 16, height: 16 }));
  swapchains.push(await device.createSwapchain(windows[count], { barrier }));
  frames.push(await swapchains[count].acquire());
}

const before = process.hrtime.bigint();
frames[0].upload(new Uint8Array(16 * 16 * 4).fill(200));
const first = frames[0].present({ capture: true });
const alone = (await first.presented({ timeoutMs: 300 })).status;
frames[1].map().fill(255);
frames[1].present();
const { status, timeNs } = await first.presented();
const onOurClock = before < timeNs && timeNs < process.hrtime.bigint();
console.log(JSON.stringify({ alone, status, onOurClock, pixel: (await first.pixels()).data[0] }));
await device.close();
for (const window of windows) await window.close();
