import { median, Recent } from './recent';

/** How long an app takes from a frame's start until that is rendered and with the driver. */
export class WorkEstimate {
  /** What a frame usually takes. */
  typical = 0;
  /** What a frame seldom exceeds. It rises at once, and forgets a lone spike sooner than a repeated one. */
  most = 0;
  readonly #few = new Recent(5);
  readonly #many = new Recent(120);

  add(duration: number): void {
    this.#few.add(duration);
    this.#many.add(duration);
    this.typical = median(this.#few.values);
    let [first, second, third] = [0, 0, 0];
    for (const each of this.#many.values) {
      third = Math.max(third, Math.min(second, each));
      second = Math.max(second, Math.min(first, each));
      first = Math.max(first, each);
    }
    this.most = Math.max(third, ...this.#few.values);
  }
}
