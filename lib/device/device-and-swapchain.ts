// The public Device and Swapchain. Each names the other, so they share a file; their parts do the work.
import { warnOfWaiting, type BarrierEvent } from '../barrier/events';
import type { PixelFormat } from '../colour/formats';
import type { ColorSpace } from '../colour/spaces';
import type { DirectDisplay } from '../display/choose';
import type { DmaBuf } from '../drawing/dma-buf';
import { Frame } from '../drawing/frame';
import {
  createSharedImage,
  importImage,
  type GpuImage,
  type SharedImage,
  type SharedImageOptions,
} from '../drawing/images';
import { checkPresentTime, presentFrames } from '../drawing/present';
import { Shader, type DeviceParent } from '../drawing/shader';
import type { DeviceContext } from '../driver/context';
import { DMA_BUF_FORMATS, type DmaBufFormat } from '../driver/sharing';
import { closedError, hasCode, withCallerStack, type VulkanError } from '../errors';
import { limits } from '../limits';
import { request, setBusy, stopListening } from '../native/channel';
import type { Presentation } from '../presents/presentation';
import type { PresentResult } from '../presents/results';
import * as check from '../support/checks';
import { awaitFreed } from '../support/closing';
import { withDriverTimeout } from '../support/deadline';
import { followListeners } from '../support/listeners';
import { Resource } from '../support/resource';
import { warn } from '../support/text';
import { setImmediate } from '../support/timers';
import { checkWaitOptions, type WaitOptions } from '../support/waiters';
import { SwapchainLifetime } from '../swapchain/lifetime';
import type { Fallback, Mechanisms } from '../swapchain/mechanisms';
import {
  checkSwapchainOptions,
  type Pacing,
  type PresentMode,
  type SwapchainChanges,
  type SwapchainOptions,
  type RequestedSettings,
} from '../swapchain/options';
import type { Controller } from '../swapchain/controller';
import type { SurfaceKind } from '../window/platform';
import type { SurfaceTarget } from '../window/surface-target';
import { checkTarget, type Target } from '../window/target';
import type { OpenedDevice } from './choose';
import type { DeviceInbox, ValidationMessage } from './inbox';
import type { DeviceHandles, DeviceInfo } from './info';
import type { RejectedDevice } from './rejections';

/** The events of a {@link Device}. */
export interface DeviceEvents {
  /** The driver has lost the device. It fires once, and all that was pending is rejected. */
  lost: [error: VulkanError];
  /** With `validation: true`. A message that has no listener becomes a process warning. */
  validation: [message: ValidationMessage];
  /** Only on a device that was opened for a direct display: `listDirectDisplays()` has changed to this. A listener keeps the process alive. */
  displays: [displays: DirectDisplay[]];
}

// Children refer to their device, so a device is collected only together with all of them.
const forgotten = new FinalizationRegistry<() => Promise<boolean>>((closeNative) => {
  closeNative().catch(() => undefined);
});

const closerOf = (id: number, release: OpenedDevice['release']) => async (): Promise<boolean> => {
  try {
    return await request('closeDevice', id);
  } finally {
    await release?.();
    stopListening(id);
  }
};

/** An open Vulkan device with one queue. `openDevice` makes it. */
export class Device extends Resource<DeviceEvents> {
  /** What the device is, and which features are enabled. */
  readonly info: DeviceInfo;
  /** The better devices that were tried first, and why each could not be used. */
  readonly rejected: readonly RejectedDevice[];
  /** @internal */
  readonly swapchains = new Set<Swapchain>();
  /** @internal */
  readonly children: DeviceParent['children'] = new Set();
  /** @internal */
  readonly context: DeviceContext;
  readonly #handles: DeviceHandles;
  readonly #inbox: DeviceInbox;
  readonly #closeNative: () => Promise<boolean>;
  #loss: VulkanError | undefined;

