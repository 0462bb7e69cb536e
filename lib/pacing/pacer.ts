import { Margin } from './margin';
import { RefreshClock, type DisplaySample } from './refresh-clock';
import { WorkEstimate } from './work';

/** A frame that reached the display, and how it got there. */
export interface PacedFrame extends DisplaySample {
  /** When it was meant to start, so that waking late counts as work. */
  startAt: number;
  /** As `sentAt`, but without any time for which it was held. */
  readyAt: number;
  /** The refresh that it was meant for, or NaN. */
  expectedAt: number;
}

// A frame that is later than this many refreshes met a stall or a hidden window, and not a deadline.
const STALL = 3.5;
// After this long without a frame on the display, its refreshes are not known well enough to aim at.
const STALE_NS = 1e9;

/**
 * Says when a frame should start so that it just makes a refresh, and which refresh that will be. It
 * does no I/O and keeps no time. `ahead` is the number of frames that will be shown before this one.
 */
export class Pacer {
  readonly clock = new RefreshClock();
  readonly #work = new WorkEstimate();
  #margin: Margin | undefined;

  /** A time that has passed means at once, and Infinity not before the frames ahead have been shown. */
  startTime(now: number, ahead: number, notBefore = now): number {
    const { clock } = this;
    const { typical, most } = this.#work;
    // Waiting for a refresh would lower the rate of an app that is slower than the display.
    if (!(now - clock.lastShownAt < STALE_NS) || typical > (clock.period || Infinity)) return notBefore;
    if (!clock.regular || !this.#margin) return ahead > 0 ? Infinity : notBefore;

    const lead = most + this.#margin.value;
    // Frames overlap only where one refresh is too short for both the work and the compositor.
    if (ahead > 0 && lead <= clock.period) return Infinity;
    const earliest = notBefore > now ? notBefore + lead : now + typical;
    return Math.max(notBefore, this.#firstFree(earliest, ahead) - lead);
  }

  /** When a frame that starts now will be shown, or NaN if none has been yet. */
  expectedTime(now: number, ahead: number): number {
    const { clock } = this;
    const readyAt = now + this.#work.typical;
    if (clock.regular === false || clock.period === 0)
      return Math.max(readyAt + clock.delay, clock.lastShownAt + (ahead + 1) * clock.interval);
    const { deadline = 0, value = 0 } = this.#margin ?? {};
    return this.#firstFree(readyAt + Math.min(deadline, value / 2), ahead);
  }

  observe(frame: PacedFrame): void {
    const { clock } = this;
    const { startAt, readyAt, shownAt, expectedAt } = frame;
    const pushedBack = expectedAt < clock.lastShownAt + clock.period / 2;
    if (clock.observe(frame)) this.#margin = undefined;
    this.#work.add(readyAt - startAt);
    const { period, regular } = clock;
    if (regular) this.#margin ??= new Margin(Math.max(0, period - this.#work.most), period);

    const late = (shownAt - expectedAt) / period;
    if (!this.#margin || pushedBack || !(late < STALL)) return;
    if (regular && late > 0.5) this.#margin.missed(expectedAt - readyAt);
    else if (regular) this.#margin.madeIt(shownAt - readyAt);
    // The display has waited for the frame, as one with variable refresh does.
    else if (frame.delayed) this.#margin.missed(shownAt - readyAt);
  }

  /** Forgets the deadline, which frames that were not paced have not put to the test. */
  restart(): void {
    this.#margin = undefined;
  }

  #firstFree(earliest: number, ahead: number): number {
    const { clock } = this;
    return Math.max(clock.refreshAfter(earliest), clock.refresh(ahead + 1));
  }
}
