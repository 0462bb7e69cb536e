// member.mjs FRAMES MEMBERS BUSY_MS GROUP [URL]: one barrier member. Prints when each frame arrived and was released.
import { setTimeout as sleep } from 'node:timers/promises';
import { openDevice } from 'vkpresent';

const MOST_REST_MS = 8;
const [frames, members, busyMs] = process.argv.slice(2).map(Number);
const [group, url] = process.argv.slice(5);
const device = await openDevice();
const swapchain = await device.createSwapchain(
  { kind: 'headless', width: 64, height: 64 },
  { maxFrameLatency: 1, barrier: { group, members, url } },
);

// Enough for V8 to have compiled the barrier's worker.
for (let count = 0; count < frames * 20; count++) await (await swapchain.acquire()).present().presented();
const times = [];
while (times.length < frames) {
  const frame = await swapchain.acquire();
  await sleep(Math.random() * MOST_REST_MS);
  const presentation = frame.present();
  for (const end = performance.now() + busyMs; performance.now() < end;);
  await presentation.presented();
  const { renderedNs, driverNs } = presentation.times;
  times.push({ arrived: Number(renderedNs), released: Number(driverNs) });
}
console.log(JSON.stringify(times));
await device.close();
