// paced.mjs start|input|film|slides|wall|displays FRAMES [ARG...]: the loops of bench/pacing.mjs and
// bench/display.mjs. With BENCH_DISPLAY set, a direct display takes the place of the window.
import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { openDevice, openWindow } from 'vkpresent';
import { Recorder } from 'vkpresent/bench';

const [loop, count, ...args] = process.argv.slice(2);
const frames = Number(count);
const WARMUP = Math.min(frames, 120);

async function open(options, disable) {
  const target = process.env.BENCH_DISPLAY
    ? { kind: 'display' }
    : await openWindow({ width: 64, height: 64 });
  return (await openDevice({ target, disable })).createSwapchain(target, options);
}

/** A headless compositor restarts its refreshes whenever it goes idle, which a display never does. */
async function keepRefreshing() {
  for await (const frame of (await open({ maxFrameLatency: 1 })).frames()) frame.present();
}

const shownAt = async (presentations) =>
  Promise.all(presentations.map(async (each) => Number((await each.presented()).timeNs)));

async function shareOnTime(swapchain, times, skipped) {
  const presentations = [];
  for (const atNs of times) presentations.push((await swapchain.acquire()).present({ atNs }));
  const errors = (await shownAt(presentations))
    .map((time, index) => time - Number(times[index]))
    .slice(skipped);
  const nearest = errors.filter((error) => Math.abs(error) <= Number(swapchain.refreshNs) / 2 + 100_000);
  return { mechanism: swapchain.mechanisms.schedule, share: nearest.length / errors.length, errors };
}

async function atRandom(swapchain) {
  const presentations = [];
  while (presentations.length < frames) {
    const frame = await swapchain.acquire();
    await sleep(Math.random() * 16);
    presentations.push(frame.present());
  }
  return await shownAt(presentations);
}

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
    if (swapchain.surface !== 'display') void keepRefreshing();
    for (let index = 0; index < 20; index++) (await swapchain.acquire()).present();
    const startNs = process.hrtime.bigint() + 100_000_000n;
    // 23.976, so that the times drift through every phase of the refresh.
    const times = Array.from(
      { length: frames },
      (_, index) => startNs + (BigInt(index) * 1_001_000_000n) / 24n,
    );
    return await shareOnTime(swapchain, times, 0);
  },

  /** The share of slides, from the third on, that appear on their nearest refresh, with nothing else on the screen. */
  async slides(...disable) {
    const swapchain = await open({}, disable);
    const startNs = process.hrtime.bigint();
    // About two a second, and so as to drift through the phases of the refresh.
    const times = Array.from(
      { length: frames + 2 },
      (_, index) => startNs + BigInt(index + 1) * 503_100_000n,
    );
    return await shareOnTime(swapchain, times, 2);
  },

  /** One of three members, whose frames are ready at random moments. */
  async wall(group, member) {
    if (member === '0') void keepRefreshing();
    return await atRandom(await open({ maxFrameLatency: 1, barrier: { group, members: 3 } }));
  },

  /** Four such members in one process, on direct displays. */
  async displays(group) {
    const [device, wall] = [await openDevice({ target: { kind: 'display' } }), []];
    const options = { barrier: { group, members: 4 } };
    for (const display of [0, 1, 2, 3])
      wall.push(await device.createSwapchain({ kind: 'display', display }, options));
    return await Promise.all(wall.map(atRandom));
  },
};

process.stdout.write(`${JSON.stringify(await LOOPS[loop](...args))}\n`, () => process.exit());
