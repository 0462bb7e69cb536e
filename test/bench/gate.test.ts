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
