// Timed frames against simulated displays, with the addon's last step, native/present/admission.cc, written out here.
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { internal } from '../rigs/fake-clock.mjs';

const { Timing } = internal('swapchain/timing');
const MS = 1e6;
const SETTINGS = {
  seed: Number(process.env.VKPRESENT_RANDOM_SEED ?? 22),
  numRuns: Number(process.env.VKPRESENT_RANDOM_RUNS ?? 200),
};

afterEach(() => vi.restoreAllMocks());

/** When each kind shows a frame that it was handed at some time. `period` is its true one. */
const DISPLAYS = {
  fixed: ({ period, deadline }, handedAt) => Math.ceil((handedAt + deadline) / period) * period,
  // Variable refresh, or an idle Mutter.
  prompt: ({ deadline }, handedAt) => handedAt + deadline,
  // An idle Weston, which starts a cycle when a frame comes.
  restarting: ({ period, deadline }, handedAt) => handedAt + period + deadline / 2,
};

/**
 * Returns how far from its time each frame was shown, in periods. `kinds` has a kind of display for each. With
 * `waits`, times are those of a wait's return, and it has how many periods late that is for each frame.
 */
function play({ hz, ppm, deadline, gaps }, kinds, waits) {
  const reported = 1e9 / hz;
  const scene = { period: reported * (1 + ppm / 1e6), deadline: deadline * reported };
  let [cadence, at, lastShownAt] = [undefined, 1e9, undefined];
  vi.spyOn(internal('native/channel'), 'call').mockImplementation((_, __, given) => (cadence = given));
  const timing = new Timing(1);
  return kinds.map((kind, index) => {
    timing.schedule((at += gaps[index % gaps.length] * reported), false, false);
    const { period, lead } = cadence;
    const before = lastShownAt + Math.floor((at - period / 2 - lastShownAt) / period) * period + period / 32;
    const driverAt = (lead >= 0 ? at - lead : period ? before : at) + 0.05 * MS;
    const shownAt = DISPLAYS[kind](scene, driverAt);
    lastShownAt = shownAt + (waits?.[index] ?? 0) * reported;
    const start = { dueAt: driverAt };
    timing.onShown({
      start,
      timed: true,
      renderedAt: 0,
      driverAt,
      queuedAt: driverAt,
      refresh: reported,
      shownAt: lastShownAt,
      source: waits ? 'present-wait' : 'compositor',
    });
    return Math.abs(shownAt - at) / scene.period;
  });
}

const scenes = fc.record({
  hz: fc.constantFrom(30, 60, 75, 120, 144),
  ppm: fc.integer({ min: -100, max: 100 }),
  deadline: fc.integer({ min: 0, max: 42 }).map((percent) => percent / 100),
  // In refreshes: a film, slides at a whole number of them, and slides up to ten seconds apart.
  gaps: fc.oneof(
    fc.constantFrom([2.5025], [30], [120]),
    fc.array(
      fc.integer({ min: 300, max: 30_000 }).map((gap) => gap / 100),
      { minLength: 1 },
    ),
  ),
});
// Between two refreshes that are as near as each other, either will do.
const NEAREST = 0.5 + 0.06;

test.each(Object.keys(DISPLAYS))(
  'on a %s display, frames from the third on are on their nearest refresh',
  (kind) => {
    const property = fc.property(scenes, (scene) => {
      expect(Math.max(...play(scene, Array(20).fill(kind)).slice(2))).toBeLessThan(NEAREST);
    });
    fc.assert(property, SETTINGS);
  },
);

test('when a display that went idle refreshes again, or the other way round, at most two frames miss', () => {
  const property = fc.property(
    scenes,
    fc.shuffledSubarray(['fixed', 'prompt'], { minLength: 2 }),
    (scene, kinds) => {
      const errors = play(
        scene,
        kinds.flatMap((kind) => Array(12).fill(kind)),
      );
      expect(errors.slice(2).filter((error) => error > NEAREST).length).toBeLessThanOrEqual(2);
    },
  );
  fc.assert(property, SETTINGS);
});

test('a wait that returns late can mislead the next frame, and no other', () => {
  const late = fc.record({ index: fc.nat(6), percent: fc.integer({ min: 13, max: 45 }) });
  const property = fc.property(scenes, late, (scene, { index, percent }) => {
    const errors = play({ ...scene, ppm: 0 }, Array(12).fill('fixed'), { [index]: percent / 100 });
    expect(Math.max(...errors.toSpliced(index + 1, 1).slice(1))).toBeLessThan(NEAREST);
  });
  fc.assert(property, SETTINGS);
});

test('by waits too, a display that shows frames at once is known from the fourth frame on', () => {
  const property = fc.property(scenes, fc.integer({ min: 20, max: 42 }), (scene, percent) => {
    const gaps = scene.gaps.map((gap) => Math.min(gap, 120));
    const errors = play({ ...scene, gaps, deadline: percent / 100 }, Array(20).fill('prompt'), {});
    expect(Math.max(...errors.slice(3))).toBeLessThan(NEAREST);
  });
  fc.assert(property, SETTINGS);
});

test.each([
  ['an idle Weston, which misses target times, gets the timer', (at) => at + 12 * MS, true],
  ['variable refresh, which keeps them, stays with the driver', (at) => at, false],
])('%s', (_, shownFor, byTimer) => {
  const refresh = 1e9 / 60;
  let lead;
  vi.spyOn(internal('native/channel'), 'call').mockImplementation((...args) => (lead = args[2].lead));
  const timing = new Timing(1);
  const errors = Array.from({ length: 8 }, (_, index) => {
    const at = (index + 1) * 503.1 * MS;
    timing.schedule(at, true, false);
    const driverAt = at - (lead >= 0 ? lead : 40 * MS);
    const shownAt = lead >= 0 ? driverAt + 17 * MS : shownFor(at);
    const record = {
      start: { dueAt: driverAt },
      timed: true,
      at,
      renderedAt: 0,
      driverAt,
      queuedAt: driverAt,
      refresh,
    };
    timing.onShown({ ...record, shownAt, source: 'present-timing' });
    return Math.abs(shownAt - at) / refresh;
  });
  expect([lead >= 0, Math.max(...errors.slice(2)) < NEAREST]).toEqual([byTimer, true]);
});

test("once a display's drift is known, slides that are ten minutes apart keep to its refreshes", () => {
  const scene = { hz: 60, ppm: 80, deadline: 0, gaps: [30, 30, 600, 36_000.3, 36_000.4, 36_000.2] };
  expect(Math.max(...play(scene, Array(6).fill('fixed')).slice(2))).toBeLessThan(NEAREST);
});
