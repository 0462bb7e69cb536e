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

  statistics(): Statistics | null {
    const { count } = this.#histogram;
    if (count === 0) return null;
    const at = (percent: number): number => {
      // The histogram rounds to the closest rank, so ask for the rank that is meant.
      const rank = Math.ceil((percent * count) / 100);
      return Math.min(
        Math.max(this.#histogram.percentile((100 * rank) / count) / NS_PER_MS, this.#min),
        this.#max,
      );
    };
    return {
      count,
      mean: this.#sum / count,
      min: this.#min,
      p50: at(50),
      p95: at(95),
      p99: at(99),
      max: this.#max,
    };
  }
}
