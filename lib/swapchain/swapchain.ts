import type { BarrierEvent } from '../barrier/events';
import type { Device } from '../device/device';
import { closedError, hasCode, VulkanError } from '../errors';
import { newId, request } from '../native/channel';
import * as check from '../support/checks';
import { awaitFreed } from '../support/closing';
import { patiently, within } from '../support/patience';
import { Resource } from '../support/resource';
import { checkWaitOptions, type WaitOptions } from '../support/waiters';
import { Site, type SurfaceKind } from '../window/site';
import type { Target } from '../window/target';
import { Window } from '../window/window';
import { Engine } from './engine';
import type { Frame } from './frame';
import type { Fallback, Mechanisms } from './mechanisms';
import {
  checkSwapchainOptions,
  type PixelFormat,
  type PresentMode,
  type SwapchainChanges,
  type SwapchainWish,
} from './options';
import { Presentation, type PresentResult } from './presentation';
import { assessSurface } from './surface';

/** The events of a {@link Swapchain}. */
export interface SwapchainEvents {
  /** Frames have a new size from now on. */
  resize: [size: { width: number; height: number }];
  /** Something has happened in the swapchain's barrier group. */
  barrier: [event: BarrierEvent];
  /** `mechanisms` has changed. Without a listener, this becomes a process warning. */
  fallback: [fallback: Fallback];
}

// How long closing lets frames that are on their way reach the screen.
const LAST_FRAMES_MS = 250;
// How long a window that its user closes waits for the frame that is being drawn.
const HELD_FRAMES_MS = 1000;

/** Frames for one target. It outlives resizes, by making a new `VkSwapchainKHR` inside `acquire`. */
export class Swapchain extends Resource<SwapchainEvents> {
  /** The device that it was made on. */
  readonly device: Device;
  readonly #id = newId();
  #window: Window | undefined;
  #opening: Promise<unknown> = Promise.resolve();
  #site: Site | undefined;
  // Set before a caller can have the swapchain.
  #engine: Engine | undefined;
  #size = { width: 0, height: 0 };
  #windingDown = false;

  /** @internal */
  constructor(device: Device) {
    super();
    this.device = device;
  }

  /** In pixels, as of the last frame or `configure`. 0 while the target has no area. */
  get width(): number {
    return this.#size.width;
  }

  /** In pixels, as of the last frame or `configure`. 0 while the target has no area. */
  get height(): number {
    return this.#size.height;
  }

  /** The byte order of its frames. */
  get format(): PixelFormat {
    return this.#engine!.surface.format;
  }

  /** The kind of surface that it presents to. */
  get surface(): SurfaceKind {
    return this.#engine!.site.kind;
  }

  /** The mode in use. */
  get presentMode(): PresentMode {
    return this.#engine!.chain.settings.mode;
  }

  /** All the modes that the surface has. */
  get presentModes(): readonly PresentMode[] {
    return this.#engine!.surface.modes;
  }

  /** How many images the driver made. */
  get imageCount(): number {
    return this.#engine!.chain.report?.imageCount ?? 0;
  }

  /** How many presents may be outstanding before `acquire` waits. */
  get maxFrameLatency(): number {
    return this.#engine!.supply.maxFrameLatency;
  }

  /** What it really uses for ids, waits, fences and the barrier. */
  get mechanisms(): Mechanisms {
    return this.#engine!.settings.mechanisms;
  }

  /** Its name in `'barrier'` events, or null outside a barrier. */
  get barrierMember(): string | null {
    return this.#engine!.settings.barrier?.member ?? null;
  }

  /** The next frame, once `maxFrameLatency` allows one. A timeout rejects with `ERR_VK_TIMEOUT`. */
  async acquire(options?: WaitOptions): Promise<Frame> {
    const checked = checkWaitOptions(options);
    this.#engine!.assertUsable();
    return await this.#engine!.supply.acquire(checked);
  }

  /**
   * Frames without end, paced by the display, until the swapchain or its window closes. One that the
   * loop's body does not present is discarded. An abort throws the signal's reason.
   */
  frames(options?: { signal?: AbortSignal }): AsyncGenerator<Frame, void, undefined> {
    check.options(options, 'options', ['signal']);
    checkWaitOptions(options?.signal?.aborted ? undefined : options);
    this.#engine!.assertUsable();
    return this.#generate(options);
  }

