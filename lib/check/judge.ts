// Whether display times can be true. Nothing here fails because a machine is slow. Times are in milliseconds.

export interface Shown {
  /** When it went to the driver. */
  handedAt: number;
  shownAt: number;
  /** When the library heard of it. */
  heardAt: number;
}

// In periods.
const ON_GRID = 1 / 50;
// A compositor may give the refresh that it has aimed a frame at, and clocks are matched only so well.
const CLOCK_SLACK = 1;
const LEAST_GAP = 0.7;
const SHARE_ON_GRID = 0.9;

/** Throws if they cannot be. A display of `fixedRate` has a grid that they must lie on. */
export function judgeTimes(frames: readonly Shown[], period: number, fixedRate: boolean): string {
  const slack = CLOCK_SLACK * period;
  if (frames.some(({ handedAt, shownAt }) => shownAt < handedAt - slack))
    throw new Error('a frame was shown before it was presented');
  if (frames.some(({ heardAt, shownAt }) => shownAt > heardAt + slack))
    throw new Error('a display time lies in the future');
  const gaps = frames.slice(1).map(({ shownAt }, at) => shownAt - frames[at]!.shownAt);
  if (gaps.some((gap) => gap <= 0)) throw new Error('display times do not rise');
  const mean = gaps.reduce((sum, gap) => sum + gap, 0) / gaps.length;
  if (mean < LEAST_GAP * period)
    throw new Error(`FIFO frames are ${mean.toFixed(1)} ms apart, and refreshes ${period.toFixed(1)}`);
  const onGrid = gaps.filter((gap) => Math.abs(gap / period - Math.round(gap / period)) < ON_GRID).length;
  const seen = `${onGrid} of ${gaps.length} lie on the ${(1000 / period).toFixed(2)} Hz grid`;
  if (fixedRate && onGrid < SHARE_ON_GRID * gaps.length) throw new Error(`only ${seen}`);
  return `they rise; ${seen}`;
}

/** `errors` are how late each timed frame was. A busy machine makes frames late, but only a driver makes them early. */
export function judgeLandings(errors: readonly number[], period: number): string {
  const earliest = Math.min(...errors);
  if (errors.filter((error) => error < -period).length > errors.length / 2)
    throw new Error(`frames were shown up to ${(-earliest).toFixed(1)} ms before their times`);
  const nearest = errors.filter((error) => Math.abs(error) <= period * (0.5 + ON_GRID)).length;
  return `${nearest} of ${errors.length} on their nearest refresh`;
}
