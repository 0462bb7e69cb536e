import { Barrier } from '../barrier/barrier';
import type { BarrierEvent } from '../barrier/events';
import { BarrierFailover, type FailoverSettings } from './barrier-failover';
import { planBarrier, type BarrierPlan } from '../barrier/plan';
import type { DeviceContext } from '../driver/context';
import { toBits } from '../driver/features';
import { hasCode, VulkanError } from '../errors';
import { call } from '../native/channel';
import type { EventOf } from '../native/events';
import { withDriverTimeout } from '../support/deadline';
import { warn } from '../support/text';
import type { SurfaceTarget } from '../window/surface-target';
import type { Acquirer } from './acquirer';
import {
  chooseMechanisms,
  WAIT_FEATURES,
  type Fallback,
  type MechanismChoice,
  type Mechanisms,
} from './mechanisms';
import type { NativeSwapchain, SwapchainRecipe } from './native-swapchain';
import { isFifo, type RequestedSettings } from './options';
import { choosePresentMode, type SurfaceAbilities } from './surface';
import type { Timing } from './timing';

export interface SettingsOwner {
  readonly id: number;
  readonly closed: boolean;
  readonly lastSerial: number;
  assertUsable(despiteBarrier?: boolean): void;
  lost(error: VulkanError): void;
  barrierFailed(error: VulkanError): void;
  barrierEvent(event: BarrierEvent): void;
  /** `recovered` is for a return to a better mechanism. */
  fellBack(fallback: Fallback, recovered?: boolean): void;
}

/** What a swapchain is set to use, its barrier included, and the changing of that, one call at a time. */
export class Settings implements FailoverSettings {
  readonly failover: BarrierFailover;
  barrier: Barrier | undefined;
  /** Set from when the barrier fails until it is left. */
  barrierFailure: VulkanError | undefined;
  readonly #choice: MechanismChoice;
  /** The wait in use, which is not the chosen one while that does not work. */
  #wait: Mechanisms['wait'];
  #lastTurn: Promise<unknown> = Promise.resolve();
  readonly #interrupts = new Set<() => void>();

  constructor(
    private readonly device: DeviceContext,
    private readonly target: SurfaceTarget,
    private readonly surface: SurfaceAbilities,
    private readonly swapchain: NativeSwapchain,
    private readonly acquirer: Acquirer,
    private readonly timing: Timing,
    private readonly owner: SettingsOwner,
  ) {
    this.#choice = chooseMechanisms(surface, device.extensions);
    this.#wait = this.#choice.mechanisms.wait;
    this.failover = new BarrierFailover(this, swapchain, acquirer, (reason) => {
      owner.fellBack({ job: 'barrier', from: 'VK_NV_present_barrier', to: 'software', reason });
    });
  }

  get mechanisms(): Mechanisms {
    const schedule = this.driverSchedules ? 'VK_EXT_present_timing' : 'timer';
    return Object.freeze({
      ...this.#choice.mechanisms,
      wait: this.#wait,
      barrier: this.barrier?.mechanism ?? null,
      schedule,
    });
  }

  /** A target time needs FIFO. In the software barrier, it would hold one member and not its group. */
  get driverSchedules(): boolean {
    return (
      this.#choice.mechanisms.schedule !== 'timer' &&
      this.#wait !== 'queue' &&
      isFifo(this.swapchain.recipe.mode) &&
      this.barrier?.mechanism !== 'software'
    );
  }

  get hasPresentFences(): boolean {
    return this.#choice.mechanisms.fence !== 'reacquire';
  }

