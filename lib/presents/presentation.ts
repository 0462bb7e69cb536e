import { toBytes, valuesOf, type PixelFormat } from '../colour/formats';
import { VulkanError } from '../errors';
import { deliverNow, toHrtime } from '../native/channel';
import { checkWaitOptions, type WaitOptions } from '../support/waiters';
import { Moment, type Capture, type PresentRecord } from './record';
import {
  timeoutResult,
  type Pixels,
  type PixelValues,
  type PresentResult,
  type PresentTimes,
  type QueuedResult,
} from './results';
import type { PresentTracker } from './tracker';

function timedOut(what: string): never {
  throw new VulkanError('ERR_VK_TIMEOUT', `The present was not ${what} within timeoutMs.`);
}

/** One present. Ignoring it costs nothing, and rejects nothing. */
export class Presentation {
  /** As it reaches the driver. `0n` means none. */
  readonly id: bigint;
  readonly #tracker: PresentTracker;
  readonly #record: PresentRecord;
  /** The record gives it up, since that is remembered for longer. */
  readonly #capture: Capture | undefined;

  /** @internal */
  constructor(tracker: PresentTracker, record: PresentRecord) {
    this.id = record.id;
    this.#tracker = tracker;
    this.#record = record;
    this.#capture = record.capture;
  }

  /** The moments observed so far. */
  get times(): PresentTimes {
    const record = this.#record;
    if (!record.complete) deliverNow();
    return {
      startNs: toHrtime(record.start.at)!,
      presentNs: toHrtime(record.presentAt)!,
      renderedNs: toHrtime(record.renderedAt),
      driverNs: toHrtime(record.driverAt),
      queuedNs: toHrtime(record.queuedAt),
      releasedNs: toHrtime(record.releasedAt),
      waitReturnedNs: toHrtime(record.waitReturnedAt),
      refreshNs: record.refresh > 0 ? BigInt(record.refresh) : null,
    };
  }

  /** Settles when `vkQueuePresentKHR` has returned. A timeout rejects with `ERR_VK_TIMEOUT`. */
  async queued(options?: WaitOptions): Promise<QueuedResult> {
    const record = this.#record;
    if (!(await this.#tracker.wait(record, Moment.Queued, checkWaitOptions(options)))) timedOut('queued');
    return { status: record.queuedStatus, timeNs: toHrtime(record.queuedAt)! };
  }

  /** Settles, in present order, when the present's resources are free. A timeout rejects with `ERR_VK_TIMEOUT`. */
  async released(options?: WaitOptions): Promise<void> {
    if (!(await this.#tracker.wait(this.#record, Moment.Released, checkWaitOptions(options))))
      timedOut('released');
  }

  /** Settles when the presentation engine has taken the frame. A timeout is a result, not an error. */
  async presented(options?: WaitOptions): Promise<PresentResult> {
    const inTime = await this.#tracker.wait(this.#record, Moment.Presented, checkWaitOptions(options));
    return inTime ? this.#record.resultFor(this.id) : timeoutResult(this.id);
  }

  /**
   * Withdraws a frame that the driver does not have yet, such as one that waits for its `atNs`. Its status is then
   * `'cancelled'`. For any other frame, or one that its barrier's group has been told of, it does nothing.
   */
  cancel(): void {
    this.#tracker.cancel(this.#record);
  }

  /** The pixels that were presented, at 8 bits. It needs `present({ capture: true })`. */
  async pixels(options?: WaitOptions): Promise<Pixels> {
    const [pixels, format] = await this.#captured(options);
    const data = toBytes(pixels.data, format);
    return data === pixels.data ? pixels : { ...pixels, data };
  }

  /** The same at their full depth. */
  async values(options?: WaitOptions): Promise<PixelValues> {
    const [pixels, format] = await this.#captured(options);
    return { ...pixels, data: valuesOf(pixels.data, format) };
  }

  async #captured(options: WaitOptions | undefined): Promise<[Pixels, PixelFormat]> {
    const checked = checkWaitOptions(options);
    const capture = this.#capture;
    if (!capture)
      throw new VulkanError(
        'ERR_VK_INVALID_STATE',
        'This frame was not captured. Present it with { capture: true }.',
      );
    if (!(await this.#tracker.wait(this.#record, Moment.Captured, checked))) timedOut('captured');
    return [{ width: capture.width, height: capture.height, data: capture.data! }, capture.format];
  }
}
