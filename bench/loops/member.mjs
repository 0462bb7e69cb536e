// member.mjs WARMUP FRAMES MEMBERS BUSY_MS GROUP [URL]: one barrier member. Prints when each frame arrived
// and was released, before the warm-up and after it.
import { setTimeout as sleep } from 'node:timers/promises';
import { openDevice } from 'vkpresent';
import { FRAME_MS } from '../support.mjs';

const [warmup, frames, members, busyMs] = process.argv.slice(2).map(Number);
const [group, url] = process.argv.slice(6);
const device = await openDevice();
const swapchain = await device.createSwapchain(
  { kind: 'headless', width: 64, height: 64 },
  { maxFrameLatency: 1, barrier: { group, members, url } },
);

async function measure() {
  const times = [];
  while (times.length < frames) {
    const frame = await swapchain.acquire();
    await sleep(Math.random() * FRAME_MS);
    const presentation = frame.present();
    for (const end = performance.now() + busyMs; performance.now() < end;);
    await presentation.presented();
    const { renderedNs, driverNs } = presentation.times;
    times.push({ arrived: Number(renderedNs), released: Number(driverNs) });
  }
  return times;
}

const cold = await measure();
for (let count = 0; count < warmup; count++) await (await swapchain.acquire()).present().presented();
console.log(JSON.stringify({ cold, warm: await measure() }));
await device.close();
