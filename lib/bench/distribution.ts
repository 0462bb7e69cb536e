import { createHistogram } from 'node:perf_hooks';
import type { Statistics } from './report';

const NS_PER_MS = 1e6;

/** Statistics over any number of durations, in a fixed amount of memory. */
export class Distribution {
  readonly #histogram = createHistogram({ figures: 3 });
  #sum = 0;
  #min = Infinity;
  #max = -Infinity;

  add(ms: number): void {
    this.#histogram.record(Math.max(1, Math.round(ms * NS_PER_MS)));
    this.#sum += ms;
    this.#min = Math.min(this.#min, ms);
    this.#max = Math.max(this.#max, ms);
  }

  /** Counts from 1, at the least value. */
  atRank(rank: number): number {
    const ns = this.#histogram.percentile((100 * rank) / this.#histogram.count);
    return Math.min(Math.max(ns / NS_PER_MS, this.#min), this.#max);
  }

  statistics(): Statistics | null {
    const { count } = this.#histogram;
    if (count === 0) return null;
    const at = (perMille: number): number => this.atRank(Math.ceil((perMille * count) / 1000));
    return {
      count,
      mean: this.#sum / count,
      min: this.#min,
      p50: at(500),
      p95: at(950),
      p99: at(990),
      p999: at(999),
      max: this.#max,
    };
  }
}
