import { median, Recent } from '../pacing/recent';
import type { Distribution } from './distribution';
import type { Run } from './report';

/** @internal A frame stutters if it takes this many times the median of those before it. */
export const STUTTER = 2.5;
const FRAMES_BEFORE = 20;
/** @internal No shorter gap between presents is called a stall. */
export const STALL_MS = 500;
// The slowest frames are kept exactly. In a longer tail the rest lie close together, and are sampled.
const KEPT = 2000;
const SAMPLES = 100;

/** @internal The lows and stutters of any number of intervals between presents, in bounded memory. */
export class Smoothness {
  readonly #before = new Recent(FRAMES_BEFORE);
  readonly #slowest: number[] = [];
  #least = -Infinity;
  #count = 0;
  #stutters = 0;

  add(ms: number): void {
    this.#count++;
    const { full, values } = this.#before;
    // The first test spares most frames a sort.
    if (full && ms > STUTTER * Math.min(...values) && ms > STUTTER * trueMedian(values)) this.#stutters++;
    this.#before.add(ms);
    if (ms > this.#least && this.#slowest.push(ms) === 2 * KEPT) this.#least = this.#trim().at(-1)!;
  }

  /** Whether so long a wait for the next frame is a stall, and not this program's usual pace. */
  isStall(ms: number): boolean {
    return ms >= STALL_MS && !(ms <= STUTTER * median(this.#before.values));
  }

  /** `all` holds the same intervals. */
  figures(all: Distribution | undefined): Pick<Run, 'low1' | 'low01' | 'stutters'> {
    if (!all) return { low1: null, low01: null, stutters: null };
    const low = (oneIn: number): number | null => {
      const count = Math.ceil(this.#count / oneIn);
      const kept = this.#trim().slice(0, count);
      let sum = kept.reduce((total, ms) => total + ms, 0);
      const step = (count - kept.length) / SAMPLES;
      for (let sample = 0.5; step > 0 && sample < SAMPLES; sample++)
        sum += step * all.atRank(Math.ceil(this.#count - count + sample * step));
      return sum > 0 ? (1000 * count) / sum : null;
    };
    return { low1: low(100), low01: low(1000), stutters: this.#stutters };
  }

  #trim(): number[] {
    this.#slowest.sort((a, b) => b - a).splice(KEPT);
    return this.#slowest;
  }
}

/** Of an even number of values. */
function trueMedian(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length / 2 - 1]! + sorted[sorted.length / 2]!) / 2;
}
