import type { RefreshClock, DisplaySample } from './refresh-clock';

// For a barrier's members to hear that a set is full, and to present.
const SPREAD_NS = 3e6;
// Weston's, the earliest known, is 7 ms. A miss with more than this to spare had another cause.
const EARLIEST_DEADLINE_NS = 8e6;
const REMEMBERED_FRAMES = 1000;

/**
 * How close to a refresh a barrier's set must not be released, because only some of its members would
 * make the compositor's deadline. It learns that from the frames that miss, and never looks for it.
 */
export class UnsafeLead {
  /** The longest lead that missed, in this run of frames and in the one before. */
  #missed = [0, 0];
  #frames = 0;

  valueFor(period: number): number {
    return Math.min(Math.max(...this.#missed) + SPREAD_NS, period * 0.9);
  }

  /** Call it before `clock` hears of the frame. */
  observe({ sentAt, shownAt }: DisplaySample, clock: RefreshClock): void {
    if (++this.#frames % REMEMBERED_FRAMES === 0) this.#missed = [0, this.#missed[0]!];
    if (!clock.regular || sentAt < clock.lastShownAt) return;
    const first = clock.refreshAfter(sentAt);
    const lead = first - sentAt;
    if (Math.round((shownAt - first) / clock.period) === 1 && lead < EARLIEST_DEADLINE_NS)
      this.#missed[0] = Math.max(this.#missed[0]!, lead);
  }
}
