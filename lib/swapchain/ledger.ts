import { errorFromResult, type VulkanError } from '../errors';
import { toHrtime } from '../native/channel';
import { EventKind, TIME_SOURCES, type NativeEvent } from '../native/events';
import { VkResult } from '../native/vulkan';
import * as check from '../support/checks';
import { Outcome } from '../support/outcome';
import { IdWaits } from './id-waits';
import type { Pixels, PresentResult, QueuedResult } from './presentation';

/** All that is known of one present. Times count from the channel's epoch, and are NaN until observed. */
export class Entry {
  readonly queued = new Outcome<QueuedResult>();
  readonly released = new Outcome<undefined>();
  readonly presented = new Outcome<PresentResult>();
  capture: { width: number; height: number; pixels: Outcome<Pixels> } | undefined;
  /** Whether it counts against maxFrameLatency now. */
  outstanding = true;
  presentAt = NaN;
  renderedAt = NaN;
  driverAt = NaN;
  queuedAt = NaN;
  releasedAt = NaN;
  waitReturnedAt = NaN;
  refresh = 0;

  constructor(
    readonly serial: number,
    readonly id: bigint,
    readonly generation: number,
    /** In mailbox and immediate modes a frame stops counting when its queue work ends. */
    readonly pacedByDisplay: boolean,
  ) {}
}

export interface LedgerOwner {
  /** The number of waiters has changed. */
  waitersChanged(): void;
  /** A present of this generation of the swapchain did not go entirely well. */
  troubled(generation: number, result: number): void;
  wantRelease(serial: number): void;
}

/** A swapchain's presents: it gives out ids, and settles what callers wait for from the addon's events. */
export class Ledger {
  /** Presents that count against maxFrameLatency. */
  outstanding = 0;
  unqueued = 0;
  unpresented = 0;
  readonly counted = (change: number): void => {
    this.#waiters += change;
    this.owner.waitersChanged();
  };
  readonly ids = new IdWaits(this.counted);
  readonly #open = new Map<number, Entry>();
  #latest: Entry | undefined;
  #waiters = 0;
  #highestId = 0n;
  #releasedUpTo = 0;
  #releaseWanted = 0;
  #capturing = 0;

  constructor(private readonly owner: LedgerOwner) {}

  get latest(): Entry | undefined {
    return this.#latest;
  }

