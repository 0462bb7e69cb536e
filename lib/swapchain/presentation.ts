import { VulkanError } from '../errors';
import { toHrtime } from '../native/channel';
import { checkWaitOptions, type WaitOptions } from '../support/waiters';
import type { Entry, Ledger } from './ledger';

/**
 * Where a time came from, best first. The first two are the display's own. `'present-wait'` is the
 * moment that the driver's wait returned, and `'queue'` only the moment that the frame was handed over.
 */
export type TimeSource = 'present-timing' | 'compositor' | 'present-wait' | 'queue';

/** What became of a present. */
export interface PresentResult {
  /** The id that was asked about. */
  readonly id: bigint;
  /**
   * `'replaced'`: a later frame took its place. `'out-of-date'`: the swapchain was recreated or
   * closed before the frame was seen to be presented.
   */
  readonly status: 'presented' | 'replaced' | 'out-of-date' | 'timeout';
  /** On the clock of `process.hrtime.bigint()`. Null if no time was observed. */
  readonly timeNs: bigint | null;
  readonly source: TimeSource | null;
}

/** How `vkQueuePresentKHR` ended, and when. */
export interface QueuedResult {
  readonly status: 'ok' | 'suboptimal' | 'out-of-date';
  readonly timeNs: bigint;
}

/** A frame's pixels, in RGBA order with no padding. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** A present's moments so far, on the clock of `process.hrtime.bigint()`. Each is null until observed. */
export interface PresentTimes {
  /** `present()` was called. */
  readonly presentNs: bigint;
  /** Its drawing was seen to have finished. */
  readonly renderedNs: bigint | null;
  /** `vkQueuePresentKHR` was entered. */
  readonly driverNs: bigint | null;
  /** `vkQueuePresentKHR` returned. */
  readonly queuedNs: bigint | null;
  /** The present's resources were seen to be free. */
  readonly releasedNs: bigint | null;
  /** The driver's wait, or the wait for the compositor's feedback, returned. */
  readonly waitReturnedNs: bigint | null;
  /** The display's refresh period, where the driver or the compositor gave one. */
  readonly refreshNs: bigint | null;
}

function timedOut(what: string): never {
  throw new VulkanError('ERR_VK_TIMEOUT', `The present was not ${what} within timeoutMs.`);
}

/** One present. Ignoring it costs nothing, and rejects nothing. */
export class Presentation {
  /** As it reaches the driver. `0n` means none. */
  readonly id: bigint;
  readonly #ledger: Ledger;
  readonly #entry: Entry;

  /** @internal */
  constructor(ledger: Ledger, entry: Entry) {
    this.id = entry.id;
    this.#ledger = ledger;
    this.#entry = entry;
  }

  /** The moments observed so far. */
  get times(): PresentTimes {
    const entry = this.#entry;
    return {
      presentNs: toHrtime(entry.presentAt)!,
      renderedNs: toHrtime(entry.renderedAt),
      driverNs: toHrtime(entry.driverAt),
      queuedNs: toHrtime(entry.queuedAt),
      releasedNs: toHrtime(entry.releasedAt),
      waitReturnedNs: toHrtime(entry.waitReturnedAt),
      refreshNs: entry.refresh > 0 ? BigInt(entry.refresh) : null,
    };
  }

  /** Settles when `vkQueuePresentKHR` has returned. A timeout rejects with `ERR_VK_TIMEOUT`. */
  async queued(options?: WaitOptions): Promise<QueuedResult> {
    return await this.#entry.queued.get(this.#ledger.counted, checkWaitOptions(options), () =>
      timedOut('queued'),
    );
  }

  /** Settles, in present order, when the present's resources are free. A timeout rejects with `ERR_VK_TIMEOUT`. */
  async released(options?: WaitOptions): Promise<void> {
    const checked = checkWaitOptions(options);
    this.#ledger.hastenRelease(this.#entry);
    await this.#entry.released.get(this.#ledger.counted, checked, () => timedOut('released'));
  }

  /** Settles when the presentation engine has taken the frame. A timeout is a result, not an error. */
  async presented(options?: WaitOptions): Promise<PresentResult> {
    return await this.#entry.presented.get(this.#ledger.counted, checkWaitOptions(options), () =>
      timeoutResult(this.id),
    );
  }

  /** The pixels that were presented. It needs `present({ capture: true })`. */
  async pixels(options?: WaitOptions): Promise<Pixels> {
    const checked = checkWaitOptions(options);
    const { capture } = this.#entry;
    if (!capture)
      throw new VulkanError(
        'ERR_VK_INVALID_STATE',
        'This frame was not captured. Present it with { capture: true }.',
      );
    return await capture.pixels.get(this.#ledger.counted, checked, () => timedOut('captured'));
  }
}

/** @internal */
export function timeoutResult(id: bigint): PresentResult {
  return { id, status: 'timeout', timeNs: null, source: null };
}
