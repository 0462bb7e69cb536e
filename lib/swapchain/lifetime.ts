import type { DeviceContext } from '../driver/context';
import { VulkanError } from '../errors';
import { newId, request } from '../native/channel';
import { awaitFreed } from '../support/closing';
import { withDriverTimeout } from '../support/deadline';
import { SurfaceTarget } from '../window/surface-target';
import type { Target } from '../window/target';
import { Window, type WindowUser } from '../window/window';
import { Controller, type ControllerEvents } from './controller';
import { openSurface } from './surface';

/** Opens all that a Swapchain stands on, and frees as much of it as was opened. */
export class SwapchainLifetime {
  /** Set once `open` has got far enough. */
  controller: Controller | undefined;
  readonly #id = newId();
  #window: Window | undefined;
  #target: SurfaceTarget | undefined;
  #opening: Promise<unknown> = Promise.resolve();
  #closing = false;

  /** `assertOpen` throws once the swapchain, or its device, is closed or lost. */
  constructor(
    private readonly device: DeviceContext,
    private readonly assertOpen: () => void,
    private readonly events: ControllerEvents,
  ) {}

  /** A window of ours takes one swapchain, and closes it before itself. */
  claim(target: Target, user: WindowUser): void {
    if (!(target instanceof Window)) return;
    target.usableId();
    if (target.swapchain)
      throw new VulkanError(
        'ERR_VK_INVALID_STATE',
        'This window has a swapchain already. Close that first, or configure it.',
      );
    (this.#window = target).swapchain = user;
  }

  open(target: Target): Promise<Controller> {
    const opening = this.#open(target);
    this.#opening = opening;
    return withDriverTimeout('making a surface', opening);
  }

  async free(deadline: number): Promise<void> {
    this.#closing = true;
    this.controller?.shut();
    const inputs = [...(this.#target?.inputs ?? [])].map((input) => input.closeBy(deadline));
    // A display is not another swapchain's for as long as this one has flips queued.
    const freeing = this.#freeNative().finally(() => this.#target?.output?.release());
    const freed = await awaitFreed('swapchain', freeing, deadline);
    await Promise.all([this.controller?.finish(), this.#target?.release(deadline), ...inputs]);
    if (!this.#window) return;
    this.#window.swapchain = undefined;
    this.#window.stuck ||= !freed;
  }

  async #open(given: Target): Promise<Controller> {
    const target = (this.#target = await SurfaceTarget.open(given, this.device.claimDisplay));
    // Closing may have given up waiting for this.
    if (this.#closing) await target.release();
    this.assertOpen();
    const surface = await openSurface(this.device, this.#id, target);
    this.controller = new Controller(this.#id, this.device, target, surface, this.events);
    this.assertOpen();
    return this.controller;
  }

  async #freeNative(): Promise<boolean> {
    // This also lets a record() callback that closes the swapchain return before anything is freed.
    await this.#opening.catch(() => undefined);
    await this.controller?.drain();
    return await request('closeSwapchain', this.#id);
  }
}
