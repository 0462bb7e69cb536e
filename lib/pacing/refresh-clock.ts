import { mean, median, Recent } from './recent';

/** A frame that reached the display. Here and in the rest of this folder, times are in nanoseconds. */
export interface DisplaySample {
  /** When it was rendered and with the driver. */
  sentAt: number;
  shownAt: number;
  /** The refresh period that the driver or the compositor gave, or 0. */
  refresh: number;
  /** Whether we made it wait, so that its interval may be our own doing. */
  delayed: boolean;
}

const SAMPLES = 8;
// A time that is within this share of a period from a refresh is taken to be that refresh's.
const NOISE = 0.1;
// Over more refreshes than this, an error in the period would pass for a display that is not regular.
const LONGEST_COUNTED = 4;

/** When a display refreshes, as learnt from the frames that it shows. It does no I/O and keeps no time. */
export class RefreshClock {
  /** As reported, or else as measured between frames in a row. 0 until it is known. */
  period = 0;
  /** NaN until a frame has been shown. */
  lastShownAt = NaN;
  /** The refresh of that frame, with some of the noise of its time taken out. */
  #lastRefreshAt = NaN;
  /**
   * Whether frames appear whole periods apart. With variable refresh they do not, nor on a compositor
   * that starts its cycle when a frame comes. Undefined until enough frames have been seen.
   */
  regular: boolean | undefined;
  /** Each interval's distance from a whole number of periods, in periods. */
  readonly #slips = new Recent(SAMPLES);
  readonly #inARow = new Recent(SAMPLES);
  readonly #intervals = new Recent(SAMPLES);
  readonly #delays = new Recent(SAMPLES);

  /** The usual time from one frame to the next, for a display that is not regular. */
  get interval(): number {
    return median(this.#intervals.values) || this.period;
  }

  /** The least time that frames have lately taken from the driver to the display. */
  get delay(): number {
    return Math.min(...this.#delays.values);
  }

  /** The first refresh that comes later than `time`. */
  refreshAfter(time: number): number {
    return this.refresh(Math.floor((time - this.#lastRefreshAt) / this.period) + 1);
  }

  /** The refresh that comes this many after that of the last frame. */
  refresh(count: number): number {
    return this.#lastRefreshAt + count * this.period;
  }

  /** Returns whether the period is another one now. */
  observe(frame: DisplaySample): boolean {
    const interval = frame.shownAt - this.lastShownAt;
    const period = frame.refresh || this.#measure(frame, interval) || this.period;
    const changed = Math.abs(period - this.period) > period / 50;
    const error = frame.shownAt - this.refreshAfter(frame.shownAt - period / 2);
    this.#lastRefreshAt = frame.shownAt - (Math.abs(error) < period * NOISE ? error * 0.75 : 0);
    this.period = period;
    this.lastShownAt = frame.shownAt;
    this.#delays.add(Math.max(0, frame.shownAt - frame.sentAt));
    if (changed) {
      this.#slips.clear();
      this.#intervals.clear();
      this.regular = undefined;
    } else if (interval > 0 && (period === 0 || interval < period * (LONGEST_COUNTED + 0.5))) {
      // One that we made wait tells of our own rate, and not of the display's.
      if (!frame.delayed) this.#intervals.add(interval);
      if (period > 0) this.#judge(interval / period);
    }
    return changed;
  }

  /** A frame that was sent early in its interval has not sat out a refresh. */
  #measure({ sentAt, delayed }: DisplaySample, interval: number): number | undefined {
    if (delayed || !(sentAt - this.lastShownAt < interval / 4)) return undefined;
    this.#inARow.add(interval);
    const average = mean(this.#inARow.values);
    const agree = this.#inARow.values.every((each) => Math.abs(each - average) < average / 8);
    return this.#inARow.full && agree ? average : undefined;
  }

  #judge(periods: number): void {
    this.#slips.add(periods - Math.max(1, Math.round(periods)));
    if (!this.#slips.full) return;
    const slips = this.#slips.values;
    // Noise in the times goes both ways.
    const creeping =
      mean(slips) > 0.015 && slips.filter((slip) => slip <= 0).length <= 1 && median(slips) > 0.01;
    this.regular = !creeping && median(slips.map(Math.abs)) < NOISE;
  }
}
