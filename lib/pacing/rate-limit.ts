/** Keeps frames' starts to a rate. Waking late does not lower it, and a pause earns no burst. */
export class RateLimit {
  /** Between starts. 0 is no limit. */
  interval = 0;
  #lastDueAt = -Infinity;

  get dueAt(): number {
    return this.#lastDueAt + this.interval;
  }

  /** A frame that was asked for at `askedAt` starts now. */
  start(askedAt: number, now: number): void {
    this.#lastDueAt = Math.max(this.dueAt, askedAt, now - this.interval);
  }
}
