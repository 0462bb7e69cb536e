import { closedError, errorFromResult, VulkanError, withCallerStack } from '../errors';
import { limits } from '../limits';
import { request, stopListening } from '../native/channel';
import { VkResult } from '../native/vulkan';
import * as check from '../support/checks';
import { awaitFreed } from '../support/closing';
import { patiently } from '../support/patience';
import { Resource } from '../support/resource';
import { Frame } from '../swapchain/frame';
import { checkSwapchainOptions, type SwapchainOptions } from '../swapchain/options';
import { presentFrames } from '../swapchain/present';
import type { Presentation } from '../swapchain/presentation';
import { Swapchain } from '../swapchain/swapchain';
import { checkTarget, type Target } from '../window/target';
import type { Feature } from './features';
import type { DeviceInbox, ValidationMessage } from './inbox';
import type { DeviceInfo } from './info';
import { Shader } from './shader';

/** The raw Vulkan handles of a device, for use with an FFI. They are valid until it closes. */
export interface DeviceHandles {
  readonly instance: bigint;
  readonly physicalDevice: bigint;
  readonly device: bigint;
  /** The family of the one queue. That queue belongs to the library, so its handle is not given. */
  readonly queueFamilyIndex: number;
  /** The address of `vkGetInstanceProcAddr`. */
  readonly getInstanceProcAddr: bigint;
  /** The address of `vkGetDeviceProcAddr`. */
  readonly getDeviceProcAddr: bigint;
}

/** The events of a {@link Device}. */
export interface DeviceEvents {
  /** The driver has lost the device. It fires once, and all that was pending is rejected. */
  lost: [error: VulkanError];
  /** With `validation: true`. A message that has no listener becomes a process warning. */
  validation: [message: ValidationMessage];
}

/** @internal */
export interface DeviceSetup {
  id: number;
  features: readonly Feature[];
  extensions: readonly string[];
  required: readonly Feature[];
  apiVersion: number;
}

// Children refer to their device, so a device is collected only together with all of them.
const forgotten = new FinalizationRegistry<number>((id) => {
  stopListening(id);
  request('closeDevice', id).catch(() => undefined);
});

/** An open Vulkan device with one queue. `openDevice` makes it. */
export class Device extends Resource<DeviceEvents> {
  /** What the device is, and which features are enabled. */
  readonly info: DeviceInfo;
  /** @internal */
  readonly setup: DeviceSetup;
  /** @internal */
  readonly swapchains = new Set<Swapchain>();
  /** @internal */
  readonly shaders = new Set<Shader>();
  readonly #handles: DeviceHandles;
  readonly #inbox: DeviceInbox;
  #loss: VulkanError | undefined;

  /** @internal */
  constructor(setup: DeviceSetup, info: DeviceInfo, handles: DeviceHandles, inbox: DeviceInbox) {
    super();
    this.setup = setup;
    this.info = info;
    this.#handles = Object.freeze(handles);
    this.#inbox = inbox;
    inbox.onLost = () => {
      this.#lose();
    };
    forgotten.register(this, setup.id, this);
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

  /** Starts presenting to a window or a headless surface. A window takes one swapchain at a time. */
  async createSwapchain(target: Target, options?: SwapchainOptions): Promise<Swapchain> {
    const checkedTarget = checkTarget(target, this.info.limits.imageSize);
    const wish = checkSwapchainOptions(options);
    this.assertUsable();
    if (this.swapchains.size >= limits.swapchainsPerDevice) {
      throw new RangeError(
        `A device can have at most ${limits.swapchainsPerDevice} swapchains. Close one, or open another device.`,
      );
    }
    return await new Swapchain(this).open(checkedTarget, wish);
  }

  /**
   * Compiles a fragment shader for {@link Frame.draw}. It may read `vec2` coordinates from 0 to 1 at
   * location 0, and push constants. Only its outline is checked: you vouch that the SPIR-V is valid.
   */
  async createShader(spirv: Uint8Array | Uint32Array): Promise<Shader> {
    return await patiently('compiling a shader', Shader.compile(this, spirv), (shader) => shader.close());
  }

  /**
   * Presents frames of different swapchains in one `vkQueuePresentKHR`, with a result for each. A
   * frame in a barrier goes in a call of its own, so that holding it delays no other.
   */
  present(
    frames: readonly Frame[],
    options?: { ids?: readonly (bigint | number | undefined)[] },
  ): Presentation[] {
    const { ids = [] } = check.options(options, 'options', ['ids']);
    if (!Array.isArray(frames) || frames.length === 0)
      throw check.typeError('an array of frames', 'frames', frames);
    if (!Array.isArray(ids) || (options?.ids && ids.length !== frames.length))
      throw check.typeError(`an array of ${frames.length} ids`, 'ids', ids);
    const seen = new Set<object>();
    const checked = Array.from(frames as unknown[], (frame, index) => {
      if (!(frame instanceof Frame) || frame.engine.device !== this)
        throw check.typeError('a frame of this device', `frames[${index}]`, frame);
      if (seen.has(frame.engine))
        throw new TypeError(`Expected one frame per swapchain, but frames[${index}] is a second`);
      seen.add(frame.engine);
      return frame;
    });
    return presentFrames(checked, ids, false);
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
        else process.emitWarning(message.message, { code: 'VKPRESENT_VALIDATION' });
      });
    });
  }

  #lose(): void {
    const loss = (this.#loss = errorFromResult(VkResult.ERROR_DEVICE_LOST, 'A Vulkan call'));
    this.emitSoon('lost', loss);
    for (const swapchain of this.swapchains) swapchain.fail(loss);
  }

  /** @internal */
  protected async free(deadline: number): Promise<void> {
    forgotten.unregister(this);
    await Promise.all([...this.swapchains, ...this.shaders].map((child) => child.closeBy(deadline)));
    await awaitFreed('device', request('closeDevice', this.setup.id), deadline);
    stopListening(this.setup.id);
  }
}
