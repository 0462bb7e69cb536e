import type { Frame } from '../drawing/frame';
import { errorFromResult, hasCode, VulkanError } from '../errors';
import { limits } from '../limits';
import { call } from '../native/channel';
import { Wake, type EventOf } from '../native/events';
import { VkResult } from '../native/vulkan';
import type { FrameStart } from '../presents/record';
import type { PresentTracker } from '../presents/tracker';
import { clearTimeout, setTimeout } from '../support/timers';
import { Waiters, type WaitOptions } from '../support/waiters';
import type { NativeSwapchain } from './native-swapchain';
import type { Timing } from './timing';

// After this many rebuilds that came to nothing, they slow down.
const QUICK_REBUILDS = 3;

export interface AcquirerOwner {
  makeFrame(slot: number, start: FrameStart): Frame;
  /** What it waits for may have changed. */
  waitersChanged(): void;
  beforeHandOut(): void;
  rebuilt(): void;
  /** Whether it has taken a rebuild's failure in hand, so that `acquire` need not hear of it. */
  recoverFrom(error: unknown): boolean;
  fail(error: VulkanError): void;
}

function timedOut(): never {
  throw new VulkanError(
    'ERR_VK_TIMEOUT',
    'No frame became free in time. The window may be hidden, the display may be off or on another console, or a barrier may be holding presents.',
  );
}

/** Serves `acquire`: paces it, rebuilds the swapchain when that is due, and keeps one image ready. */
export class Acquirer {
  maxFrameLatency = 2;
  /** How many frames callers have, and have neither presented nor discarded. */
  held = 0;
  #suspensions = 0;
  readonly #waiters: Waiters<Frame>;
  #ready: number | undefined;
  #asked = false;
  #rebuilding: Promise<void> | undefined;
  #fruitlessRebuilds = 0;
  /** The last rebuild made a swapchain that the driver has not yet called out of date. */
  #usable = false;
  #pause: NodeJS.Timeout | undefined;
  #stopped = false;
  /** While set, the owner hears of changes once, at the end. */
  #pumping = false;

