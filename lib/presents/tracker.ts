import { errorFromResult, type VulkanError } from '../errors';
import { toHrtime } from '../native/channel';
import { Wake, type EventOf, type NativeEvent } from '../native/events';
import { PRESENT_STATUSES, TIME_SOURCES } from '../native/numbers';
import { VkResult } from '../native/vulkan';
import * as check from '../support/checks';
import { Outcome } from '../support/outcome';
import { IdWaits } from './id-waits';
import { PresentRecord, type Captured, type PresentTerms } from './record';
import type { PresentResult } from './results';

export interface TrackerOwner {
  /** The number of waiters has changed. */
  waitersChanged(): void;
  /** A present of this generation of the swapchain did not go entirely well. */
  troubled(generation: number, result: number): void;
  /** Hears each result of vkQueuePresentKHR first, and returns the one to go on with. */
  review(generation: number, result: number, suboptimal: boolean): number;
  /** The last frame that was presented is out of date, so the window may lack its picture. */
  lostLatest(): void;
  /** `shownAt` is NaN unless the time tells of a display, and `exact` if it is the display's own. */
  presented(record: PresentRecord, shownAt: number, exact: boolean): void;
  wantRelease(serial: number): void;
}

type Moment = 'queued' | 'released' | 'presented' | 'captured';

/** A swapchain's presents: it gives out ids, and settles what callers wait for from the addon's events. */
export class PresentTracker {
  /** Presents that count against maxFrameLatency. */
  outstanding = 0;
  unqueued = 0;
  unpresented = 0;
  readonly #waiters: Record<Moment, number> = { queued: 0, released: 0, presented: 0, captured: 0 };
  /** For each moment, what hears of a waiter that comes or goes. */
  readonly count = {
    queued: this.#counter('queued'),
    released: this.#counter('released'),
    presented: this.#counter('presented'),
    captured: this.#counter('captured'),
  };
  readonly ids = new IdWaits(this.count.presented);
  readonly #open = new Map<number, PresentRecord>();
  #latest: PresentRecord | undefined;
  #highestId = 0n;
  #releasedUpTo = 0;
  #releaseWanted = 0;
  #capturing = 0;
  #outstandingOnQueue = 0;

  /** `waitSeesDisplay` is false where a driver's wait ends before the frame is shown. */
  constructor(
    private readonly waitSeesDisplay: boolean,
    private readonly owner: TrackerOwner,
  ) {}

  /** The last present that is on its way to the display, and that no time in the future holds up. */
  lastDue(now: () => number): PresentRecord | undefined {
    let last: PresentRecord | undefined;
    for (const record of this.#open.values()) {
      if (record.presented.settled) continue;
      if (record.timed && record.at > now()) break;
      last = record;
    }
    return last;
  }