  /** @internal */
  constructor({ context, info, handles, rejected, release }: OpenedDevice, inbox: DeviceInbox) {
    super();
    this.context = context;
    this.info = info;
    this.rejected = Object.freeze(rejected);
    this.#handles = Object.freeze(handles);
    this.#inbox = inbox;
    inbox.onLost = (loss) => {
      this.#lose(loss);
    };
    inbox.onDisplays = (displays) => {
      if (!this.closed) this.emitSoon('displays', displays);
    };
    if (context.claimDisplay)
      followListeners(this, (names) => {
        setBusy(this, !this.closed && names.includes('displays'));
      });
    this.#closeNative = closerOf(context.id, release);
    forgotten.register(this, this.#closeNative, this);
  }

  /** True once the `'lost'` event has fired. */
  get lost(): boolean {
    return this.#loss !== undefined;
  }

  /** The raw handles, for Vulkan code of your own. See {@link Frame.record}. */
  get handles(): DeviceHandles {
    this.assertUsable();
    return this.#handles;
  }

  /**
   * Starts presenting to a target. A window or a display takes one swapchain at a time. For a direct display, the
   * device must have been opened with such a target.
   */
  async createSwapchain(target: Target, options?: SwapchainOptions): Promise<Swapchain> {
    const checkedTarget = checkTarget(target, this.info.limits.imageSize);
    const requested = checkSwapchainOptions(options);
    this.assertUsable();
    if (this.swapchains.size >= limits.swapchainsPerDevice) {
      throw new RangeError(
        `A device can have at most ${limits.swapchainsPerDevice} swapchains. Close one, or open another device.`,
      );
    }
    return await new Swapchain(this, this.context).open(checkedTarget, requested);
  }

  /**
   * Compiles a fragment shader for {@link Frame.draw}. It may read `vec2` coordinates from 0 to 1 at
   * location 0, and push constants. Only its outline is checked: you vouch that the SPIR-V is valid.
   */
  async createShader(spirv: Uint8Array | Uint32Array): Promise<Shader> {
    return await withDriverTimeout(
      'compiling a shader',
      Shader.compile(this.context, this, spirv),
      (shader) => shader.close(),
    );
  }

  /** The DRM modifiers that {@link Device.importImage} takes for a format, to offer a producer. Empty where nothing can be imported. */
  modifiers(format: DmaBufFormat): bigint[] {
    return this.context.sharing
      .layoutsOf(check.oneOf(format, 'format', DMA_BUF_FORMATS))
      .map(({ modifier }) => modifier);
  }

  /** Takes a dma-buf for {@link Frame.drawImage}, with no copy. Import each of a producer's buffers once, and draw it again and again. */
  async importImage(source: DmaBuf): Promise<GpuImage> {
    return await withDriverTimeout('importing an image', importImage(this.context, this, source), (image) =>
      image.close(),
    );
  }

  /** Allocates an image for OpenGL, CUDA or another Vulkan device to draw into, and for {@link Frame.drawImage}. */
  async createSharedImage(options: SharedImageOptions): Promise<SharedImage> {
    return await withDriverTimeout(
      'making an image',
      createSharedImage(this.context, this, options),
      (image) => image.close(),
    );
  }

  /**
   * Presents frames of different swapchains in one `vkQueuePresentKHR`, with a result for each. A
   * frame in a barrier goes in a call of its own, so that holding it delays no other. So does one that waits for `atNs`,
   * which each display keeps by its own refreshes.
   */
  present(
    frames: readonly Frame[],
    options?: { ids?: readonly (bigint | number | undefined)[]; atNs?: bigint },
  ): Presentation[] {
    const { ids = [], atNs } = check.options(options, 'options', ['ids', 'atNs']);
    if (!Array.isArray(frames) || frames.length === 0)
      throw check.typeError('an array of frames', 'frames', frames);
    if (!Array.isArray(ids) || (options?.ids && ids.length !== frames.length))
      throw check.typeError(`an array of ${frames.length} ids`, 'ids', ids);
    const seen = new Set<object>();
    const checked = Array.from(frames as unknown[], (frame, index) => {
      if (!(frame instanceof Frame) || frame.owner.device !== this.context)
        throw check.typeError('a frame of this device', `frames[${index}]`, frame);
      if (seen.has(frame.owner))
        throw new TypeError(`Expected one frame per swapchain, but frames[${index}] is a second`);
      seen.add(frame.owner);
      return frame;
    });
    return presentFrames(checked, ids, false, check.optional(atNs, checkPresentTime));
  }

  /** @internal */
  assertUsable(): void {
    if (this.closed) throw closedError('device');
    if (this.#loss) throw withCallerStack(this.#loss);
  }

  /** @internal Starts the 'validation' events, once the caller has had the chance to listen. */
  startReporting(): void {
    setImmediate(() => {
      this.#inbox.forwardTo((message) => {
        if (this.listenerCount('validation') > 0) this.emitSoon('validation', message);
        else warn('VALIDATION', message.message);
      });
    });
  }

