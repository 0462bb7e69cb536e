import { VkResult } from '../native/vulkan';
import { Outcome } from '../support/outcome';
import type { Pixels, PresentResult, QueuedResult } from './results';

/** All that is known of one present. Times count from the channel's epoch, and are NaN until observed. */
export class PresentRecord {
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
  /** What vkQueuePresentKHR returned. */
  result: number = VkResult.SUCCESS;

  constructor(
    readonly serial: number,
    readonly id: bigint,
    readonly generation: number,
    /** In mailbox and immediate modes a frame stops counting when its queue work ends. */
    readonly pacedByDisplay: boolean,
  ) {}

  get queueWorkDone(): boolean {
    return !Number.isNaN(this.renderedAt) && this.queued.settled;
  }

  /** Whether no more news of it will come. */
  get complete(): boolean {
    return this.queueWorkDone && this.presented.settled && this.released.settled;
  }
}
