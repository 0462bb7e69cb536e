import { expect, test } from 'vitest';
import { Recorder } from 'vkpresent/bench';
import { parseThreshold } from '../../dist/bench/compare/thresholds.js';

const ns = (ms) => (ms === null ? null : BigInt(Math.round(ms * 1e6)));
const near = (value) =>
  expect.toSatisfy(
    (actual) => actual >= value - 1e-9 && actual <= value * 1.001,
    `at most 0.1% above ${value}`,
  );

/** Records frames given as { at, shownAfter, status, source }, with times in ms. */
function record(frames, { surface = 'wayland', presentMode = 'fifo', ...options } = {}) {
  const recorder = new Recorder({ surface, presentMode, maxFrameLatency: 1 }, options);
  frames.forEach(({ at, shownAfter, status = 'presented', source = 'compositor', input }, index) => {
    recorder.track(
      {
        id: BigInt(index + 1),
        times: {
          startNs: ns(at - 3),
          presentNs: ns(at),
          driverNs: ns(at + 0.25),
          queuedNs: ns(at + 1),
          releasedNs: ns(at + 2),
          refreshNs: ns(10),
        },
        presented: async () => ({ status, source, timeNs: ns(shownAfter === null ? null : at + shownAfter) }),
        released: async () => {},
      },
      { input },
    );
  });
  return recorder.finish();
}

const withLatencies = (values, options = {}) =>
  record(
    values.map((shownAfter, index) => ({ at: index * 2000, shownAfter })),
    options,
  );

test.each([
  [
    Array.from({ length: 1000 }, (_, index) => ((index * 7) % 1000) + 1),
    { mean: 500.5, min: 1, p50: 500, p95: 950, p99: 990, p999: 999, max: 1000 },
  ],
  [[15, 20, 35, 40, 50], { mean: 32, min: 15, p50: 35, p95: 50, p99: 50, p999: 50, max: 50 }],
  [
    [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12],
    { mean: 6.5, min: 1, p50: 6, p95: 12, p99: 12, p999: 12, max: 12 },
  ],
  [[0.004], { mean: 0.004, min: 0.004, p50: 0.004, p95: 0.004, p99: 0.004, p999: 0.004, max: 0.004 }],
])('percentiles are by nearest rank (case %#)', async (values, known) => {
  const expected = Object.fromEntries(Object.entries(known).map(([name, value]) => [name, near(value)]));
  expect((await withLatencies(values)).statistics.untilDisplayed).toEqual({
    count: values.length,
    ...expected,
  });
});

test('each column is the difference that the docs define; dropped frames are counted, not averaged in', async () => {
  const run = await record([
    { at: 0, shownAfter: 10 },
    {
      at: 4,
      shownAfter: null,
      status: 'replaced',
      input: [
        { type: 'pointerdown', timeNs: ns(2) },
        { type: 'keydown', timeNs: ns(1) },
      ],
    },
    { at: 12, shownAfter: 28, input: [{ type: 'pointerdown', timeNs: ns(8) }] },
  ]);
  expect(run.frames[2]).toEqual({
    frame: 2,
    id: '3',
    startMs: 12,
    status: 'presented',
    source: 'compositor',
    betweenPresents: 8,
    cpuBusy: 3,
    gpuBusy: null,
    inPresentApi: 0.75,
    untilQueued: 1,
    untilReleased: 2,
    untilDisplayed: 28,
    betweenDisplayChange: 30,
    missedRefreshes: 2,
    startToDisplay: 31,
    animationError: -18,
    inputToDisplay: 39,
    clickToDisplay: 38,
  });
  expect(run).toMatchObject({
    frameCount: 3,
    dropped: 1,
    missedRefreshes: 2,
    fps: 1000 / 6,
    statistics: { untilDisplayed: { count: 2, mean: 19 } },
  });
});

test.each([
  ['x11', 'queue', /Xvfb/],
  ['headless', 'present-wait', /headless/],
])('on %s, a time from the %s is no display time, and the run says why', async (surface, source, why) => {
  const run = await record([{ at: 0, shownAfter: 1, source }], { surface });
  expect(run).toMatchObject({
    dropped: null,
    missedRefreshes: null,
    noDisplayTime: expect.stringMatching(why),
    statistics: { untilDisplayed: null },
  });
});

test("outside FIFO a driver's wait is no display time, since it ends for a replaced frame too", async () => {
  const frames = [{ at: 0, shownAfter: 1, source: 'present-wait' }];
  expect(await record(frames, { surface: 'x11' })).toMatchObject({ dropped: 0, noDisplayTime: null });
  expect(await record(frames, { surface: 'x11', presentMode: 'mailbox' })).toMatchObject({
    dropped: null,
    noDisplayTime: expect.stringContaining('outside FIFO'),
  });
});

test('the lows are the rate over the slowest frames, and a stutter is 2.5 times the 20 frames before', async () => {
  const gaps = Array(2000).fill(10).fill(24, 100, 110).with(500, 26).with(900, 100).with(5, 60);
  let at = 0;
  const run = await record([0, ...gaps].map((gap) => ({ at: (at += gap), shownAfter: 1 })));
  expect(run).toMatchObject({
    low1: expect.closeTo(20_000 / (100 + 60 + 26 + 10 * 24 + 7 * 10)),
    low01: expect.closeTo(1000 / 80),
    stutters: 2,
  });
  const verdicts = ['low1>40', 'low01>13', 'stutters<=2', 'betweenPresents.p999<30'].map((text) =>
    parseThreshold(text)(run),
  );
  expect(verdicts).toEqual([undefined, expect.stringContaining('it is 12.5'), undefined, undefined]);
});

test('the recorder keeps only the last frames, while statistics and onFrame cover all', async () => {
  const seen = [];
  const run = await withLatencies([9, 1, 2, 3, 4], {
    keepFrames: 3,
    onFrame: ({ frame }) => seen.push(frame),
  });
  expect([run.frames.map(({ frame }) => frame), seen, run.statistics.untilDisplayed.max]).toEqual([
    [2, 3, 4],
    [0, 1, 2, 3, 4],
    9,
  ]);
});

test('a threshold passes, fails, or fails for want of a measurement', async () => {
  const run = await withLatencies([10, 20]);
  const verdicts = (texts, of = run) => texts.map((text) => parseThreshold(text)(of));
  expect(
    verdicts(['untilDisplayed.max<=20', 'untilDisplayed.mean > 14.5ms', 'dropped<=0', 'fps>=0.5']),
  ).toEqual(Array(4).fill(undefined));
  expect(verdicts(['untilDisplayed.max<20'])).toEqual([expect.stringContaining('it is 20')]);
  const blind = await withLatencies([10], { surface: 'headless' });
  expect(verdicts(['untilDisplayed.p99<1000', 'dropped<=0'], blind)).toEqual(
    Array(2).fill(expect.stringContaining('not measured')),
  );
  for (const text of ['p99<5', 'untilDisplayed<5', 'untilDisplayed.p98<5', 'dropped.max<1', 'fps=60', ''])
    expect(() => parseThreshold(text)).toThrow('Expected METRIC');
});
