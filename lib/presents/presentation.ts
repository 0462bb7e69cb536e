import { toBytes, valuesOf, type PixelFormat } from '../colour/formats';
import { VulkanError } from '../errors';
import { deliverNow, toHrtime } from '../native/channel';
import { checkWaitOptions, type WaitOptions } from '../support/waiters';
import type { PresentRecord } from './record';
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

  /** @internal */
  constructor(tracker: PresentTracker, record: PresentRecord) {
    this.id = record.id;
    this.#tracker = tracker;
    this.#record = record;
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
    return await this.#record.queued.get(this.#tracker.count.queued, checkWaitOptions(options), () =>
      timedOut('queued'),
    );
  }

  /** Settles, in present order, when the present's resources are free. A timeout rejects with `ERR_VK_TIMEOUT`. */
  async released(options?: WaitOptions): Promise<void> {
    const checked = checkWaitOptions(options);
    this.#tracker.hastenRelease(this.#record);
    await this.#record.released.get(this.#tracker.count.released, checked, () => timedOut('released'));
  }

  /** Settles when the presentation engine has taken the frame. A timeout is a result, not an error. */
  async presented(options?: WaitOptions): Promise<PresentResult> {
    return await this.#record.presented.get(this.#tracker.count.presented, checkWaitOptions(options), () =>
      timeoutResult(this.id),
    );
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
    const { capture } = this.#record;
    if (!capture)
      throw new VulkanError(
        'ERR_VK_INVALID_STATE',
        'This frame was not captured. Present it with { capture: true }.',
      );
    return [
      await capture.pixels.get(this.#tracker.count.captured, checked, () => timedOut('captured')),
      capture.format,
    ];
  }
}