  constructor(
    private readonly id: number,
    private readonly swapchain: NativeSwapchain,
    private readonly tracker: PresentTracker,
    private readonly timing: Timing,
    private readonly owner: AcquirerOwner,
  ) {
    this.#waiters = new Waiters(() => {
      if (!this.#pumping) owner.waitersChanged();
    });
  }

  get busy(): boolean {
    return this.#waiters.size > 0;
  }

  /** The kinds of event, beside presentation, that would move an `acquire` on, as a mask of `Wake`. */
  get awaited(): number {
    if (!this.busy) return 0;
    return this.#atLatencyLimit ? this.tracker.pacing : Wake.acquired;
  }

  acquire(options: WaitOptions): Promise<Frame> {
    const most = this.swapchain.report?.maxHeld ?? Infinity;
    if (this.held >= most) {
      throw new VulkanError(
        'ERR_VK_INVALID_STATE',
        `This swapchain lets you hold ${most} frames at once. Present or discard one, or raise imageCount.`,
      );
    }
    if (!this.busy) {
      this.#fruitlessRebuilds = 0;
      this.timing.stopWaiting();
    }
    this.#pumping = true;
    const frame = this.#waiters.wait(options, timedOut);
    this.pump();
    return frame;
  }

  /** Whether a present should fetch the next image too, which saves `acquire` a trip to the queue thread. */
  claimPrefetch(): boolean {
    if (this.#asked || this.#ready !== undefined || this.#rebuilding || this.swapchain.stale) return false;
    return (this.#asked = true);
  }

  onAcquired({ slot, result: code }: EventOf<'Acquired'>): void {
    if (this.#stopped) return;
    this.#asked = false;
    if (code === VkResult.NOT_READY) return;
    if (code >= 0) {
      this.#ready = slot;
    } else if (code === VkResult.ERROR_OUT_OF_DATE_KHR) {
      this.#usable = false;
      if (!this.#rebuilding) this.swapchain.noteFailure(code);
    } else {
      this.#refuse(errorFromResult(code, 'Acquiring an image'));
    }
  }

  /** No frame is handed out meanwhile. */
  async whileSuspended(work: () => Promise<void>): Promise<void> {
    this.#suspensions++;
    try {
      await work();
    } finally {
      this.#suspensions--;
      // If it went stale meanwhile, the addon may have forgotten a request for an image.
      this.#usable = false;
      this.pump();
    }
  }

  /** Moves the oldest `acquire` on as far as it can go now. */
  pump(): void {
    // Frames that wait for their time move to the new swapchain, so that must be there before they are due.
    if (this.swapchain.stale && !this.busy && this.#free && !Number.isNaN(this.tracker.lastHeldAt))
      this.#rebuildForAcquire();
    this.#pumping = true;
    try {
      this.#advance();
    } finally {
      this.#pumping = false;
    }
    this.owner.waitersChanged();
  }

  #advance(): void {
    while (this.busy && this.#free) {
      const failure = this.swapchain.takeLastingFailure();
      if (failure) {
        this.#waiters.rejectAll(failure);
        return;
      }
      // During a storm of resizes each new swapchain is stale at once, and frames must still come.
      if (this.swapchain.stale && !(this.#fruitlessRebuilds > 0 && this.#usable)) {
        this.#rebuildForAcquire();
        return;
      }
      if (this.#atLatencyLimit) return;
      if (this.#ready === undefined) {
        if (!this.#asked) call('wantImage', this.id);
        this.#asked = true;
        return;
      }
      const start = this.timing.tryToStart(this.tracker.inLine, this.held);
      if (!start) return;
      const frame = this.owner.makeFrame(this.#ready, start);
      this.#ready = undefined;
      this.#fruitlessRebuilds = 0;
      this.held++;
      this.owner.beforeHandOut();
      this.#waiters.resolveFirst(frame);
    }
  }

  /** Rebuilds now, or after a rebuild that is under way. */
  async rebuild(): Promise<void> {
    while (this.#rebuilding) await this.#rebuilding.catch(() => undefined);
    this.#dropReady();
    this.#usable = false;
    try {
      await (this.#rebuilding = this.swapchain.rebuild());
      this.#usable = this.swapchain.report !== undefined;
    } catch (error) {
      if (!(error instanceof VulkanError && error.result === 'VK_ERROR_OUT_OF_DATE_KHR')) throw error;
      this.swapchain.noteFailure(VkResult.ERROR_OUT_OF_DATE_KHR);
    } finally {
      // The addon forgets a request for an image when it rebuilds, unless it has answered it already.
      this.#dropReady();
      this.#asked = false;
      this.#rebuilding = undefined;
    }
    this.owner.rebuilt();
  }

  /** Cuts short the pause between rebuilds that come to nothing. */
  retryNow(): void {
    clearTimeout(this.#pause);
    this.#pause = undefined;
    this.pump();
  }

  /** Ends every `acquire`. With `forGood`, the swapchain is closing or can never present again. */
  rejectAll(error: VulkanError, forGood: boolean): void {
    this.#stopped ||= forGood;
    clearTimeout(this.#pause);
    this.#pause = undefined;
    this.#waiters.rejectAll(error);
  }

  get #free(): boolean {
    return !this.#rebuilding && !this.#pause && !this.#stopped && this.#suspensions === 0;
  }

  get #atLatencyLimit(): boolean {
    const { outstanding, unpresented } = this.tracker;
    return outstanding >= this.maxFrameLatency || unpresented >= limits.queuedPresents;
  }

  #rebuildForAcquire(): void {
    this.rebuild().then(
      () => {
        const inVain = Math.max(++this.#fruitlessRebuilds, this.swapchain.failures);
        if (inVain < QUICK_REBUILDS || this.#stopped) this.pump();
        else
          this.#pause = setTimeout(() => {
            this.retryNow();
          }, this.swapchain.retryMs).unref();
      },
      (error: unknown) => {
        if (!this.owner.recoverFrom(error)) this.#refuse(error);
      },
    );
  }

  #refuse(error: unknown): void {
    if (hasCode(error, 'ERR_VK_SURFACE_LOST', 'ERR_VK_DEVICE_LOST')) this.owner.fail(error);
    this.#waiters.rejectAll(error);
  }

  #dropReady(): void {
    if (this.#ready !== undefined && !this.#stopped) call('discard', this.id, this.#ready);
    this.#ready = undefined;
  }
}
