import type { PixelFormat } from '../colour/formats';
import { withCallerStack } from '../errors';
import { toHrtime } from '../native/channel';
import { Waiters, type WaitOptions } from '../support/waiters';
import type { PresentResult, QueuedResult, TimeSource } from './results';

/** How a frame's `acquire` ended. */
export interface FrameStart {
  at: number;
  /** When it was meant to. */
  dueAt: number;
  /** Whether a timer held it. */
  delayed: boolean;
  /** How many frames were to be shown before it. */
  ahead: number;
  /** The prediction of its display, or NaN. It is undefined until somebody needs it. */
  expectedAt: number | undefined;
}

/** A frame that is read back. */
export interface Capture {
  width: number;
  height: number;
  format: PixelFormat;
  data?: Uint8Array;
}

/** What a caller can wait for. */
export enum Moment {
  Queued,
  Released,
  Presented,
  Captured,
}

/** When a present stops counting against maxFrameLatency. */
export enum Counts {
  NoMore,
  UntilPresented,
  /** In mailbox and immediate modes. */
  UntilQueueWorkEnds,
}

/**
 * All that is known of one present, as plain data that only the tracker writes. Times count from the channel's epoch,
 * and are NaN until observed. It holds no promise, so a failure that nobody asks about rejects nothing.
 */
export class PresentRecord {
  capture: Capture | undefined;
  cancelled = false;
  presentAt = NaN;
  renderedAt = NaN;
  driverAt = NaN;
  queuedAt = NaN;
  releasedAt = NaN;
  waitReturnedAt = NaN;
  shownAt = NaN;
  refresh = 0;
  /** What vkQueuePresentKHR returned. */
  result = 0;
  queuedStatus: QueuedResult['status'] = 'ok';
  status: PresentResult['status'] = 'out-of-date';
  source: TimeSource | null = null;
  #settled = 0;
  #errors: unknown[] | undefined;
  #waiters: (Waiters<boolean> | undefined)[] | undefined;

  /** `at` is the time that it is for, or NaN. */
  constructor(
    readonly serial: number,
    readonly id: bigint,
    public generation: number,
    readonly start: FrameStart,
    readonly at: number,
    public counts: Counts,
  ) {}

  get timed(): boolean {
    return !Number.isNaN(this.at);
  }

  get queueWorkDone(): boolean {
    return !Number.isNaN(this.renderedAt) && this.has(Moment.Queued);
  }

  /** Whether no more news of it will come. */
  get complete(): boolean {
    return this.has(Moment.Presented) && this.has(Moment.Released) && this.queueWorkDone;
  }

  has(moment: Moment): boolean {
    return (this.#settled & (1 << moment)) !== 0;
  }

  errorOf(moment: Moment): unknown {
    return this.#errors?.[moment];
  }

  /** Only the first call for a moment counts. */
  settle(moment: Moment, error?: unknown): void {
    if (this.has(moment)) return;
    this.#settled |= 1 << moment;
    const waiters = this.#waiters?.[moment];
    if (error) (this.#errors ??= [])[moment] = error;
    if (error) waiters?.rejectAll(error);
    else waiters?.resolveAll(true);
  }

  /** False if it times out. `counted` is that of Waiters. */
  wait(moment: Moment, options: WaitOptions, counted: (change: number) => void): boolean | Promise<boolean> {
    if (!this.has(moment))
      return ((this.#waiters ??= [])[moment] ??= new Waiters(counted)).wait(options, () => false);
    if (this.errorOf(moment)) throw withCallerStack(this.errorOf(moment));
    return true;
  }

  /** Once it is presented. */
  resultFor(id: bigint): PresentResult {
    return { id, status: this.status, timeNs: toHrtime(this.shownAt), source: this.source };
  }
}