  /** Whether the addon has work that the process should stay alive for. A wait for an id that nobody has presented is none. */
  get busy(): boolean {
    const { queued, released, presented, captured } = this.#waiters;
    return (
      this.unqueued > 0 ||
      (queued + released + presented + captured > 0 &&
        (this.unpresented > 0 || this.#releaseWanted > this.#releasedUpTo || this.#capturing > 0))
    );
  }

  /** Outstanding presents that each take a refresh. */
  get inLine(): number {
    return this.outstanding - this.#outstandingOnQueue;
  }

  /** The kinds of event that somebody waits for, as a mask of `Wake`. */
  get awaited(): number {
    const { queued, released, captured } = this.#waiters;
    return (queued && Wake.queued) | (released && Wake.released) | (captured && Wake.rendered);
  }

  /** The kinds of event, beside presentation, that end a present's being outstanding. */
  get pacing(): number {
    return this.#outstandingOnQueue > 0 ? Wake.queued | Wake.rendered : 0;
  }

  /** The id that a present would get. Throws if it may not have it, and changes nothing. */
  checkId(given: unknown, name: string): bigint {
    if (given === undefined && this.#highestId === 2n ** 64n - 1n) {
      throw new RangeError(
        'This swapchain has used the highest id, 2^64 - 1. Present with { id: 0 } from now on.',
      );
    }
    if (given === undefined) return this.#highestId + 1n;
    const id = check.uint64(given, name, 0n);
    if (id !== 0n && id <= this.#highestId)
      throw check.rangeError(`0, or more than the last id, ${this.#highestId},`, name, given);
    return id;
  }

  add(terms: PresentTerms, capture: Captured | undefined): PresentRecord {
    const { id, pacedByDisplay } = terms;
    const record = (this.#latest = new PresentRecord((this.#latest?.serial ?? 0) + 1, terms));
    if (capture) {
      record.capture = {
        width: capture.width,
        height: capture.height,
        format: capture.format,
        pixels: new Outcome(),
      };
      this.#capturing++;
    }
    if (id !== 0n) this.#highestId = id;
    this.#open.set(record.serial, record);
    this.outstanding++;
    if (!pacedByDisplay) this.#outstandingOnQueue++;
    this.unqueued++;
    this.unpresented++;
    return record;
  }

  hastenRelease({ serial, released }: PresentRecord): void {
    if (released.settled || serial <= this.#releaseWanted) return;
    this.#releaseWanted = serial;
    this.owner.wantRelease(serial);
  }

  onEvent(event: NativeEvent): void {
    if (event.kind === 'Released') {
      this.#onReleased(event);
      return;
    }
    if (!('serial' in event)) return;
    const record = this.#open.get(event.serial);
    if (!record) return;
    if (event.kind === 'Queued') this.#onQueued(record, event);
    else if (event.kind === 'Presented') this.#onPresented(record, event);
    else if (event.kind === 'Rendered') this.#onRendered(record, event);
    else if (record.capture && event.bytes)
      record.capture.pixels.resolve({
        width: record.capture.width,
        height: record.capture.height,
        // Under Jest, the addon's arrays are of another realm than the caller's.
        data: new Uint8Array(event.bytes.buffer),
      });
    this.#review(record);
  }

  /** Ends all that is pending. With `closing`, frames that were not seen to be presented are no error. */
  abandon(error: VulkanError, closing: boolean): void {
    for (const record of this.#open.values()) {
      record.queued.reject(error);
      record.released.reject(error);
      record.capture?.pixels.reject(error);
      if (closing && !record.presented.settled)
        this.#settle(record, { id: record.id, status: 'out-of-date', timeNs: null, source: null });
      record.presented.reject(error);
    }
    this.#open.clear();
    this.outstanding = this.unqueued = this.unpresented = this.#capturing = this.#releaseWanted = 0;
    this.#outstandingOnQueue = 0;
    this.ids.rejectAll(error);
  }

  #counter(moment: Moment): (change: number) => void {
    return (change) => {
      this.#waiters[moment] += change;
      this.owner.waitersChanged();
    };
  }

  #onQueued(
    record: PresentRecord,
    { result, suboptimal, returnedAt: time, calledAt: otherTime }: EventOf<'Queued'>,
  ): void {
    const code = (record.result = this.owner.review(record.generation, result, suboptimal));
    if (record.queued.settled) return;
    record.driverAt = otherTime;
    record.queuedAt = time;
    this.unqueued--;
    const timeNs = toHrtime(time)!;
    if (code >= 0) {
      record.queued.resolve({ status: code === VkResult.SUCCESS ? 'ok' : 'suboptimal', timeNs });
      return;
    }
    if (code === VkResult.ERROR_OUT_OF_DATE_KHR) record.queued.resolve({ status: 'out-of-date', timeNs });
    else {
      const error = errorFromResult(code, 'Presenting');
      record.queued.reject(error);
      record.capture?.pixels.reject(error);
    }
    this.owner.troubled(record.generation, code);
  }

  #onRendered(record: PresentRecord, { time }: EventOf<'Rendered'>): void {
    record.renderedAt = time;
    if (!record.capture) return;
    this.#capturing--;
    // The pixels come first, if they come at all.
    if (record.capture.pixels.settled) return;
    record.capture.pixels.reject(
      errorFromResult(VkResult.ERROR_OUT_OF_HOST_MEMORY, 'Copying the captured pixels'),
    );
  }

  #onPresented(record: PresentRecord, event: EventOf<'Presented'>): void {
    const { id } = record;
    const code = record.result < 0 ? record.result : event.result;
    record.waitReturnedAt = event.observedAt;
    record.refresh = event.refresh;
    this.unpresented--;
    if (code === VkResult.SUCCESS) {
      const claimed = TIME_SOURCES[event.source] ?? null;
      const source = claimed === 'present-wait' && !this.waitSeesDisplay ? 'queue' : claimed;
      this.owner.presented(record, source === 'queue' ? NaN : event.time, source !== 'present-wait');
      this.#settle(record, {
        id,
        status: PRESENT_STATUSES[event.status]!,
        timeNs: toHrtime(event.time),
        source,
      });
      return;
    }
    if (code === VkResult.ERROR_OUT_OF_DATE_KHR) {
      this.#settle(record, { id, status: 'out-of-date', timeNs: null, source: null });
      if (record === this.#latest) this.owner.lostLatest();
    } else {
      const error = errorFromResult(code, 'Presenting');
      record.presented.reject(error);
      if (id !== 0n) this.ids.settle({ id, error });
    }
    this.owner.troubled(record.generation, code);
  }

  #settle(record: PresentRecord, result: PresentResult): void {
    record.presented.resolve(result);
    if (record.id !== 0n) this.ids.settle({ id: record.id, result });
  }

  #onReleased({ serial, time }: EventOf<'Released'>): void {
    while (this.#releasedUpTo < serial) {
      const record = this.#open.get(++this.#releasedUpTo);
      if (!record) continue;
      record.releasedAt = time;
      record.released.resolve(undefined);
      this.#review(record);
    }
  }

  #review(record: PresentRecord): void {
    if (!this.#open.has(record.serial)) return;
    if (record.outstanding && (record.pacedByDisplay ? record.presented.settled : record.queueWorkDone)) {
      record.outstanding = false;
      this.outstanding--;
      if (!record.pacedByDisplay) this.#outstandingOnQueue--;
    }
    if (record.complete) this.#open.delete(record.serial);
  }
}