  /** Settles once a present with this id, or a higher one, is presented. The id may be past, skipped or still to come. */
  async waitForPresent(id: bigint | number, options?: WaitOptions): Promise<PresentResult> {
    const checkedId = check.uint64(id, 'id', 1n);
    const checked = checkWaitOptions(options);
    this.#engine!.assertUsable();
    return await this.#engine!.ledger.ids.wait(checkedId, checked);
  }

  /** Changes settings. The swapchain is recreated only if it has to be, and ids keep rising. */
  async configure(changes: SwapchainChanges): Promise<void> {
    await this.#engine!.settings.apply(checkSwapchainOptions(changes, this.device.info.limits.imageSize));
  }

  /** @internal */
  async open(target: Target, wish: SwapchainWish): Promise<this> {
    if (target instanceof Window) {
      target.usableId();
      if (target.swapchain)
        throw new VulkanError(
          'ERR_VK_INVALID_STATE',
          'This window has a swapchain already. Close that first, or configure it.',
        );
      (this.#window = target).swapchain = this;
    }
    this.device.swapchains.add(this);
    try {
      await patiently('making a surface', (this.#opening = this.#start(target)));
      await this.#engine!.settings.apply(wish);
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** @internal */
  fail(error: VulkanError): void {
    this.#engine?.lost(error);
  }

  /** @internal Ends `frames()` and lets the frame in hand be finished, so that a click on Close throws nothing. */
  async windDown(): Promise<void> {
    this.#windingDown = true;
    const engine = this.#engine;
    engine?.supply.rejectAll(closedError('window'), true);
    if (!engine || engine.supply.held === 0) return;
    await within(
      new Promise<void>((resolve) => (engine.onNoneHeld = resolve)),
      HELD_FRAMES_MS,
      () => undefined,
    );
  }

  async #start(target: Target): Promise<void> {
    const site = (this.#site = await Site.open(target));
    // Closing may have given up waiting for this.
    if (this.closed) await site.release();
    this.#assertOpen();
    const surface = assessSurface(
      this.device,
      await request('openSwapchain', this.device.setup.id, this.#id, site.windowId),
    );
    this.#engine = new Engine(this.#id, this.device, site, surface, {
      resized: () => {
        this.#noteSize();
      },
      fellBack: (fallback) => {
        if (this.listenerCount('fallback') > 0) this.emitSoon('fallback', fallback);
        else
          process.emitWarning(`${fallback.reason}, so the swapchain fell back to '${fallback.to}'.`, {
            code: 'VKPRESENT_FALLBACK',
          });
      },
      barrier: (event) => {
        this.emitSoon('barrier', event);
      },
    });
    this.#assertOpen();
  }

  #assertOpen(): void {
    this.device.assertUsable();
    if (this.closed) throw closedError('swapchain');
  }

  async *#generate(options: WaitOptions | undefined): AsyncGenerator<Frame, void, undefined> {
    while (!this.#windingDown) {
      let frame: Frame;
      try {
        frame = await this.acquire(options);
      } catch (error) {
        if (hasCode(error, 'ERR_VK_CLOSED')) return;
        throw error;
      }
      try {
        yield frame;
      } finally {
        frame.discard();
      }
    }
  }

  #noteSize(): void {
    const { width = 0, height = 0 } = this.#engine?.chain.report ?? {};
    if (width === this.#size.width && height === this.#size.height) return;
    this.#size = { width, height };
    this.emitSoon('resize', { width, height });
  }

  /** @internal */
  protected async free(deadline: number): Promise<void> {
    this.#engine?.shut();
    const freed = await awaitFreed('swapchain', this.#freeNative(), deadline);
    this.#engine?.finish();
    await Promise.all([this.#engine?.settings.barrier?.leave('drop'), this.#site?.release(deadline)]);
    this.device.swapchains.delete(this);
    if (this.#window) {
      this.#window.swapchain = undefined;
      this.#window.stuck ||= !freed;
    }
  }

  async #freeNative(): Promise<boolean> {
    // This also lets a record() callback that closes the swapchain return before anything is freed.
    await this.#opening.catch(() => undefined);
    const ledger = this.#engine?.ledger;
    if (ledger?.latest && ledger.unpresented > 0) {
      await new Presentation(ledger, ledger.latest)
        .presented({ timeoutMs: LAST_FRAMES_MS })
        .catch(() => undefined);
    }
    await this.#engine?.settings.quitBarrier();
    return await request('closeSwapchain', this.#id);
  }
}
