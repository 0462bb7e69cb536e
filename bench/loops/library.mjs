// library.mjs headless|wayland clear|upload|map WIDTH HEIGHT WARMUP FRAMES [SWAPCHAINS]
// The library's side of bench/native/loop.c.
import { createRequire } from 'node:module';
import { openDevice, openWindow } from 'vkpresent';
import { median, microseconds } from '../support.mjs';

const { threadCpuUs } = createRequire(import.meta.url)('../../build/bench/baseline.node');
const [surface, content] = process.argv.slice(2);
const [width, height, warmup, frames, count = 1] = process.argv.slice(4).map(Number);

const window = surface === 'wayland' ? await openWindow({ width, height }) : undefined;
const device = await openDevice();
const swapchains = [];
while (swapchains.length < count) {
  swapchains.push(
    await device.createSwapchain(window ?? { kind: 'headless', width, height }, { maxFrameLatency: 1 }),
  );
}

const pixels = new Uint8Array(width * height * 4).fill(64);
const paint = {
  clear: (frame) => frame.clear([0, 0.4, 0.8, 1]),
  upload: (frame) => frame.upload(pixels, { format: frame.format }),
  map: (frame) => frame.map().fill(64),
}[content];

const [latencies, wakeUps] = [[], []];
async function run(length) {
  for (let index = 0; index < length; index++) {
    const held = [];
    for (const swapchain of swapchains) held.push(await swapchain.acquire());
    held.forEach(paint);
    const presentation = count === 1 ? held[0].present() : device.present(held).at(-1);
    if (!window) continue;
    await presentation.presented();
    const now = process.hrtime.bigint();
    latencies.push(microseconds(presentation.times.presentNs, now));
    wakeUps.push(microseconds(presentation.times.waitReturnedNs, now));
  }
}

if (window) {
  // Enough frames for V8 to have compiled the path, as it has after a minute at 60 Hz.
  await swapchains[0].configure({ presentMode: 'mailbox' });
  for (let index = 0; index < warmup * 60; index++)
    void (await swapchains[0].acquire()).present().presented();
  await swapchains[0].configure({ presentMode: 'fifo' });
}
await run(warmup);
latencies.length = wakeUps.length = 0;
const [start, cpuStart] = [performance.now(), threadCpuUs()];
await run(frames);
const [frameUs, threadUs] = [
  ((performance.now() - start) * 1e3) / frames,
  (threadCpuUs() - cpuStart) / frames,
];
globalThis.gc?.();
console.log(
  JSON.stringify({
    frameUs,
    threadUs,
    latencyUs: median(latencies),
    wakeUs: median(wakeUps),
    rssMb: process.memoryUsage.rss() / 2 ** 20,
  }),
);
await device.close();
await window?.close();