  /** Whether the addon has work that the process should stay alive for. A wait for an id that nobody has presented is none. */
  get busy(): boolean {
    return (
      this.unqueued > 0 ||
      (this.#waiters > 0 &&
        (this.unpresented > 0 || this.#releaseWanted > this.#releasedUpTo || this.#capturing > 0))
    );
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

  add(
    id: bigint,
    generation: number,
    pacedByDisplay: boolean,
    capture: { width: number; height: number } | undefined,
  ): Entry {
    const entry = (this.#latest = new Entry((this.#latest?.serial ?? 0) + 1, id, generation, pacedByDisplay));
    if (capture) {
      entry.capture = { width: capture.width, height: capture.height, pixels: new Outcome() };
      this.#capturing++;
    }
    if (id !== 0n) this.#highestId = id;
    this.#open.set(entry.serial, entry);
    this.outstanding++;
    this.unqueued++;
    this.unpresented++;
    return entry;
  }

  hastenRelease({ serial, released }: Entry): void {
    if (released.settled || serial <= this.#releaseWanted) return;
    this.#releaseWanted = serial;
    this.owner.wantRelease(serial);
  }

  onEvent(event: NativeEvent): void {
    if (event.kind === EventKind.Released) {
      this.#onReleased(event);
      return;
    }
    const entry = this.#open.get(event.subject);
    if (!entry) return;
    if (event.kind === EventKind.Queued) this.#onQueued(entry, event);
    else if (event.kind === EventKind.Presented) this.#onPresented(entry, event);
    else if (event.kind === EventKind.Rendered) this.#onRendered(entry, event);
    else if (entry.capture && event.bytes)
      entry.capture.pixels.resolve({
        width: entry.capture.width,
        height: entry.capture.height,
        data: event.bytes,
      });
    this.#review(entry);
  }

  /** Ends all that is pending. With `closing`, frames that were not seen to be presented are no error. */
  abandon(error: VulkanError, closing: boolean): void {
    for (const entry of this.#open.values()) {
      entry.queued.reject(error);
      entry.released.reject(error);
      entry.capture?.pixels.reject(error);
      if (closing && !entry.presented.settled)
        this.#settle(entry, { id: entry.id, status: 'out-of-date', timeNs: null, source: null });
      entry.presented.reject(error);
    }
    this.#open.clear();
    this.outstanding = this.unqueued = this.unpresented = this.#capturing = this.#releaseWanted = 0;
    this.ids.rejectAll(error);
  }

  #onQueued(entry: Entry, { code, time, otherTime }: NativeEvent): void {
    entry.driverAt = otherTime;
    entry.queuedAt = time;
    this.unqueued--;
    const timeNs = toHrtime(time)!;
    if (code === VkResult.SUCCESS) {
      entry.queued.resolve({ status: 'ok', timeNs });
      return;
    }
    if (code === VkResult.SUBOPTIMAL_KHR) entry.queued.resolve({ status: 'suboptimal', timeNs });
    else if (code === VkResult.ERROR_OUT_OF_DATE_KHR) entry.queued.resolve({ status: 'out-of-date', timeNs });
    else {
      const error = errorFromResult(code, 'Presenting');
      entry.queued.reject(error);
      entry.capture?.pixels.reject(error);
    }
    this.owner.troubled(entry.generation, code);
  }

  #onRendered(entry: Entry, { time }: NativeEvent): void {
    entry.renderedAt = time;
    if (!entry.capture) return;
    this.#capturing--;
    // The pixels come first, if they come at all.
    if (entry.capture.pixels.settled) return;
    entry.capture.pixels.reject(
      errorFromResult(VkResult.ERROR_OUT_OF_HOST_MEMORY, 'Copying the captured pixels'),
    );
  }

  #onPresented(entry: Entry, event: NativeEvent): void {
    const { id } = entry;
    const { code } = event;
    entry.waitReturnedAt = event.otherTime;
    entry.refresh = event.c;
    this.unpresented--;
    if (code === VkResult.SUCCESS) {
      this.#settle(entry, {
        id,
        status: event.b ? 'replaced' : 'presented',
        timeNs: toHrtime(event.time),
        source: TIME_SOURCES[event.a] ?? null,
      });
      return;
    }
    if (code === VkResult.ERROR_OUT_OF_DATE_KHR) {
      this.#settle(entry, { id, status: 'out-of-date', timeNs: null, source: null });
    } else {
      const error = errorFromResult(code, 'Presenting');
      entry.presented.reject(error);
      if (id !== 0n) this.ids.settle({ id, error });
    }
    this.owner.troubled(entry.generation, code);
  }

  #settle(entry: Entry, result: PresentResult): void {
    entry.presented.resolve(result);
    if (entry.id !== 0n) this.ids.settle({ id: entry.id, result });
  }

  #onReleased({ subject, time }: NativeEvent): void {
    while (this.#releasedUpTo < subject) {
      const entry = this.#open.get(++this.#releasedUpTo);
      if (!entry) continue;
      entry.releasedAt = time;
      entry.released.resolve(undefined);
      this.#review(entry);
    }
  }

  #review(entry: Entry): void {
    if (!this.#open.has(entry.serial)) return;
    const queueWorkDone = !Number.isNaN(entry.renderedAt) && entry.queued.settled;
    if (entry.outstanding && (entry.pacedByDisplay ? entry.presented.settled : queueWorkDone)) {
      entry.outstanding = false;
      this.outstanding--;
    }
    if (queueWorkDone && entry.presented.settled && entry.released.settled) this.#open.delete(entry.serial);
  }
}
