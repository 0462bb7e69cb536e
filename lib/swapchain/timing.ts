import type { Schedule } from '../drawing/present';
import { call } from '../native/channel';
import { Landing } from '../pacing/landing';
import { Pacer } from '../pacing/pacer';
import { RateLimit } from '../pacing/rate-limit';
import { Recent } from '../pacing/recent';
import { UnsafeLead } from '../pacing/unsafe-lead';
import type { FrameStart, PresentRecord } from '../presents/record';
import type { Pacing, RequestedSettings } from './options';

// A wait shorter than this is over before a thread could be woken for it.
const SHORTEST_WAIT_NS = 100_000;
// The estimators look no further back than this many frames.
const BACKLOG = 32;
// In periods: frames that are closer than this cannot each have a refresh.
const CROWDED = 0.9;
// How near to the middle between two refreshes a time counts as ambiguous: by the noise in a refresh's own time,
// and by as much as the film's gaps vary, which is a millisecond where its container has rounded them.
const HYSTERESIS = { leastNs: 0.2e6, mostNs: 1.5e6, mostPeriods: 1 / 8 };

const UNTIMED: Schedule = { at: NaN, unsafeLead: 0, byDriver: false, contested: false };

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
  readonly #gaps = new Recent(6);
  /** Whether the last display time was the display's own. */
  #exact = false;
  #lastExpectedAt = -Infinity;
  /** Whether the driver can hold frames, and since when the timer has done it all the same. */
  #byDriver = false;
  #timerSince = Infinity;

  /** Frames that the estimators have yet to see. Most programs never ask them anything, and so never run them. */
  #backlog: PresentRecord[] | undefined = [];

  /** `fixedRefresh` is for a direct display, whose refreshes are regular however late its waits return. */
  constructor(
    private readonly id: number,
    private readonly fixedRefresh: boolean,
  ) {}

  /** 0 until it is known. */
  get period(): number {
    this.#catchUp();
    return this.#pacer.clock.period;
  }

  /** Whether frames wait for the display even in a present mode that does not make them. */
  get followsDisplay(): boolean {
    return this.pacing === 'latency' && !Number.isNaN(this.#pacer.clock.lastShownAt);
  }

  change({ pacing = this.pacing, maxFrameRate = this.maxFrameRate }: RequestedSettings): void {
    if (pacing === 'latency') this.#keepUp();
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

    const start: FrameStart = {
      at: now,
      dueAt: delayed ? this.#alarmAt : now,
      delayed,
      ahead: pending + held,
      expectedAt: undefined,
    };
    if (!this.#backlog) this.expectedAt(start);
    this.#rate.start(this.#askedAt, now);
    this.stopWaiting();
    return start;
  }

  /** No `acquire` is waiting any more. */
  stopWaiting(): void {
    this.#askedAt = this.#alarmAt = NaN;
  }

  /** NaN until a frame has been shown. It never goes back, since an animation that follows it would. */
  expectedAt(start: FrameStart): number {
    if (start.expectedAt !== undefined) return start.expectedAt;
    this.#keepUp();
    const free = this.#pacer.expectedTime(start.at, start.ahead);
    if (Number.isNaN(free)) return (start.expectedAt = NaN);
    this.#lastExpectedAt = Math.max(free, this.#lastExpectedAt);
    // Without a grid, the frame before is shown up to half a period from its time, and this is the soonest after that.
    // A whole period would be rounded up once more by a player that skips frames, and cost it a fifth of them.
    const { clock } = this.#pacer;
    const halfAfter = this.#lastTimedAt + clock.period / 2;
    const afterTimed = this.#onRefreshes && clock.period > 0 ? clock.refreshAfter(halfAfter) : halfAfter;
    return (start.expectedAt = afterTimed > this.#lastExpectedAt ? afterTimed : this.#lastExpectedAt);
  }

  /**
   * `at` is NaN for a frame that is not timed. `inStep` is for one that the display paces, in a barrier. `start` is
   * left out where no frame can be replaced.
   */
  schedule(at: number, byDriver: boolean, inStep: boolean, start?: FrameStart): Schedule {
    const gap = at - this.#lastTimedAt;
    this.#lastTimedAt = at;
    this.#byDriver = byDriver;
    if (!inStep && Number.isNaN(at)) return UNTIMED;
    if (gap > 0) this.#gaps.add(gap);
    this.#keepUp();
    this.#tellCadence(false);
    const { period, regular } = this.#pacer.clock;
    // A film that is behind, or faster than the display, can keep its time only by leaving frames out.
    const soonest = start && (this.#pacer.expectedTime(start.at, Math.min(start.ahead, 1)) || start.at);
    const contested =
      soonest !== undefined && !Number.isNaN(gap) && (gap < CROWDED * period || at < soonest - period / 2);
    const unsafeLead = inStep && regular !== false ? this.#unsafeLead.valueFor(period) : 0;
    return { at, unsafeLead, byDriver, contested };
  }

  /** Predictions now follow the last frame that is still held, or none if that time is NaN. */
  onCancelled(lastHeldAt: number): void {
    this.#lastTimedAt = lastHeldAt;
  }

  /** For a frame whose time tells of a display. */
  onShown(record: PresentRecord): void {
    if (!this.#backlog) this.#observe(record);
    else if (this.#backlog.push(record) === 2 * BACKLOG) this.#backlog.splice(0, BACKLOG);
  }

  get #onRefreshes(): boolean {
    return this.#landing.waitsForRefresh ?? (this.fixedRefresh || this.#pacer.clock.regular !== false);
  }

  #catchUp(): void {
    for (const record of this.#backlog?.splice(0) ?? []) this.#observe(record);
  }

  /** From here on the estimators see each frame as it is shown. */
  #keepUp(): void {
    this.#catchUp();
    this.#backlog = undefined;
  }

  #observe({
    start,
    timed,
    at,
    renderedAt,
    driverAt,
    queuedAt,
    refresh,
    shownAt,
    source,
  }: PresentRecord): void {
    const exact = (this.#exact = source !== 'present-wait');
    const previousAt = this.#pacer.clock.lastShownAt;
    const sentAt = renderedAt > queuedAt ? renderedAt : queuedAt;
    const frame = {
      startAt: start.dueAt,
      // One that was held was seen to be rendered before it went to the driver.
      readyAt: renderedAt < driverAt ? renderedAt + (queuedAt - driverAt) : sentAt,
      sentAt,
      shownAt,
      expectedAt: timed ? NaN : (start.expectedAt ?? NaN),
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
    const regular = this.fixedRefresh || clock.regular !== false;
    const unseen = regular || this.#byDriver ? NaN : clock.delay;
    const lead = waitsForRefresh === undefined ? unseen : waitsForRefresh ? NaN : delay;
    const { values: gaps, full } = this.#gaps;
    const noise = full && this.#exact ? HYSTERESIS.leastNs + Math.max(...gaps) - Math.min(...gaps) : Infinity;
    const most = Math.min(HYSTERESIS.mostNs, clock.period * HYSTERESIS.mostPeriods);
    const hysteresis = this.#onRefreshes ? Math.round(Math.min(noise, most)) : 0;
    call('setCadence', this.id, { period: Math.round(clock.period * trim), lead, hysteresis, forHeldFrames });
  }
}
