import { errorFromResult, type VulkanError } from '../errors';
import { Wake, type EventOf, type NativeEvent } from '../native/events';
import { PRESENT_STATUSES, TIME_SOURCES } from '../native/numbers';
import { VkResult } from '../native/vulkan';
import * as check from '../support/checks';
import type { WaitOptions } from '../support/waiters';
import { IdWaits } from './id-waits';
import { Counts, Moment, type PresentRecord } from './record';

export interface TrackerOwner {
  waitersChanged(): void;
  /** Hears each result of vkQueuePresentKHR first, and returns the one to go on with. */
  onQueued(record: PresentRecord, result: number, suboptimal: boolean): number;
  onFailed(record: PresentRecord, result: number): void;
  /** The driver or the compositor has taken it. */
  onPresented(record: PresentRecord): void;
  /** The last frame that was presented is out of date, so the window may lack its picture. */
  onLatestLost(): void;
  wantRelease(serial: number): void;
  cancel(serial: number): void;
}

/** Owns a swapchain's present records: it gives out ids, and settles what callers wait for from the addon's events. */
export class PresentTracker {
  /** Presents that count against maxFrameLatency. */
  outstanding = 0;
  unqueued = 0;
  unpresented = 0;
  /** How many callers wait for each Moment. */
  readonly #waiters = [0, 0, 0, 0];
  readonly #counters = this.#waiters.map((_, moment) => (change: number) => {
    this.#waiters[moment]! += change;
    this.owner.waitersChanged();
  });
  readonly ids = new IdWaits(this.#counters[Moment.Presented]!);
  readonly #open = new Map<number, PresentRecord>();
  #lastSerial = 0;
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

  get nextSerial(): number {
    return this.#lastSerial + 1;
  }

  /** Whether the addon has work that the process should stay alive for. A wait for an id that nobody has presented is none. */
  get busy(): boolean {
    return (
      this.unqueued > 0 ||
      ((this.unpresented > 0 || this.#releaseWanted > this.#releasedUpTo || this.#capturing > 0) &&
        this.#waiters.some(Boolean))
    );
  }

  /** The time of the last frame that waits for its own, or NaN. */
  get lastHeldAt(): number {
    const isHeld = (record: PresentRecord): boolean =>
      record.timed && !record.cancelled && !record.has(Moment.Queued);
    return [...this.#open.values()].findLast(isHeld)?.at ?? NaN;
  }

  /** Outstanding presents that each take a refresh. */
  get inLine(): number {
    return this.outstanding - this.#outstandingOnQueue;
  }

  /** The kinds of event that somebody waits for, as a mask of `Wake`. */
  get awaited(): number {
    const waiters = this.#waiters;
    return (
      (waiters[Moment.Queued]! && Wake.queued) |
      (waiters[Moment.Released]! && Wake.released) |
      (waiters[Moment.Captured]! && Wake.rendered)
    );
  }

  /** The kinds of event, beside presentation, that end a present's being outstanding. */
  get pacing(): number {
    return this.#outstandingOnQueue > 0 ? Wake.queued | Wake.rendered : 0;
  }

  /** The last present that is on its way to the display, and that no time in the future holds up. */
  lastDue(now: () => number): PresentRecord | undefined {
    let last: PresentRecord | undefined;
    for (const record of this.#open.values()) {
      if (record.has(Moment.Presented)) continue;
      if (record.timed && record.at > now()) break;
      last = record;
    }
    return last;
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

  add(record: PresentRecord): void {
    if (record.id !== 0n) this.#highestId = record.id;
    this.#open.set((this.#lastSerial = record.serial), record);
    if (record.capture) this.#capturing++;
    if (record.counts !== Counts.NoMore) this.outstanding++;
    if (record.counts === Counts.UntilQueueWorkEnds) this.#outstandingOnQueue++;
    this.unqueued++;
    this.unpresented++;
  }

  /** False if it times out. */
  wait(record: PresentRecord, moment: Moment, options: WaitOptions): boolean | Promise<boolean> {
    if (moment === Moment.Released && !record.has(moment) && record.serial > this.#releaseWanted)
      this.owner.wantRelease((this.#releaseWanted = record.serial));
    return record.wait(moment, options, this.#counters[moment]!);
  }

  /** Frames that wait for their time have moved to this swapchain. */
  onRebuilt(generation: number): void {
    for (const record of this.#open.values())
      if (record.timed && !record.has(Moment.Queued)) record.generation = generation;
  }

  cancel(record: PresentRecord): void {
    if (record.has(Moment.Queued) || record.cancelled) return;
    record.cancelled = true;
    this.owner.cancel(record.serial);
  }

  onEvent(event: Extract<NativeEvent, { serial: number }>): void {
    const { serial } = event;
    if (event.kind === 'Released') {
      while (this.#releasedUpTo < serial) this.#onReleased(this.#open.get(++this.#releasedUpTo), event.time);
      return;
    }
    const record = this.#open.get(serial);
    if (!record) return;
    if (event.kind === 'Queued') this.#onQueued(record, event);
    else if (event.kind === 'Presented') this.#onPresented(record, event);
    else if (event.kind === 'Rendered') this.#onRendered(record, event.time);
    else if (record.capture && event.bytes) {
      // Under Jest, the addon's arrays are of another realm than the caller's.
      record.capture.data = new Uint8Array(event.bytes.buffer);
      record.settle(Moment.Captured);
    }
    this.#review(record);
  }

  /** Ends all that is pending. With `closing`, frames that were not seen to be presented are no error. */
  abandon(error: VulkanError, closing: boolean): void {
    for (const record of this.#open.values()) {
      if (closing && !record.has(Moment.Presented)) this.#settlePresented(record);
      for (const moment of [Moment.Queued, Moment.Released, Moment.Captured, Moment.Presented])
        record.settle(moment, error);
      record.capture = undefined;
    }
    this.#open.clear();
    this.outstanding = this.unqueued = this.unpresented = this.#capturing = this.#releaseWanted = 0;
    this.#outstandingOnQueue = 0;
    this.ids.rejectAll(error);
  }

  #onQueued(record: PresentRecord, event: EventOf<'Queued'>): void {
    const status = PRESENT_STATUSES[event.status];
    const withdrawn = status === 'replaced' || status === 'cancelled';
    const result = withdrawn ? event.result : this.owner.onQueued(record, event.result, event.suboptimal);
    // The owner may have ended everything.
    if (record.has(Moment.Queued)) return;
    record.result = result;
    record.driverAt = event.calledAt;
    record.queuedAt = event.returnedAt;
    this.unqueued--;
    if (withdrawn) record.queuedStatus = status;
    else if (result === VkResult.SUBOPTIMAL_KHR) record.queuedStatus = 'suboptimal';
    else if (result === VkResult.ERROR_OUT_OF_DATE_KHR) record.queuedStatus = 'out-of-date';
    else if (result < 0) {
      const error = errorFromResult(result, 'Presenting');
      record.settle(Moment.Queued, error);
      record.settle(Moment.Captured, error);
    }
    record.settle(Moment.Queued);
    if (result < 0) this.owner.onFailed(record, result);
  }

  #onRendered(record: PresentRecord, time: number): void {
    record.renderedAt = time;
    if (!record.capture) return;
    record.capture = undefined;
    this.#capturing--;
    // The pixels come first, if they come at all.
    if (!record.has(Moment.Captured))
      record.settle(
        Moment.Captured,
        errorFromResult(VkResult.ERROR_OUT_OF_HOST_MEMORY, 'Copying the captured pixels'),
      );
  }

  #onPresented(record: PresentRecord, event: EventOf<'Presented'>): void {
    const result = record.result < 0 ? record.result : event.result;
    record.waitReturnedAt = event.observedAt;
    record.refresh = event.refresh;
    this.unpresented--;
    if (result === VkResult.SUCCESS) {
      const claimed = TIME_SOURCES[event.source] ?? null;
      record.source = claimed === 'present-wait' && !this.waitSeesDisplay ? 'queue' : claimed;
      record.status = PRESENT_STATUSES[event.status]!;
      record.shownAt = event.time;
      if (claimed) this.owner.onPresented(record);
      this.#settlePresented(record);
      return;
    }
    const outOfDate = result === VkResult.ERROR_OUT_OF_DATE_KHR;
    this.#settlePresented(record, outOfDate ? undefined : errorFromResult(result, 'Presenting'));
    this.owner.onFailed(record, result);
    if (outOfDate && record.serial === this.#lastSerial) this.owner.onLatestLost();
  }

  #settlePresented(record: PresentRecord, error?: VulkanError): void {
    record.settle(Moment.Presented, error);
    if (record.id !== 0n) this.ids.settle(record);
  }

  #onReleased(record: PresentRecord | undefined, time: number): void {
    if (!record) return;
    record.releasedAt = time;
    record.settle(Moment.Released);
    this.#review(record);
  }

  #review(record: PresentRecord): void {
    if (!this.#open.has(record.serial)) return;
    const onQueue = record.counts === Counts.UntilQueueWorkEnds;
    if (record.counts !== Counts.NoMore && (onQueue ? record.queueWorkDone : record.has(Moment.Presented))) {
      record.counts = Counts.NoMore;
      this.outstanding--;
      if (onQueue) this.#outstandingOnQueue--;
    }
    if (record.complete) this.#open.delete(record.serial);
  }
}