  /** Frames can share a vkQueuePresentKHR when their swapchains have the same key. */
  get batchKey(): number {
    return this.barrier ? -this.owner.id : toBits(this.#choice.features);
  }

  /** Applies checked options, after those of earlier calls. */
  async apply(requested: RequestedSettings): Promise<void> {
    this.owner.assertUsable(true);
    // Leaving does not wait its turn, since an earlier call may be waiting for a held present.
    const leaving = requested.barrier === false ? this.#leaveBarrier() : undefined;
    const turn = this.#inTurn(leaving, async () => {
      this.owner.assertUsable(requested.barrier !== undefined);
      const { barrier } = requested;
      const plan = barrier && planBarrier(barrier, this.surface.features, this.device.required, this.target);
      await this.#change(requested, plan).catch((error: unknown) =>
        this.failover.retry(error, plan === false ? undefined : (plan ?? this.barrier?.plan), (software) =>
          this.#change(requested, software),
        ),
      );
    });
    const done = new Promise<void>((resolve, reject) => {
      this.#interrupts.add(resolve);
      void turn.then(resolve, reject).finally(() => this.#interrupts.delete(resolve));
    });
    await withDriverTimeout('configuring a swapchain', done);
    this.owner.assertUsable();
  }

  /** Cuts short each `apply` that is under way, when the swapchain fails or closes. */
  interrupt(): void {
    for (const interrupt of this.#interrupts) interrupt();
  }

  onWaitChanged({ driverWorks, compositorWorks }: EventOf<'WaitChanged'>): void {
    const [from, best] = [this.#wait, this.#choice.mechanisms.wait];
    const withoutDriver = compositorWorks && this.surface.hasFeedback ? 'wayland-feedback' : 'queue';
    const to = driverWorks && compositorWorks ? best : withoutDriver;
    if (to === from) return;
    const reason =
      to === best ? `${to} reports presents again` : `${from} does not report presents on this display`;
    if (this.device.required.some((feature) => WAIT_FEATURES.includes(feature))) {
      const advice = 'Take it out of `require` to get the fallback.';
      this.owner.lost(new VulkanError('ERR_VK_UNSUPPORTED', `${reason}, and it was required. ${advice}`));
      return;
    }
    this.#wait = to;
    this.owner.fellBack({ job: 'wait', from, to, reason }, to === best);
  }

  /** Names the fallbacks that it has because the driver refused swapchains until features were given up. */
  tellOfRefusal(): void {
    const { refused = [], extensions } = this.device;
    if (refused.length === 0) return;
    const reason = `The driver refused swapchains with ${refused.join(', ')} (see \`npx vkpresent check\`)`;
    const offered = { ...this.surface, features: [...this.surface.features, ...refused] };
    const [from, to] = [chooseMechanisms(offered, extensions).mechanisms.wait, this.#choice.mechanisms.wait];
    if (from !== to) this.owner.fellBack({ job: 'wait', from, to, reason });
    else warn('FALLBACK', `${reason}, so the device has their fallbacks.`);
  }

  giveUpDriverSchedule(): void {
    this.#choice.mechanisms = { ...this.#choice.mechanisms, schedule: 'timer' };
    const reason = "The driver's clock for present timing cannot be read";
    this.owner.fellBack({ job: 'schedule', from: 'VK_EXT_present_timing', to: 'timer', reason });
  }

  leaveDriverBarrier(): void {
    this.#settle(this.swapchain.recipe, false);
  }

  async replaceBarrier(barrier: Barrier, plan: BarrierPlan): Promise<boolean> {
    let replaced = false;
    await this.#inTurn(undefined, async () => {
      replaced = this.barrier === barrier;
      if (replaced) await this.#change({}, plan);
    });
    return replaced;
  }

  failBarrier(error: VulkanError): void {
    if (!this.owner.closed) this.#onBarrierEvent({ type: 'failed', error });
  }

  /** While closing. The driver may hold a member's presents, and so their fences, until it has left. */
  async quitBarrier(canRebuild: boolean): Promise<void> {
    void this.barrier?.leave('drop');
    if (!this.swapchain.inHardwareBarrier || !canRebuild) return;
    this.leaveDriverBarrier();
    await this.swapchain.rebuild().catch(() => undefined);
  }

  #inTurn(after: Promise<void> | undefined, work: () => Promise<void>): Promise<void> {
    const turn = Promise.all([this.#lastTurn, after]).then(work);
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  /** `plan` is false to leave the barrier. If it throws, only the size and a barrier that was left have changed. */
  async #change(requested: RequestedSettings, plan: BarrierPlan | false | undefined): Promise<void> {
    const { swapchain, target, acquirer, owner } = this;
    const before = swapchain.recipe;
    const mode = requested.presentModes
      ? choosePresentMode(requested.presentModes, this.surface)
      : before.mode;
    const rejoin = plan !== undefined && !(plan && this.barrier?.follows(plan) && !this.barrierFailure);
    const hardware = rejoin ? plan && plan.mechanism === 'hardware' : swapchain.inHardwareBarrier;

    const { colouring } = swapchain;
    const { preferred: colourBefore, metadata } = colouring;
    const takeColour = await colouring.consider(requested);
    if (requested.width !== undefined || requested.height !== undefined) {
      await target.resize({
        width: requested.width ?? target.size.width,
        height: requested.height ?? target.size.height,
      });
      swapchain.noteSize();
    }
    if (rejoin) await this.#leaveBarrier();
    try {
      owner.assertUsable(true);
      if (takeColour()) swapchain.invalidate();
      this.#settle({ mode, imageCount: requested.imageCount ?? before.imageCount }, hardware);
      colouring.metadata = requested.hdrMetadata ?? metadata;
      if (requested.hdrMetadata && !swapchain.stale) colouring.sendMetadata();
      // A hardware member is made before it is announced, so that `members` counts real ones.
      if (swapchain.stale) await acquirer.rebuild();
      if (rejoin && plan) await this.#joinBarrier(plan);
      acquirer.maxFrameLatency = requested.maxFrameLatency ?? acquirer.maxFrameLatency;
      this.timing.change(requested);
    } catch (error) {
      this.#settle(before, hardware && !rejoin);
      if (colouring.preferred !== colourBefore) swapchain.invalidate();
      Object.assign(colouring, { preferred: colourBefore, metadata });
      if (hasCode(error, 'ERR_VK_SURFACE_LOST')) owner.lost(error);
      // A swapchain that was refused must not stay in the driver's barrier, holding the others.
      if (hardware && rejoin && !owner.closed) await acquirer.rebuild().catch(() => undefined);
      throw error;
    } finally {
      acquirer.pump();
    }
  }

  #settle({ mode, imageCount }: Omit<SwapchainRecipe, 'features'>, hardwareBarrier: boolean): void {
    const { features } = this.#choice;
    this.swapchain.change({
      mode,
      imageCount,
      features: hardwareBarrier ? [...features, 'presentBarrier'] : features,
    });
  }

  #onBarrierEvent(event: BarrierEvent): void {
    if (event.type === 'failed') this.owner.barrierFailed((this.barrierFailure = event.error));
    this.owner.barrierEvent(event);
  }

  async #joinBarrier(plan: BarrierPlan): Promise<void> {
    this.owner.assertUsable(true);
    const barrier = (this.barrier = new Barrier(this.owner, plan, (event) => {
      if (event.type === 'hardware-refused') {
        if (this.barrier === barrier)
          this.failover.start("Another member of the group cannot use the driver's present barrier");
      } else if (this.barrier === barrier) this.#onBarrierEvent(event);
      else this.owner.barrierEvent(event);
    }));
    try {
      await barrier.joined;
    } catch (error) {
      await this.#leaveBarrier();
      this.owner.assertUsable();
      throw error;
    }
  }

  /** Lets the held presents go. */
  async #leaveBarrier(): Promise<void> {
    const { barrier } = this;
    this.barrier = this.barrierFailure = undefined;
    if (barrier && !this.owner.closed) call('removeGate', this.owner.id);
    await barrier?.leave('pass');
  }
}
