import { Barrier, planBarrier, type BarrierPlan } from '../barrier/barrier';
import type { BarrierEvent } from '../barrier/events';
import type { Device } from '../device/device';
import { toBits, type Feature } from '../device/features';
import { closedError, errorFromResult, hasCode, VulkanError, withCallerStack } from '../errors';
import { call, listen, setBusy, stopListening, type Listener } from '../native/channel';
import { EventKind, type NativeEvent } from '../native/events';
import { VkResult } from '../native/vulkan';
import type { WindowWatcher } from '../window/native-window';
import type { Site } from '../window/site';
import { Chain, type ChainSettings } from './chain';
import { Frame } from './frame';
import { Ledger } from './ledger';
import { chooseMechanisms, type MechanismChoice, type Mechanisms } from './mechanisms';
import type { SwapchainWish } from './options';
import { Supply } from './supply';
import { choosePresentMode, type SurfaceAbilities } from './surface';
import type { Fallback } from './swapchain';

export interface EngineEvents {
  resized(): void;
  fellBack(fallback: Fallback): void;
  barrier(event: BarrierEvent): void;
}

const WAIT_FEATURES: readonly Feature[] = ['presentWait', 'presentWait2'];

/** The working parts of a Swapchain, tied together: it routes the addon's events, and applies settings and failures. */
export class Engine implements Listener, WindowWatcher {
  readonly chain: Chain;
  readonly ledger: Ledger;
  readonly supply: Supply;
  barrier: Barrier | undefined;
  closed = false;
  /** Called when the last held frame is presented or discarded. */
  onNoneHeld: (() => void) | undefined;
  /** Cuts short each `configure` that is under way, when the swapchain fails or closes. */
  readonly interrupts = new Set<() => void>();
  #choice: MechanismChoice;
  #failure: VulkanError | undefined;
  #barrierFailure: VulkanError | undefined;
  #busy = false;

  constructor(
    readonly id: number,
    readonly device: Device,
    readonly site: Site,
    readonly surface: SurfaceAbilities,
    private readonly events: EngineEvents,
  ) {
    this.#choice = chooseMechanisms(
      surface.features,
      device.setup.extensions,
      site.native?.report.hasFeedback ?? false,
    );
    this.chain = new Chain(id, site, surface.format, {
      mode: 'fifo',
      imageCount: 0,
      features: this.#choice.features,
    });
    const waitersChanged = (): void => {
      this.#updateBusy();
    };
    this.ledger = new Ledger({
      waitersChanged,
      troubled: (generation, result) => {
        this.#onTrouble(generation, result);
      },
      wantRelease: (serial) => {
        if (this.#choice.mechanisms.fence === 'reacquire' && !this.closed) call('wantRelease', id, serial);
      },
    });
    this.supply = new Supply(id, this.chain, this.ledger, {
      waitersChanged,
      makeFrame: (slot) => new Frame(this, slot),
      rebuilt: () => {
        events.resized();
      },
      fail: (error) => {
        this.lost(error);
      },
    });
    listen(id, this);
    site.native?.watchers.add(this);
  }

