import { errorFromResult, hasCode, VulkanError } from '../errors';
import { limits } from '../limits';
import { call } from '../native/channel';
import type { NativeEvent } from '../native/events';
import { VkResult } from '../native/vulkan';
import { Waiters, type WaitOptions } from '../support/waiters';
import type { Chain } from './chain';
import type { Frame } from './frame';
import type { Ledger } from './ledger';

// A surface without area gives no sign when it has one again, and a driver may keep a swapchain out
// of date for as long as a resize lasts. So after this many rebuilds without an image, they slow down.
const QUICK_REBUILDS = 3;
const SLOW_REBUILD_MS = 20;

export interface SupplyOwner {
  makeFrame(slot: number): Frame;
  waitersChanged(): void;
  rebuilt(): void;
  fail(error: VulkanError): void;
}

function timedOut(): never {
  throw new VulkanError(
    'ERR_VK_TIMEOUT',
    'No frame became free within timeoutMs. The window may be hidden, or a barrier may be holding presents.',
  );
}

/** Serves `acquire`: paces it, rebuilds the swapchain when that is due, and keeps one image ready. */
export class Supply {
  maxFrameLatency = 2;
  /** How many frames callers have, and have neither presented nor discarded. */
  held = 0;
  readonly acquirers: Waiters<Frame>;
  #ready: number | undefined;
  #asked = false;
  #rebuilding: Promise<void> | undefined;
  #fruitlessRebuilds = 0;
  /** The last rebuild made a swapchain that the driver has not yet called out of date. */
  #usable = false;
  #pause: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(
    private readonly id: number,
    private readonly chain: Chain,
    private readonly ledger: Ledger,
    private readonly owner: SupplyOwner,
  ) {
    this.acquirers = new Waiters(() => {
      owner.waitersChanged();
    });
  }

  acquire(options: WaitOptions): Promise<Frame> {
    const most = this.chain.report?.maxHeld ?? Infinity;
    if (this.held >= most) {
      throw new VulkanError(
        'ERR_VK_INVALID_STATE',
        `This swapchain lets you hold ${most} frames at once. Present or discard one, or raise imageCount.`,
      );
    }
    if (this.acquirers.size === 0) this.#fruitlessRebuilds = 0;
    const frame = this.acquirers.wait(options, timedOut);
    this.pump();
    return frame;
  }

  /** Whether a present should fetch the next image too, which saves `acquire` a trip to the queue thread. */
  claimPrefetch(): boolean {
    if (this.#asked || this.#ready !== undefined || this.#rebuilding || this.chain.stale) return false;
    return (this.#asked = true);
  }

  onAcquired({ subject: slot, code }: NativeEvent): void {
    if (this.#stopped) return;
    this.#asked = false;
    if (code >= 0) {
      this.#ready = slot;
      if (code === VkResult.SUBOPTIMAL_KHR && !this.#rebuilding) this.chain.noteSuboptimal();
    } else if (code === VkResult.ERROR_OUT_OF_DATE_KHR) {
      this.#usable = false;
      if (!this.#rebuilding) this.chain.stale = true;
    } else {
      this.#refuse(errorFromResult(code, 'Acquiring an image'));
    }
  }

  /** Moves the oldest `acquire` on as far as it can go now. */
  pump(): void {
    while (this.acquirers.size > 0 && !this.#rebuilding && !this.#pause && !this.#stopped) {
      // During a storm of resizes each new swapchain is stale at once, and frames must still come.
      if (this.chain.stale && !(this.#fruitlessRebuilds > 0 && this.#usable)) {
        this.#rebuildForAcquire();
        return;
      }
      if (this.#ready === undefined) {
        if (!this.#asked) call('wantImage', this.id);
        this.#asked = true;
        return;
      }
      if (this.ledger.outstanding >= this.maxFrameLatency || this.ledger.unpresented >= limits.queuedPresents)
        return;
      const frame = this.owner.makeFrame(this.#ready);
      this.#ready = undefined;
      this.#fruitlessRebuilds = 0;
      this.held++;
      this.acquirers.resolveFirst(frame);
    }
  }

  /** Rebuilds now, or after a rebuild that is under way. */
  async rebuild(): Promise<void> {
    while (this.#rebuilding) await this.#rebuilding.catch(() => undefined);
    this.#dropReady();
    this.#usable = false;
    try {
      await (this.#rebuilding = this.chain.rebuild());
      this.#usable = this.chain.report !== undefined;
    } catch (error) {
      if (!(error instanceof VulkanError && error.result === 'VK_ERROR_OUT_OF_DATE_KHR')) throw error;
    } finally {
      // The addon forgets a request for an image when it rebuilds, unless it has answered it already.
      this.#dropReady();
      this.#asked = false;
      this.#rebuilding = undefined;
    }
    this.owner.rebuilt();
  }

  /** Ends every `acquire`. With `forGood`, the swapchain is closing or can never present again. */
  rejectAll(error: VulkanError, forGood: boolean): void {
    this.#stopped ||= forGood;
    clearTimeout(this.#pause);
    this.#pause = undefined;
    this.acquirers.rejectAll(error);
  }

  #rebuildForAcquire(): void {
    this.rebuild().then(
      () => {
        if (++this.#fruitlessRebuilds < QUICK_REBUILDS || this.#stopped) this.pump();
        else {
          this.#pause = setTimeout(() => {
            this.#pause = undefined;
            this.pump();
          }, SLOW_REBUILD_MS);
        }
      },
      (error: unknown) => {
        this.#refuse(error);
      },
    );
  }

  #refuse(error: unknown): void {
    if (hasCode(error, 'ERR_VK_SURFACE_LOST', 'ERR_VK_DEVICE_LOST')) this.owner.fail(error);
    this.acquirers.rejectAll(error);
  }

  #dropReady(): void {
    if (this.#ready !== undefined && !this.#stopped) call('discard', this.id, this.#ready);
    this.#ready = undefined;
  }
}
