// The gate's rules, on made-up runs.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { judge } from '../../dist/bench/compare/gate.js';
import { Totals } from '../../dist/bench/totals.js';

const TOLERANCE = 0.1;
const SETTINGS = { surface: 'x11', presentMode: 'fifo' };

function fileOf(times, more = {}) {
  const totals = new Totals();
  for (const betweenPresents of times)
    totals.add({ status: 'presented', missedRefreshes: null, betweenPresents });
  return { file: 'file', runs: [{ label: 'game', ...totals.figures(SETTINGS), ...more }] };
}
const problems = (olds, news) =>
  judge(
    olds.map((times) => fileOf(times)),
    news.map((times) => fileOf(times)),
    TOLERANCE,
  ).problems;

function randomFrom(seed) {
  let state = seed * 2654435761 + 1;
  return () => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) + 0.5) / 2 ** 32;
}
const normal = (random) => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());

/** Each makes a source of frame times. */
const SHAPES = {
  'locked to a display': (random) => () => 16.667 + 0.2 * normal(random),
  'free-running': (random) => () => 8 * Math.exp(0.25 * normal(random)),
  'with missed refreshes': (random) => () => (random() < 0.01 ? 33.3 : 16.667) + 0.1 * normal(random),
  'with rare hitches': (random) => () =>
    10 + 0.5 * normal(random) + (random() < 0.002 ? 30 + 120 * random() : 0),
  'with scenes that drift': (random) => {
    let load = 0;
    return () => 12 * Math.exp((load = 0.95 * load + 0.03 * normal(random)));
  },
};
const draw = (shape, seed, count) => Array.from({ length: count }, SHAPES[shape](randomFrom(seed)));

test('a slowdown of twice the tolerance is caught, whatever outliers either run has', () => {
  const outliers = fc.array(fc.tuple(fc.nat(), fc.double({ min: 0.01, max: 60_000, noNaN: true })), {
    maxLength: 20,
  });
  const among = (times, odd) => odd.reduce((all, [at, ms]) => all.with(at % all.length, ms), times);
  const shapes = fc.constantFrom(...Object.keys(SHAPES));
  fc.assert(
    fc.property(
      shapes,
      fc.nat(1e6),
      fc.integer({ min: 1200, max: 3000 }),
      outliers,
      outliers,
      (shape, seed, count, old, now) => {
        const slower = draw(shape, seed + 1, count).map((ms) => ms * (1 + 2 * TOLERANCE));
        return problems([among(draw(shape, seed, count), old)], [among(slower, now)]).length > 0;
      },
    ),
    { numRuns: 150, seed: 1 },
  );
});

test.each(Object.keys(SHAPES))('two draws of frames %s fail under 1% of the time', (shape) => {
  const files = Array.from({ length: 301 }, (_, seed) => fileOf(draw(shape, seed, 1200)));
  const failures = files
    .slice(1)
    .flatMap((now, at) => judge([files[at]], [now], TOLERANCE).problems[0] ?? []);
  expect(failures.length, failures.join('\n')).toBeLessThan(3);
});

test('one freeze fails, and is not excused by the noise that it makes', () => {
  const times = draw('locked to a display', 1, 1200);
  expect(problems([times], [times.with(600, 10_000)])).toContainEqual(
    expect.stringContaining('stalled for 10.0 s'),
  );
  const ended = fileOf(times, { stalledMs: 4000 });
  expect(judge([fileOf(times)], [ended], TOLERANCE).problems).toContainEqual(
    expect.stringContaining('had stopped presenting'),
  );
});

test('the lows and stutters fail where the mean hardly moves', () => {
  const times = draw('locked to a display', 1, 3000);
  const said = problems([times], [times.map((ms, at) => (at % 100 === 50 ? 60 : ms))]).join();
  expect(said).toMatch(/1% low[^]*stutters/);
  expect(said).not.toContain('mean');
});

