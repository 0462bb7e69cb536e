// paced.mjs start|input|film|wall FRAMES [ARG...]: the loops of bench/pacing.mjs.
import { spawn } from 'node:child_process';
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

const shownAt = async (presentations) =>
  Promise.all(presentations.map(async (each) => Number((await each.presented()).timeNs)));

const LOOPS = {
  /** From start to display, with 1 ms of work. */
  async start(options) {
    const swapchain = await open(JSON.parse(options));
    const recorder = new Recorder(swapchain);
    for (let index = -WARMUP; index < frames; index++) {
      const frame = await swapchain.acquire();
      for (const end = performance.now() + 1; performance.now() < end;);
      frame.clear([0, 0.4, 0.8, 1]);
      const presentation = frame.present();
      if (index >= 0) recorder.track(presentation);
    }
    const { statistics, fps } = await recorder.finish();
    return { ms: statistics.startToDisplay.p50, fps };
  },

  /** From a key press at a random moment to the display, with 1 ms of work. */
  async input(pacing, display) {
    const window = await openWindow({ width: 64, height: 64, decorations: false });
    const swapchain = await (await openDevice({ target: window })).createSwapchain(window, { pacing });
    const input = [];
    window.on('keydown', (event) => input.push(event));
    const presses = Array.from({ length: frames }, () => `key a\nsleep ${0.02 + Math.random() / 50}\n`);
    const typist = spawn('xdotool', ['-'], { env: { ...process.env, DISPLAY: display } });
    typist.stdin.end(`sleep 1\nmousemove 160 120\nclick 1\nsleep 2\n${presses.join('')}`);
    const recorder = new Recorder(swapchain);
    for await (const frame of swapchain.frames()) {
      if (typist.exitCode !== null) break;
      for (const end = performance.now() + 1; performance.now() < end;);
      recorder.track(frame.present(), { input: input.splice(0) });
    }
    return (await recorder.finish()).statistics.inputToDisplay;
  },

  /** The share of frames, at 24 a second, that appear on the refresh nearest to their time. */
  async film(...disable) {
    const swapchain = await open({}, disable);
    void keepRefreshing();
    for (let index = 0; index < 20; index++) (await swapchain.acquire()).present();
    const startNs = process.hrtime.bigint() + 100_000_000n;
    // 23.976, so that the times drift through every phase of the refresh.
    const times = Array.from(
      { length: frames },
      (_, index) => startNs + (BigInt(index) * 1_001_000_000n) / 24n,
    );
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
