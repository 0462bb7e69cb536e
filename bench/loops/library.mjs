// library.mjs headless|wayland|display clear|upload|scaled WIDTH HEIGHT WARMUP FRAMES [IN_FLIGHT]
// The library's side of bench/native/loop.c, with every other option at its default.
import { openDevice, openWindow } from 'vkpresent';

const [surface, content] = process.argv.slice(2);
const [width, height, warmup, frames, maxFrameLatency] = process.argv.slice(4).map(Number);

const window = surface === 'wayland' ? await openWindow({ width, height }) : undefined;
const target = window ?? { kind: surface, width, height };
const device = await openDevice({ target });
const swapchain = await device.createSwapchain(target, { maxFrameLatency });

const data = new Uint8Array(width * height * 4).fill(64);
const paint = {
  clear: (frame) => frame.clear([0, 0.4, 0.8, 1]),
  upload: (frame) => frame.upload(data),
  scaled: (frame) => frame.upload({ data, width: (width * 2) / 3, height: (height * 2) / 3 }),
}[content];

async function run(length) {
  for await (const frame of swapchain.frames()) {
    paint(frame);
    const presentation = frame.present();
    if (--length <= 0) return await presentation.presented();
  }
}

function reading() {
  const { userCPUTime, systemCPUTime, voluntaryContextSwitches } = process.resourceUsage();
  return {
    frameUs: performance.now() * 1e3,
    cpuUs: userCPUTime + systemCPUTime,
    wakeUps: voluntaryContextSwitches,
  };
}

if (window) {
  // Enough frames for V8 to have compiled the path, as it has after a minute at 60 Hz.
  await swapchain.configure({ presentMode: 'mailbox' });
  await run(warmup * 60);
  await swapchain.configure({ presentMode: 'fifo' });
}
await run(warmup);
const start = reading();
await run(frames);
const perFrame = Object.entries(reading()).map(([name, value]) => [name, (value - start[name]) / frames]);
console.log(JSON.stringify(Object.fromEntries(perFrame)));
await device.close();
await window?.close();
