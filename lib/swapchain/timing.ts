import type { Schedule } from '../drawing/present';
import { call } from '../native/channel';
import { Landing } from '../pacing/landing';
import { Pacer } from '../pacing/pacer';
import { RateLimit } from '../pacing/rate-limit';
import { UnsafeLead } from '../pacing/unsafe-lead';
import type { FrameStart, PresentRecord } from '../presents/record';
import type { Pacing, SwapchainWish } from './options';

// A wait shorter than this is over before a thread could be woken for it.
const SHORTEST_WAIT_NS = 100_000;

/** Ties the rules in lib/pacing to a swapchain: to the clock, the addon's timer, and what the display reports. */
export class Timing {
  pacing: Pacing = 'throughput';
  maxFrameRate = Infinity;
  readonly #pacer = new Pacer();
  readonly #rate = new RateLimit();
  readonly #unsafeLead = new UnsafeLead();
  readonly #landing = new Landing();
  /** When the oldest `acquire` was first free to go on, and when the timer is to end its wait. */
  #askedAt = NaN;
  #alarmAt = NaN;
  /** The time that the last present was for, or NaN. */
  #lastTimedAt = NaN;
  #lastExpectedAt = -Infinity;
  /** Whether the driver can hold frames, and since when the timer has done it all the same. */
  #byDriver = false;
  #timerSince = Infinity;

  constructor(private readonly id: number) {}

  /** 0 until it is known. */
  get period(): number {
    return this.#pacer.clock.period;
  }

  /** Whether frames wait for the display even in a present mode that does not make them. */
  get followsDisplay(): boolean {
    return this.pacing === 'latency' && !Number.isNaN(this.#pacer.clock.lastShownAt);
  }

  change({ pacing = this.pacing, maxFrameRate = this.maxFrameRate }: SwapchainWish): void {
    if (pacing !== this.pacing) this.#pacer.restart();
    this.pacing = pacing;
    this.maxFrameRate = maxFrameRate;
    this.#rate.interval = 1e9 / maxFrameRate;
  }

  /**
   * Starts a frame if it is time to. If not, an event will come when that may have changed. `pending`
   * frames are on their way to the display, and the caller still holds `held`.
   */
  tryToStart(pending: number, held: number): FrameStart | undefined {
    const now = call('elapsed');
    if (Number.isNaN(this.#askedAt)) this.#askedAt = now;
    let dueAt = Math.max(now, this.#rate.dueAt);
    // However late its alarm is heard, the frame starts, and the pacer learns of that lateness.
    const delayed = this.#alarmAt <= now + SHORTEST_WAIT_NS;
    // A caller that times its frames, or draws several at once, is working ahead on purpose.
    if (this.pacing === 'latency' && !delayed && held === 0 && Number.isNaN(this.#lastTimedAt))
      dueAt = this.#pacer.startTime(now, pending, dueAt);
    if (dueAt === Infinity) return undefined;
    if (dueAt - now > SHORTEST_WAIT_NS) {
      if (dueAt !== this.#alarmAt) call('setAlarm', this.id, (this.#alarmAt = dueAt));
      return undefined;
    }

    const start = {
      at: now,
      dueAt: delayed ? this.#alarmAt : now,
      delayed,
      expectedAt: this.#expect(now, pending + held),
    };
    this.#rate.start(this.#askedAt, now);
    this.stopWaiting();
    return start;
  }

  /** No `acquire` is waiting any more. */
  stopWaiting(): void {
    this.#askedAt = this.#alarmAt = NaN;
  }

  /** `at` is NaN for a frame that is not timed. `inStep` is for one that the display paces, in a barrier. */
  schedule(at: number, byDriver: boolean, inStep: boolean): Schedule {
    const { period, regular } = this.#pacer.clock;
    this.#lastTimedAt = at;
    this.#byDriver = byDriver;
    if (inStep || !Number.isNaN(at)) this.#tellCadence(false);
    return {
      at,
      contested: false,
      unsafeLead: inStep && regular !== false ? this.#unsafeLead.valueFor(period) : 0,
      byDriver,
    };
  }

  /** `exact` is for a time that is the display's own. */
  onShown(
    { start, timed, at, renderedAt, driverAt, queuedAt, refresh }: PresentRecord,
    shownAt: number,
    exact: boolean,
  ): void {
    const previousAt = this.#pacer.clock.lastShownAt;
    const sentAt = renderedAt > queuedAt ? renderedAt : queuedAt;
    const frame = {
      startAt: start.dueAt,
      // One that was held was seen to be rendered before it went to the driver.
      readyAt: renderedAt < driverAt ? renderedAt + (queuedAt - driverAt) : sentAt,
      sentAt,
      shownAt,
      expectedAt: timed ? NaN : start.expectedAt,
      delayed: timed || start.delayed,
      refresh,
    };
    this.#unsafeLead.observe(frame, this.#pacer.clock);
    this.#pacer.observe(frame);
    const handedAt = renderedAt > queuedAt ? renderedAt : driverAt;
    const targetAt = this.#byDriver && driverAt < this.#timerSince ? at : NaN;
    if (timed) this.#landing.observe({ handedAt, shownAt, previousAt, period: this.period, exact, targetAt });
    const { waitsForRefresh, delay } = this.#landing;
    this.#timerSince =
      waitsForRefresh === false && delay >= 0 ? Math.min(this.#timerSince, shownAt) : Infinity;
    // Frames that are held already are to gain from what this one has shown.
    if (timed || !Number.isNaN(this.#lastTimedAt)) this.#tellCadence(true);
  }

  #tellCadence(forHeldFrames: boolean): void {
    const { clock } = this.#pacer;
    const { waitsForRefresh, delay, trim } = this.#landing;
    const unseen = clock.regular === false && !this.#byDriver ? clock.delay : NaN;
    const lead = waitsForRefresh === undefined ? unseen : waitsForRefresh ? NaN : delay;
    call('setCadence', this.id, Math.round(clock.period * trim), lead, forHeldFrames);
  }

  /** It never goes back, since an animation that follows it would. */
  #expect(now: number, ahead: number): number {
    const expectedAt = this.#pacer.expectedTime(now, ahead);
    if (Number.isNaN(expectedAt)) return NaN;
    this.#lastExpectedAt = Math.max(expectedAt, this.#lastExpectedAt);
    const afterTimed = this.#lastTimedAt + this.period;
    return afterTimed > this.#lastExpectedAt ? afterTimed : this.#lastExpectedAt;
  }
}