  get mechanisms(): Mechanisms {
    return Object.freeze({ ...this.#choice.mechanisms, barrier: this.barrier?.mechanism ?? null });
  }

  /** Frames can share a vkQueuePresentKHR when their swapchains have the same key. */
  get batchKey(): number {
    return this.barrier ? -this.id : toBits(this.#choice.features);
  }

  assertUsable(despiteBarrier = false): void {
    const failure = this.#failure ?? (despiteBarrier ? undefined : this.#barrierFailure);
    // A window that is lost closes its swapchain, and the loss is what the caller needs to hear.
    if (this.closed && !this.site.native?.loss) throw closedError('swapchain');
    if (failure ?? this.site.native?.loss) throw withCallerStack(failure ?? this.site.native?.loss);
  }

  /** Applies checked settings. Calls must not overlap. If it throws, only the size and a barrier that was left have changed. */
  async configure(wish: SwapchainWish): Promise<void> {
    const { chain, site } = this;
    const before = chain.settings;
    const mode = wish.presentModes ? choosePresentMode(wish.presentModes, this.surface) : before.mode;
    const plan = wish.barrier
      ? planBarrier(wish.barrier, this.surface.features, this.device.setup.required)
      : undefined;
    const rejoin =
      wish.barrier !== undefined && !(plan && this.barrier?.follows(plan) && !this.#barrierFailure);

    if (wish.width !== undefined || wish.height !== undefined) {
      await site.resize({ width: wish.width ?? site.size.width, height: wish.height ?? site.size.height });
      chain.noteSize();
    }
    if (rejoin) await this.leaveBarrier();
    const hardware = rejoin ? plan?.mechanism === 'hardware' : before.features.includes('presentBarrier');
    try {
      this.assertUsable(true);
      this.#settle({ mode, imageCount: wish.imageCount ?? before.imageCount }, hardware);
      // A hardware member is made before it is announced, so that `members` counts real ones.
      if (chain.stale) await this.supply.rebuild();
      if (rejoin && plan) await this.#joinBarrier(plan);
      this.supply.maxFrameLatency = wish.maxFrameLatency ?? this.supply.maxFrameLatency;
    } catch (error) {
      this.#settle(before, hardware && !rejoin);
      if (hasCode(error, 'ERR_VK_SURFACE_LOST')) this.lost(error);
      // A swapchain that was refused must not stay in the driver's barrier, holding the others.
      if (hardware && rejoin && !this.closed) await this.supply.rebuild().catch(() => undefined);
      throw error;
    } finally {
      this.supply.pump();
    }
  }

  onEvent(event: NativeEvent): void {
    if (event.kind === EventKind.Acquired) this.supply.onAcquired(event);
    else if (event.kind === EventKind.WaitFellBack) this.#onWaitFellBack();
    else this.ledger.onEvent(event);
    this.supply.pump();
    this.#updateBusy();
  }

  onLetGo(): void {
    if (--this.supply.held === 0) this.onNoneHeld?.();
    this.#updateBusy();
  }

  resized(): void {
    this.chain.noteSize();
    this.supply.pump();
  }

  /** The swapchain can never present again. */
  lost(error: VulkanError): void {
    if (this.#failure) return;
    this.#failure = error;
    this.#end(error);
    this.ledger.abandon(error, false);
    // The rest of the group must not wait for a member that has nothing more to show.
    void this.barrier?.leave('drop');
    this.#updateBusy();
  }

  /** The first step of closing: from here on every call is refused. */
  shut(): void {
    this.closed = true;
    this.#end(closedError('swapchain'));
  }

  /** While closing. The driver may hold a member's presents, and so their fences, until it has left. */
  async quitBarrier(): Promise<void> {
    void this.barrier?.leave('drop');
    if (!this.chain.settings.features.includes('presentBarrier') || this.#failure) return;
    this.#settle(this.chain.settings, false);
    await this.chain.rebuild().catch(() => undefined);
  }

  /** The last step of closing, when no more events will come. */
  finish(): void {
    stopListening(this.id);
    this.site.native?.watchers.delete(this);
    this.ledger.abandon(closedError('swapchain'), true);
    this.#updateBusy();
  }

  #end(error: VulkanError): void {
    this.supply.rejectAll(error, true);
    for (const interrupt of this.interrupts) interrupt();
  }

  #settle({ mode, imageCount }: Omit<ChainSettings, 'features'>, hardwareBarrier: boolean): void {
    const { chain } = this;
    const before = chain.settings;
    if (
      imageCount !== before.imageCount ||
      hardwareBarrier !== before.features.includes('presentBarrier') ||
      !chain.canChangeTo(mode)
    )
      chain.stale = true;
    chain.settings = {
      mode,
      imageCount,
      features: [...this.#choice.features, ...(hardwareBarrier ? (['presentBarrier'] as const) : [])],
    };
  }

  async #joinBarrier(plan: BarrierPlan): Promise<void> {
    this.assertUsable(true);
    const barrier = (this.barrier = new Barrier(this.id, plan, (event) => {
      if (event.type === 'failed' && this.barrier === barrier) {
        this.#barrierFailure = event.error;
        this.supply.rejectAll(event.error, false);
        this.ledger.abandon(event.error, false);
        this.chain.stale = true;
        this.#updateBusy();
      }
      this.events.barrier(event);
    }));
    try {
      await barrier.joined;
    } catch (error) {
      await this.leaveBarrier();
      this.assertUsable();
      throw error;
    }
  }

  /** Lets the held presents go. */
  async leaveBarrier(): Promise<void> {
    const { barrier } = this;
    this.barrier = this.#barrierFailure = undefined;
    if (barrier && !this.closed) call('removeGate', this.id);
    await barrier?.leave('pass');
  }

  #onTrouble(generation: number, result: number): void {
    if (result === VkResult.ERROR_SURFACE_LOST_KHR) this.lost(errorFromResult(result, 'Presenting'));
    else if (generation !== this.chain.generation) return;
    else if (result === VkResult.SUBOPTIMAL_KHR) this.chain.noteSuboptimal();
    else this.chain.stale = true;
  }

  #onWaitFellBack(): void {
    const from = this.#choice.mechanisms.wait;
    const reason = `${from} never reported a present on this display`;
    if (this.device.setup.required.some((feature) => WAIT_FEATURES.includes(feature))) {
      this.lost(
        new VulkanError(
          'ERR_VK_UNSUPPORTED',
          `${reason}, and it was required. Take it out of \`require\` to get the fallback.`,
        ),
      );
      return;
    }
    const left = this.surface.features.filter((feature) => !WAIT_FEATURES.includes(feature));
    this.#choice = chooseMechanisms(left, this.device.setup.extensions, false);
    this.#settle(this.chain.settings, this.chain.settings.features.includes('presentBarrier'));
    this.chain.stale = true;
    this.events.fellBack({ job: 'wait', from, to: this.#choice.mechanisms.wait, reason });
  }

  #updateBusy(): void {
    const busy = this.supply.acquirers.size > 0 || this.ledger.busy;
    if (busy !== this.#busy) setBusy(this, (this.#busy = busy));
  }
}
