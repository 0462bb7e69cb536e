// member.mjs MEMBERS FRAMES BUSY_MS GROUP [URL]: one barrier member. Prints when each frame arrived and was released.
import { setTimeout as sleep } from 'node:timers/promises';
import { openDevice } from 'vkpresent';
import { FRAME_MS } from '../support.mjs';

const [members, frames, busyMs] = process.argv.slice(2).map(Number);
const [group, url] = process.argv.slice(5);
const device = await openDevice();
const swapchain = await device.createSwapchain(
  { kind: 'headless', width: 64, height: 64 },
  { maxFrameLatency: 1, barrier: { group, members, url } },
);

const times = [];
while (times.length < frames) {
  const frame = await swapchain.acquire();
  await sleep(Math.random() * FRAME_MS);
  const presentation = frame.present();
  for (const end = performance.now() + busyMs; performance.now() < end;);
  await presentation.presented();
  times.push([presentation.times.renderedNs, presentation.times.driverNs].map(Number));
}
console.log(JSON.stringify(times));
await device.close();
