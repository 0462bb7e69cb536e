import type { PixelFormat } from '../colour/formats';
import { VkResult } from '../native/vulkan';
import { Outcome } from '../support/outcome';
import type { Pixels, PresentResult, QueuedResult } from './results';

/** How a frame's `acquire` ended. */
export interface FrameStart {
  at: number;
  /** When it was meant to. */
  dueAt: number;
  /** Whether a timer held it. */
  delayed: boolean;
  /** The prediction of its display, or NaN. */
  expectedAt: number;
}

/** What is settled about a present when it is made. */
export interface PresentTerms {
  id: bigint;
  generation: number;
  start: FrameStart;
  /** In mailbox and immediate modes a frame stops counting when its queue work ends. */
  pacedByDisplay: boolean;
  /** The time that it is for, or NaN. */
  at: number;
}

/** A frame that is read back. */
export interface Captured {
  width: number;
  height: number;
  format: PixelFormat;
}

/** All that is known of one present. Times count from the channel's epoch, and are NaN until observed. */
export class PresentRecord {
  readonly queued = new Outcome<QueuedResult>();
  readonly released = new Outcome<undefined>();
  readonly presented = new Outcome<PresentResult>();
  capture: (Captured & { pixels: Outcome<Pixels> }) | undefined;
  /** Whether it counts against maxFrameLatency now. */
  outstanding = true;
  presentAt = NaN;
  renderedAt = NaN;
  driverAt = NaN;
  queuedAt = NaN;
  releasedAt = NaN;
  waitReturnedAt = NaN;
  refresh = 0;
  /** What vkQueuePresentKHR returned. */
  result: number = VkResult.SUCCESS;

  readonly id: bigint;
  readonly generation: number;
  readonly start: FrameStart;
  readonly pacedByDisplay: boolean;
  readonly at: number;

  constructor(
    readonly serial: number,
    terms: PresentTerms,
  ) {
    ({
      id: this.id,
      generation: this.generation,
      start: this.start,
      pacedByDisplay: this.pacedByDisplay,
      at: this.at,
    } = terms);
  }

  get timed(): boolean {
    return !Number.isNaN(this.at);
  }

  get queueWorkDone(): boolean {
    return !Number.isNaN(this.renderedAt) && this.queued.settled;
  }

  /** Whether no more news of it will come. */
  get complete(): boolean {
    return this.queueWorkDone && this.presented.settled && this.released.settled;
  }
}
