// When frames start, with the addon's clock and alarm faked, on a display with a deadline 3 ms before each refresh.
import { afterEach, expect, test, vi } from 'vitest';
import { internal } from '../rigs/fake-clock.mjs';

const { Timing } = internal('swapchain/timing');
const [MS, PERIOD] = [1e6, 1e9 / 60];

afterEach(() => vi.restoreAllMocks());

/** One frame at a time, each with 1 ms of work. */
function run(options, count) {
  let [now, alarmAt] = [0, NaN];
  vi.spyOn(internal('native/channel'), 'call').mockImplementation((call, _, time) =>
    call === 'elapsed' ? now : (alarmAt = time),
  );
  const timing = new Timing(1);
  timing.change(options);
  return Array.from({ length: count }, () => {
    const start = timing.tryToStart(0, 0) ?? ((now = alarmAt), timing.tryToStart(0, 0));
    timing.expectedAt(start);
    const readyAt = now + MS;
    now = Math.ceil((readyAt + 3 * MS) / PERIOD) * PERIOD;
    timing.onShown({
      start,
      timed: false,
      renderedAt: readyAt,
      driverAt: readyAt,
      queuedAt: readyAt,
      refresh: PERIOD,
      shownAt: now,
    });
    return { ...start, shownAt: now };
  }).slice(-60);
}

test.each([
  ['latency', 4 * MS, 6 * MS],
  ['throughput', PERIOD - 1, PERIOD + 1],
])('with %s pacing, frames start %d to %d ns before the refresh that was foreseen', (pacing, least, most) => {
  for (const { at, expectedAt, shownAt } of run({ pacing }, 400)) {
    expect(shownAt - at).toBeGreaterThanOrEqual(least);
    expect(shownAt - at).toBeLessThan(most);
    expect(expectedAt).toBeCloseTo(shownAt, -3);
  }
});

test('maxFrameRate starts frames that far apart', () => {
  const starts = run({ maxFrameRate: 20 }, 100).map(({ at }) => at);
  expect(starts.slice(1).map((at, index) => Math.round((at - starts[index]) / MS))).toEqual(
    Array(59).fill(50),
  );
});
