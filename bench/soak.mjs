// Presents with recreations, then opens and closes devices, and watches for growth. Exits with 1 if there is any.
//   npm run soak -- [--frames 1000000] [--devices 1000]
import { readdirSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { openDevice } from 'vkpresent';
import { printTable } from './support.mjs';

const { values } = parseArgs({
  options: { frames: { type: 'string', default: '1000000' }, devices: { type: 'string', default: '1000' } },
});
const MARKS = 10;
const ALLOWED = { rssMb: 8, heapMb: 1, threads: 0, fds: 0 };
const TARGET = { kind: 'headless', width: 64, height: 64 };

async function sample() {
  await new Promise((resolve) => setTimeout(resolve, 100));
  globalThis.gc();
  const { rss, heapUsed } = process.memoryUsage();
  return {
    rssMb: rss / 2 ** 20,
    heapMb: heapUsed / 2 ** 20,
    threads: readdirSync('/proc/self/task').length,
    fds: readdirSync('/proc/self/fd').length,
  };
}

/** Calls `step` for each index, and compares the end with the state after the first fifth, which warms up. */
async function phase(name, count, step) {
  const samples = [];
  for (let mark = 0, index = 0; mark < MARKS; mark++) {
    for (; index < (count * (mark + 1)) / MARKS; index++) await step(index);
    samples.push(await sample());
    console.error(
      `${index} ${name}:`,
      Object.entries(samples[mark])
        .map(([key, value]) => `${key} ${Number(value.toFixed(1))}`)
        .join(', '),
    );
  }
  const change = Object.entries(ALLOWED).map(([key, allowed]) => {
    const [warm, end] = [samples[1][key], samples.at(-1)[key]];
    if (end - warm > allowed) process.exitCode = 1;
    return `${Number(warm.toFixed(1))} to ${Number(end.toFixed(1))}${end - warm > allowed ? ' (grew)' : ''}`;
  });
  return [`${count} ${name}`, ...change];
}

async function show(swapchain, index) {
  const frame = await swapchain.acquire();
  if (index % 10 === 0) frame.map().fill(index);
  else frame.clear([0, 0, 1, 1]);
  const presentation = frame.present({ capture: index % 100 === 0 });
  if (index % 7 === 0)
    await Promise.all([
      presentation.released(),
      swapchain.waitForPresent(presentation.id, { timeoutMs: 5000 }),
    ]);
}

// It stays open throughout, so that the loader keeps the driver loaded, and what the driver leaks
// when it is unloaded is not counted.
const device = await openDevice();
const swapchain = await device.createSwapchain(TARGET);
const rows = [
  await phase('frames', Number(values.frames), async (index) => {
    if (index % 500 === 0)
      await swapchain.configure({ width: 32 + (index % 97), presentMode: index % 1000 ? 'fifo' : 'mailbox' });
    await show(swapchain, index);
  }),
  await phase('devices', Number(values.devices), async () => {
    const each = await openDevice();
    await show(await each.createSwapchain(TARGET), 0);
    await each.close();
  }),
];
await device.close();
printTable(['Phase', 'Resident MB', 'JS heap MB', 'Threads', 'File descriptors'], rows);
