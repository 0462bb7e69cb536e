// On compositors whose refreshes are regular. A time is held only to bounds that a slow machine cannot cross.
// How much pacing gains is for bench/pacing.mjs to say.
import { expect, test } from 'vitest';
import { listMonitors } from 'vkpresent';
import { Recorder } from 'vkpresent/bench';
import { newGroup } from '../rigs/barrier';
import { layer } from '../rigs/layer.mjs';
import { isPending, rig, row, show, showMany, target } from '../rigs/rig';

const MS = 1_000_000n;

test('the monitor and the swapchain give the refresh rate', async () => {
  const { swapchain } = await rig();
  await showMany(swapchain, 5);
  expect([(await listMonitors())[0].refreshHz, 1e9 / Number(swapchain.refreshNs)]).toEqual([
    expect.closeTo(60, 1),
    expect.closeTo(60, 1),
  ]);
});

test("the recorder measures from a frame's start, and the error of its animation", async () => {
  const { swapchain } = await rig({ maxFrameLatency: 1 });
  const recorder = new Recorder(swapchain);
  for (let count = 0n; count < 5n; count++) {
    const frame = await swapchain.acquire();
    await new Promise((resolve) => setTimeout(resolve, 4));
    recorder.track(frame.present(), { animationNs: count * 10n * MS });
  }
  const { frames, statistics } = await recorder.finish();
  for (const frame of frames.slice(1)) {
    expect(frame.startToDisplay).toBeGreaterThan(frame.untilDisplayed + 2);
    expect(frame.animationError).toBeCloseTo(10 - frame.betweenDisplayChange);
  }
  expect(statistics.animationError.min).toBeGreaterThan(0);
});

test.each([
  [18.45, 17],
  [18.55, 18],
])('the timer holds a frame that is %f refreshes ahead for %i of them', async (ahead, held) => {
  const { swapchain } = await rig({ disable: ['presentTiming'] });
  const { timeNs } = await (await show(swapchain)).presented();
  const { refreshNs } = swapchain;
  const timed = await show(swapchain, { atNs: timeNs + BigInt(Math.round(ahead * Number(refreshNs))) });
  await timed.presented();
  expect(timed.times.queuedNs - timeNs).toBeGreaterThan(BigInt(held) * refreshNs - MS);
});

test.each([[[]], [['presentTiming']]])(
  'from the third on, no slide is shown before its nearest refresh (%j disabled)',
  async (disable) => {
    const { swapchain } = await rig({ disable });
    const [startNs, slides] = [process.hrtime.bigint(), []];
    for (let count = 1n; count <= 8n; count++) {
      const atNs = startNs + count * 153n * MS;
      const presentation = await show(swapchain, { atNs });
      const { timeNs } = await presentation.presented();
      slides.push({ earlyNs: atNs - timeNs, delayNs: timeNs - presentation.times.driverNs });
    }
    // A compositor that is kept from its work teaches a longer delay, which makes later slides early by as much.
    const delays = slides.map(({ delayNs }) => delayNs).toSorted((a, b) => Number(a - b));
    const bound = swapchain.refreshNs / 2n + MS + delays.at(-1) - delays[0];
    expect(slides.slice(2).filter(({ earlyNs }) => earlyNs > bound)).toEqual([]);
  },
);

test("in a barrier, one member's time holds the whole set", async () => {
  const barrier = { group: newGroup() };
  const { gpu, swapchain } = await rig({ barrier, pacing: 'latency' });
  const other = await gpu.createSwapchain(await target(), { barrier, pacing: 'latency' });
  await Promise.all([swapchain, other].map((each) => showMany(each, 30)));
  const atNs = process.hrtime.bigint() + 500n * MS;
  const [, untimed] = [await show(swapchain, { atNs }), await show(other)];
  // How near its time it comes depends on what the 30 frames have taught. Unheld, it is 500 ms early.
  expect((await untimed.presented()).timeNs).toBeGreaterThan(atNs - 100n * MS);
  expect(swapchain.mechanisms.schedule).toBe('timer');
});

if (row.schedule) {
  test("the target time reaches the driver on the driver's clock, for the nearest refresh", async () => {
    layer.set('log', 'clocks:1');
    const { swapchain } = await rig();
    const atNs = process.hrtime.bigint() + 1000n * MS;
    const presentation = await show(swapchain, { atNs });
    expect((await presentation.presented()).timeNs).toBeGreaterThan(atNs - 10n * MS);
    const [{ targetTime, timingFlags, timeDomainId }] = layer.log('vkQueuePresentKHR');
    expect([timingFlags, timeDomainId]).toEqual([2n, 101n]);
    // The pretended clock is 101 s ahead of the driver's, which may have drifted from ours.
    expect(Number(targetTime - atNs) / 1e9).toBeCloseTo(101, -1);
  });

  test('the timer is named outside FIFO, without present timing, and when that clock cannot be read', async () => {
    for (const options of [{ presentMode: 'mailbox' }, { disable: ['presentTiming'] }])
      expect((await rig(options)).swapchain.mechanisms.schedule).toBe('timer');
    layer.set('clocks:1');
    layer.fail('vkGetCalibratedTimestampsKHR', 'UNKNOWN', { times: Infinity });
    const { swapchain } = await rig();
    const fallbacks = [];
    swapchain.on('fallback', (fallback) => fallbacks.push(fallback));
    const held = await show(swapchain, { atNs: process.hrtime.bigint() + 100_000n * MS });
    await expect.poll(() => fallbacks).toMatchObject([{ job: 'schedule', to: 'timer' }]);
    expect([swapchain.mechanisms.schedule, await isPending(held.queued())]).toEqual(['timer', true]);
  });
}