test('files of one run are pooled, and their spread is the noise', () => {
  const at = (...means) => means.map((ms) => Array(300).fill(ms));
  expect(problems(at(10, 10, 10), at(11.5, 11.5))).not.toEqual([]);
  expect(problems(at(8, 10, 12), at(11.5, 11.5))).toEqual([]);
  expect(problems(at(8, 10, 12), at(16, 16))).not.toEqual([]);
  // One slow repeat excuses nothing.
  expect(problems(at(10, 10, 10), at(12, 12, 40))).not.toEqual([]);
});

const scenes = fc.array(
  fc.record({ ms: fc.integer({ min: 2, max: 40 }), seconds: fc.integer({ min: 1, max: 6 }) }),
  { minLength: 2, maxLength: 12 },
);
function tour(mix, factor, seed) {
  const random = randomFrom(seed);
  return mix.flatMap(({ ms, seconds }) =>
    Array.from({ length: (seconds * 1000) / ms / factor }, () => ms * factor * (1 + 0.03 * normal(random))),
  );
}

test('in any mix of scenes a slowdown of twice the tolerance is caught, and an unchanged build passes', () => {
  fc.assert(
    fc.property(scenes, fc.nat(1e6), (mix, seed) => {
      const [before, same, slower] = [1, 1, 1 + 2 * TOLERANCE].map((factor, at) =>
        tour(mix, factor, seed + at),
      );
      expect([problems([before], [same]), problems([before], [slower]).length > 0]).toEqual([[], true]);
    }),
    { numRuns: 60, seed: 1 },
  );
});

/** Ten seconds on a 120 Hz display, each refresh of which shows the newest frame. */
function played(nextMs, more = () => ({})) {
  const [refresh, totals] = [1000 / 120, new Totals()];
  for (let [at, gap, shownAt] = [0, null, null]; at < 10_000;) {
    const [next, due] = [nextMs(), Math.ceil(at / refresh + 1e-9) * refresh];
    const shown = at + next > due && {
      status: 'presented',
      untilDisplayed: due - at,
      betweenDisplayChange: shownAt && due - shownAt,
    };
    totals.add({ status: 'replaced', missedRefreshes: null, betweenPresents: gap, ...shown, ...more(at) });
    [at, gap, shownAt] = [at + next, next, shown ? due : shownAt];
  }
  return { file: 'file', runs: [{ label: 'game', ...totals.figures(SETTINGS) }] };
}
const about = (ms, seed) => {
  const random = randomFrom(seed);
  return () => ms * (0.97 + 0.06 * random());
};
const against = (before, after) => judge([before], [after], TOLERANCE).problems;

test('a build that shows more frames passes, however many are replaced and however its presents bunch', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 10, max: 30 }),
      fc.integer({ min: 2, max: 7 }),
      fc.boolean(),
      (slow, fast, inBursts) => {
        const next = about(fast, 2);
        let count = 0;
        const bunched = () => (count++ % 2 ? 0.1 : next());
        const work = (ms) => () => ({ gpuBusy: ms });
        expect(
          against(played(about(slow + 0.3, 1), work(1)), played(inBursts ? bunched : next, work(2))),
        ).toEqual([]);
      },
    ),
    { numRuns: 40, seed: 1 },
  );
});

test('a display that stops for good fails, though presents go on', () => {
  const frozen = (at) =>
    at > 6000 && { status: 'replaced', untilDisplayed: null, betweenDisplayChange: null };
  expect(against(played(about(10, 1)), played(about(10, 2), frozen)).join()).toContain('frames shown');
});

test.each(['cpuBusy', 'gpuBusy'])('under vsync, %s that grows by twice the tolerance fails', (metric) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 6 }), (ms) => {
      const [before, same, more] = [ms, ms, ms * (1 + 2 * TOLERANCE)].map((each, seed) => {
        const work = about(each, seed);
        return played(
          () => 1000 / 60,
          () => ({ [metric]: work() }),
        );
      });
      expect([against(before, same), against(before, more).join()]).toEqual([
        [],
        expect.stringContaining('PU busy'),
      ]);
    }),
    { numRuns: 10, seed: 1 },
  );
});
