// paced.mjs start|film|wall FRAMES [ARG...]: the loops of bench/pacing.mjs.
import { setTimeout as sleep } from 'node:timers/promises';
import { openDevice, openWindow } from 'vkpresent';
import { Recorder } from 'vkpresent/bench';

const [loop, count, ...args] = process.argv.slice(2);
const frames = Number(count);
const WARMUP = Math.min(frames, 120);

async function open(options, disable) {
  const window = await openWindow({ width: 64, height: 64 });
  return (await openDevice({ target: window, disable })).createSwapchain(window, options);
}

/** A headless compositor restarts its refreshes whenever it goes idle, which a display never does. */
async function keepRefreshing() {
  for await (const frame of (await open({ maxFrameLatency: 1 })).frames()) frame.present();
}

const shownAt = async (presentations) => Promise.all(presentations.map(async (each) => Number((await each.presented()).timeNs)));

const LOOPS = {
  /** From start to display, with 1 ms of work. */
  async start(options) {
    const swapchain = await open(JSON.parse(options));
    const recorder = new Recorder(swapchain);
    for (let index = -WARMUP; index < frames; index++) {
      const frame = await swapchain.acquire();
      for (const end = performance.now() + 1; performance.now() < end; );
      frame.clear([0, 0.4, 0.8, 1]);
      const presentation = frame.present();
      if (index >= 0) recorder.track(presentation);
    }
    const { statistics, fps } = await recorder.finish();
    return { ms: statistics.startToDisplay.p50, fps };
  },

  /** The share of frames, at 24 a second, that appear on the refresh nearest to their time. */
  async film(...disable) {
    const swapchain = await open({}, disable);
    void keepRefreshing();
    for (let index = 0; index < 20; index++) (await swapchain.acquire()).present();
    const startNs = process.hrtime.bigint() + 100_000_000n;
    // 23.976, so that the times drift through every phase of the refresh.
    const times = Array.from({ length: frames }, (_, index) => startNs + (BigInt(index) * 1_001_000_000n) / 24n);
    const presentations = [];
    for (const atNs of times) presentations.push((await swapchain.acquire()).present({ atNs }));
    const errors = (await shownAt(presentations)).map((time, index) => Math.abs(time - Number(times[index])));
    const nearest = errors.filter((error) => error <= Number(swapchain.refreshNs) / 2 + 100_000);
    return { mechanism: swapchain.mechanisms.schedule, share: nearest.length / frames };
  },

  /** One of three members, whose frames are ready at random moments. */
  async wall(group, member) {
    if (member === '0') void keepRefreshing();
    const swapchain = await open({ maxFrameLatency: 1, barrier: { group, members: 3 } });
    const presentations = [];
    while (presentations.length < frames) {
      const frame = await swapchain.acquire();
      await sleep(Math.random() * 16);
      presentations.push(frame.present());
    }
    return await shownAt(presentations);
  },
};

process.stdout.write(`${JSON.stringify(await LOOPS[loop](...args))}\n`, () => process.exit());
