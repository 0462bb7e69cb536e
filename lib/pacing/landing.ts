import { Recent } from './recent';

/** A frame that was held for its time, and then reached the display. */
export interface TimedFrame {
  /** When it was rendered and went to the driver. */
  handedAt: number;
  shownAt: number;
  /** When the frame before it was shown, or NaN. */
  previousAt: number;
  /** The refresh period as it is known, or 0. */
  period: number;
  /** Whether these times are the display's own, and not those of a wait's return. */
  exact: boolean;
  /** The time that the driver was to hold it for, or NaN if the timer did. */
  targetAt: number;
}

// In periods: how far from a refresh a time may be, and still be that refresh's.
const NOISE = { exact: 1 / 50, waited: 1 / 8 };
// How far a display's clock may be from the rate that it reports. Crystals are good to about half of this.
const DRIFT = 2e-4;
const MOST_DRIFT = 1 / 4;
// Over fewer refreshes than this, the noise in two times would pass for drift.
const SHORTEST_BASELINE = 20;
// In periods: a delay that is this much longer than the shortest was a stall's.
const STALLED = 0.8;
// In periods: a driver that is no later than this is as good as the timer, and it aims about this much early.
const DRIVER = { punctual: 1 / 8, early: 0.4 };

/**
 * Where a timed frame lands once it is handed over. Most displays make it wait for their next refresh. One with
 * variable refresh, and a compositor that has gone idle, show it a fixed time later, and a frame that is handed
 * over a refresh ahead is then early. It learns which from the timed frames themselves, however far apart
 * they are. It does no I/O and keeps no time.
 */
export class Landing {
  /** Whether the display waits for a refresh. Undefined until frames have shown which. */
  waitsForRefresh: boolean | undefined;
  /** The true period over the reported one, as long gaps between frames have shown it. */
  trim = 1;
  #period = 0;
  readonly #delays = new Recent(8);
  #guess = NaN;
  /** How far off its refresh the last frame was, while that may be no more than a late wait. Else NaN. */
  #doubt = NaN;

  /**
   * From the hand-over to the display, where that does not wait. NaN while a driver holds the frames well.
   * An idle Mutter's varies by most of a period, and only the middle of that range is near all of it.
   */
  get delay(): number {
    const { values } = this.#delays;
    if (values.length === 0) return this.#guess;
    const least = Math.min(...values);
    const usual = values.filter((delay) => delay < least + STALLED * this.#period);
    return (least + Math.max(...usual)) / 2;
  }

  observe({ handedAt, shownAt, previousAt, period: reported, exact, targetAt }: TimedFrame): void {
    if (Math.abs(reported - this.#period) > reported / 50) {
      this.waitsForRefresh = undefined;
      this.trim = 1;
    }
    this.#period = reported;
    const [period, gap, delay] = [
      reported * this.trim,
      shownAt - previousAt,
      Math.max(0, shownAt - handedAt),
    ];
    if (!(period > 0 && gap > 0)) return;

    const refreshes = Math.round(gap / period);
    const miss = gap - refreshes * period;
    const tolerance = period * NOISE[exact ? 'exact' : 'waited'] + Math.min(gap * DRIFT, period * MOST_DRIFT);
    // A refresh that came before the frame cannot have shown it.
    const onRefresh = Math.abs(miss) < tolerance && shownAt - miss > handedAt;

    const doubt = this.#doubt;
    this.#doubt = NaN;
    if (!onRefresh && !exact && this.waitsForRefresh !== false) {
      // A wait that returns late makes one gap long, and the next as much too short.
      if (Number.isNaN(doubt)) {
        this.#doubt = miss;
        return;
      }
      if (Math.abs(miss + doubt) < tolerance) return;
    }

    if (!onRefresh) {
      if (this.waitsForRefresh !== false) this.#delays.clear();
      this.waitsForRefresh = false;
      const late = shownAt - targetAt;
      this.#guess = late > DRIVER.punctual * period ? late + DRIVER.early * period : NaN;
      if (Number.isNaN(targetAt)) this.#delays.add(delay);
    } else if (this.waitsForRefresh === false && Math.abs(delay - this.delay) < period / 4) {
      // Frames that are a whole number of periods apart land on a grid of their own making.
      this.#delays.add(delay);
    } else {
      if (exact && refreshes >= SHORTEST_BASELINE && this.waitsForRefresh !== false)
        this.trim *= gap / (gap - miss);
      this.waitsForRefresh = true;
    }
  }
}