  #lose(loss: VulkanError): void {
    this.#loss = loss;
    this.emitSoon('lost', loss);
    for (const swapchain of this.swapchains) swapchain.fail(loss);
  }

  /** @internal */
  protected async free(deadline: number): Promise<void> {
    forgotten.unregister(this);
    setBusy(this, false);
    await Promise.all([...this.swapchains, ...this.children].map((child) => child.closeBy(deadline)));
    await awaitFreed('device', this.#closeNative(), deadline);
  }
}

/** The events of a {@link Swapchain}. */
export interface SwapchainEvents {
  /** Frames have a new size from now on. */
  resize: [size: { width: number; height: number }];
  /** Something has happened in the swapchain's barrier group. */
  barrier: [event: BarrierEvent];
  /** `mechanisms` has changed. Without a listener, a change for the worse becomes a process warning. */
  fallback: [fallback: Fallback];
}

/** Frames for one target. It outlives resizes, by making a new `VkSwapchainKHR` inside `acquire`. */
export class Swapchain extends Resource<SwapchainEvents> {
  /** The device that it was made on. */
  readonly device: Device;
  readonly #lifetime: SwapchainLifetime;
  // Set before a caller can have the swapchain.
  #controller!: Controller;
  #size = { width: 0, height: 0 };
  #windingDown = false;
  /** Those that come before the caller has had the chance to listen. */
  #earlyFallbacks: Fallback[] | undefined = [];

  /** @internal */
  constructor(device: Device, context: DeviceContext) {
    super();
    this.device = device;
    const assertOpen = (): void => {
      device.assertUsable();
      if (this.closed) throw closedError('swapchain');
    };
    this.#lifetime = new SwapchainLifetime(context, assertOpen, {
      sized: ({ width, height }) => {
        if (width === this.#size.width && height === this.#size.height) return;
        this.#size = { width, height };
        this.emitSoon('resize', { width, height });
      },
      fellBack: (fallback, recovered) => {
        if (recovered) this.emitSoon('fallback', fallback);
        else if (this.#earlyFallbacks) this.#earlyFallbacks.push(fallback);
        else this.#tellOf(fallback);
      },
      barrier: (event) => {
        if (event.type === 'waiting' && this.listenerCount('barrier') === 0) warnOfWaiting(event);
        else this.emitSoon('barrier', event);
      },
    });
  }

  /** In pixels, as of the last frame or `configure`. 0 while the target has no area. */
  get width(): number {
    return this.#size.width;
  }

  /** In pixels, as of the last frame or `configure`. 0 while the target has no area. */
  get height(): number {
    return this.#size.height;
  }

  /** The layout of its frames. */
  get format(): PixelFormat {
    return this.#controller.swapchain.colouring.current.format;
  }

  /** The colour space in use. */
  get colorSpace(): ColorSpace {
    return this.#controller.swapchain.colouring.current.space;
  }

  /** All the colour spaces that the surface has. */
  get colorSpaces(): readonly ColorSpace[] {
    return this.#controller.swapchain.colouring.spaces;
  }

  /** Its frames' bits for each colour. 16 is half floats. */
  get bitDepth(): number {
    return this.#controller.swapchain.colouring.current.depth;
  }

  /** The kind of surface that it presents to. */
  get surface(): SurfaceKind {
    return this.#controller.target.kind;
  }

  /** The mode in use. */
  get presentMode(): PresentMode {
    return this.#controller.swapchain.recipe.mode;
  }

  /** All the modes that the surface has. */
  get presentModes(): readonly PresentMode[] {
    return this.#controller.surface.modes;
  }

  /** How many images the driver made. */
  get imageCount(): number {
    return this.#controller.swapchain.report?.imageCount ?? 0;
  }

  /** How many presents may be outstanding before `acquire` waits. */
  get maxFrameLatency(): number {
    return this.#controller.acquirer.maxFrameLatency;
  }

  /** When `acquire` ends. */
  get pacing(): Pacing {
    return this.#controller.timing.pacing;
  }

  /** The most frames that `acquire` gives in a second. */
  get maxFrameRate(): number {
    return this.#controller.timing.maxFrameRate;
  }

