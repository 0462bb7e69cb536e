import { Barrier, planBarrier, type BarrierPlan } from '../barrier/barrier';
import type { BarrierEvent } from '../barrier/events';
import { toBits } from '../device/features';
import { hasCode, type VulkanError } from '../errors';
import { call } from '../native/channel';
import { patiently } from '../support/patience';
import type { ChainSettings } from './chain';
import type { Engine } from './engine';
import { chooseMechanisms, WAIT_FEATURES, type MechanismChoice, type Mechanisms } from './mechanisms';
import type { SwapchainWish } from './options';
import { choosePresentMode } from './surface';

export interface SettingsOwner {
  barrierFailed(error: VulkanError): void;
  barrierEvent(event: BarrierEvent): void;
}

/** What a swapchain is set to use, its barrier included, and the changing of that, one call at a time. */
export class Settings {
  barrier: Barrier | undefined;
  /** Set from when the barrier fails until it is left. */
  barrierFailure: VulkanError | undefined;
  #choice: MechanismChoice;
  #lastTurn: Promise<unknown> = Promise.resolve();
  readonly #interrupts = new Set<() => void>();

  constructor(
    private readonly engine: Engine,
    private readonly owner: SettingsOwner,
  ) {
    const { surface, device, site } = engine;
    const hasFeedback = site.native?.report.hasFeedback ?? false;
    this.#choice = chooseMechanisms(surface.features, device.setup.extensions, hasFeedback);
  }

  get mechanisms(): Mechanisms {
    return Object.freeze({ ...this.#choice.mechanisms, barrier: this.barrier?.mechanism ?? null });
  }

  get hasPresentFences(): boolean {
    return this.#choice.mechanisms.fence !== 'reacquire';
  }

  /** Frames can share a vkQueuePresentKHR when their swapchains have the same key. */
  get batchKey(): number {
    return this.barrier ? -this.engine.id : toBits(this.#choice.features);
  }

  /** Applies checked options, after those of earlier calls. */
  async apply(wish: SwapchainWish): Promise<void> {
    const { engine } = this;
    engine.assertUsable(true);
    // Leaving does not wait its turn, since an earlier call may be waiting for a held present.
    const leaving = wish.barrier === false ? this.#leaveBarrier() : undefined;
    const turn = Promise.all([this.#lastTurn, leaving]).then(async () => {
      engine.assertUsable(wish.barrier !== undefined);
      await this.#change(wish);
    });
    this.#lastTurn = turn.catch(() => undefined);
    const done = new Promise<void>((resolve, reject) => {
      this.#interrupts.add(resolve);
      void turn.then(resolve, reject).finally(() => this.#interrupts.delete(resolve));
    });
    await patiently('configuring a swapchain', done);
    engine.assertUsable();
  }

  /** Cuts short each `apply` that is under way, when the swapchain fails or closes. */
  interrupt(): void {
    for (const interrupt of this.#interrupts) interrupt();
  }

  /** From the next rebuild on, neither the driver nor the compositor is waited for. */
  giveUpWaiting(): void {
    const { chain, surface, device } = this.engine;
    const left = surface.features.filter((feature) => !WAIT_FEATURES.includes(feature));
    this.#choice = chooseMechanisms(left, device.setup.extensions, false);
    this.#settle(chain.settings, chain.inHardwareBarrier);
    // The compositor's feedback is no feature, so giving it up alone would change nothing.
    chain.stale = true;
  }

  /** While closing. The driver may hold a member's presents, and so their fences, until it has left. */
  async quitBarrier(): Promise<void> {
    const { chain, failure } = this.engine;
    void this.barrier?.leave('drop');
    if (!chain.inHardwareBarrier || failure) return;
    this.#settle(chain.settings, false);
    await chain.rebuild().catch(() => undefined);
  }

  /** If it throws, only the size and a barrier that was left have changed. */
  async #change(wish: SwapchainWish): Promise<void> {
    const { engine } = this;
    const { chain, site, surface, supply } = engine;
    const before = chain.settings;
    const mode = wish.presentModes ? choosePresentMode(wish.presentModes, surface) : before.mode;
    const plan = wish.barrier
      ? planBarrier(wish.barrier, surface.features, engine.device.setup.required)
      : undefined;
    const rejoin =
      wish.barrier !== undefined && !(plan && this.barrier?.follows(plan) && !this.barrierFailure);
    const hardware = rejoin ? plan?.mechanism === 'hardware' : chain.inHardwareBarrier;

    if (wish.width !== undefined || wish.height !== undefined) {
      await site.resize({ width: wish.width ?? site.size.width, height: wish.height ?? site.size.height });
      chain.noteSize();
    }
    if (rejoin) await this.#leaveBarrier();
    try {
      engine.assertUsable(true);
      this.#settle({ mode, imageCount: wish.imageCount ?? before.imageCount }, hardware);
      // A hardware member is made before it is announced, so that `members` counts real ones.
      if (chain.stale) await supply.rebuild();
      if (rejoin && plan) await this.#joinBarrier(plan);
      supply.maxFrameLatency = wish.maxFrameLatency ?? supply.maxFrameLatency;
    } catch (error) {
      this.#settle(before, hardware && !rejoin);
      if (hasCode(error, 'ERR_VK_SURFACE_LOST')) engine.lost(error);
      // A swapchain that was refused must not stay in the driver's barrier, holding the others.
      if (hardware && rejoin && !engine.closed) await supply.rebuild().catch(() => undefined);
      throw error;
    } finally {
      supply.pump();
    }
  }

  #settle({ mode, imageCount }: Omit<ChainSettings, 'features'>, hardwareBarrier: boolean): void {
    const { features } = this.#choice;
    this.engine.chain.change({
      mode,
      imageCount,
      features: hardwareBarrier ? [...features, 'presentBarrier'] : features,
    });
  }

  async #joinBarrier(plan: BarrierPlan): Promise<void> {
    this.engine.assertUsable(true);
    const barrier = (this.barrier = new Barrier(this.engine.id, plan, (event) => {
      if (event.type === 'failed' && this.barrier === barrier)
        this.owner.barrierFailed((this.barrierFailure = event.error));
      this.owner.barrierEvent(event);
    }));
    try {
      await barrier.joined;
    } catch (error) {
      await this.#leaveBarrier();
      this.engine.assertUsable();
      throw error;
    }
  }

  /** Lets the held presents go. */
  async #leaveBarrier(): Promise<void> {
    const { barrier } = this;
    this.barrier = this.barrierFailure = undefined;
    if (barrier && !this.engine.closed) call('removeGate', this.engine.id);
    await barrier?.leave('pass');
  }
}