  /** The display's refresh period, as reported with its frames or else measured between them. Null until then. */
  get refreshNs(): bigint | null {
    const { period } = this.#controller.timing;
    return period > 0 ? BigInt(Math.round(period)) : null;
  }

  /** What it really uses for ids, waits, fences, the barrier and timed frames. */
  get mechanisms(): Mechanisms {
    return this.#controller.settings.mechanisms;
  }

  /** Its name in `'barrier'` events, or null outside a barrier. */
  get barrierMember(): string | null {
    return this.#controller.settings.barrier?.member ?? null;
  }

  /** The next frame, once `maxFrameLatency`, `pacing` and `maxFrameRate` allow one. A timeout rejects with `ERR_VK_TIMEOUT`. */
  async acquire(options?: WaitOptions): Promise<Frame> {
    return await this.#acquire(options);
  }

  /**
   * Frames without end, paced by the display, until the swapchain or its window closes. One that the
   * loop's body does not present is discarded. An abort throws the signal's reason.
   */
  frames(options?: { signal?: AbortSignal }): AsyncGenerator<Frame, void, undefined> {
    check.options(options, 'options', ['signal']);
    checkWaitOptions(options?.signal?.aborted ? undefined : options);
    this.#controller.assertUsable();
    return this.#generate(options);
  }

  /** Settles once a present with this id, or a higher one, is presented. The id may be past, skipped or still to come. */
  async waitForPresent(id: bigint | number, options?: WaitOptions): Promise<PresentResult> {
    const checkedId = check.uint64(id, 'id', 1n);
    const checked = checkWaitOptions(options);
    this.#controller.assertUsable();
    return await this.#controller.tracker.ids.wait(checkedId, checked);
  }

  /** Changes settings. The swapchain is recreated only if it has to be, and ids keep rising. */
  async configure(changes: SwapchainChanges): Promise<void> {
    await this.#controller.settings.apply(checkSwapchainOptions(changes, this.device.info.limits.imageSize));
  }

  /** Switches a direct display off or on. While it is off, `acquire` waits, and a frame that was held is `'out-of-date'`. */
  async setDisplayPower(on: boolean): Promise<void> {
    check.boolean(on, 'on');
    this.#controller.assertUsable();
    await this.#controller.power.set(on);
  }

  /** @internal */
  async open(target: Target, requested: RequestedSettings): Promise<this> {
    this.#lifetime.claim(target, this);
    this.device.swapchains.add(this);
    try {
      this.#controller = await this.#lifetime.open(target);
      await this.#controller.settings.apply(requested);
      this.#controller.settings.tellOfRefusal();
      setImmediate(() => {
        const early = this.#earlyFallbacks ?? [];
        this.#earlyFallbacks = undefined;
        for (const fallback of early) this.#tellOf(fallback);
      });
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** @internal */
  usableTarget(): SurfaceTarget {
    this.#controller.assertUsable();
    return this.#controller.target;
  }

  /** @internal The driver's own answer, with nothing of the library's in between. All presents must have ended. */
  askDriverToWait(id: bigint, timeoutMs: number): Promise<number> {
    return request('askDriverToWait', this.#controller.id, id, timeoutMs);
  }

  /** @internal */
  fail(error: VulkanError): void {
    this.#lifetime.controller?.lost(error);
  }

  /** @internal Ends `frames()` and lets the frame in hand be finished, so that a click on Close throws nothing. */
  async windDown(): Promise<void> {
    this.#windingDown = true;
    await this.#lifetime.controller?.windDown();
  }

  #tellOf(fallback: Fallback): void {
    if (this.listenerCount('fallback') > 0) this.emitSoon('fallback', fallback);
    else warn('FALLBACK', `${fallback.reason}, so the swapchain fell back to '${fallback.to}'.`);
  }

  /** Not async, which spares `frames()` a promise for each frame. */
  #acquire(options: WaitOptions | undefined): Promise<Frame> {
    const checked = checkWaitOptions(options);
    this.#controller.assertUsable();
    return this.#controller.acquirer.acquire(checked);
  }

  async *#generate(options: WaitOptions | undefined): AsyncGenerator<Frame, void, undefined> {
    while (!this.#windingDown) {
      let frame: Frame;
      try {
        frame = await this.#acquire(options);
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

  /** @internal */
  protected async free(deadline: number): Promise<void> {
    await this.#lifetime.free(deadline);
    this.device.swapchains.delete(this);
  }
}
