import { Barrier } from '../barrier/barrier';
import type { BarrierEvent } from '../barrier/events';
import { inSoftware, planBarrier, whyLocksNothing, type BarrierPlan } from '../barrier/plan';
import type { DeviceContext } from '../driver/context';
import { toBits } from '../driver/features';
import { hasCode, messageOf, VulkanError } from '../errors';
import { call } from '../native/channel';
import { patiently } from '../support/patience';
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
import { isRefusedMember, type NativeSwapchain, type SwapchainRecipe } from './native-swapchain';
import { isFifo, type SwapchainWish } from './options';
import { choosePresentMode, type SurfaceAbilities } from './surface';
import type { Timing } from './timing';

const REFUSED_MEMBER = 'The driver refused to add the swapchain to its present barrier';

export interface SettingsOwner {
  readonly id: number;
  readonly closed: boolean;
  assertUsable(despiteBarrier?: boolean): void;
  lost(error: VulkanError): void;
  barrierFailed(error: VulkanError): void;
  barrierEvent(event: BarrierEvent): void;
  fellBack(fallback: Fallback): void;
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
    private readonly device: DeviceContext,
    private readonly target: SurfaceTarget,
    private readonly surface: SurfaceAbilities,
    private readonly swapchain: NativeSwapchain,
    private readonly acquirer: Acquirer,
    private readonly timing: Timing,
    private readonly owner: SettingsOwner,
  ) {
    this.#choice = chooseMechanisms(surface, device.extensions);
  }

  get mechanisms(): Mechanisms {
    const schedule = this.driverSchedules ? 'VK_EXT_present_timing' : 'timer';
    return Object.freeze({ ...this.#choice.mechanisms, barrier: this.barrier?.mechanism ?? null, schedule });
  }

  /** A target time needs FIFO. In the software barrier, it would hold one member and not its group. */
  get driverSchedules(): boolean {
    return (
      this.#choice.mechanisms.schedule !== 'timer' &&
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
  async apply(wish: SwapchainWish): Promise<void> {
    this.owner.assertUsable(true);
    // Leaving does not wait its turn, since an earlier call may be waiting for a held present.
    const leaving = wish.barrier === false ? this.#leaveBarrier() : undefined;
    const turn = this.#inTurn(leaving, async () => {
      this.owner.assertUsable(wish.barrier !== undefined);
      const { barrier } = wish;
      const plan = barrier && planBarrier(barrier, this.surface.features, this.device.required, this.target);
      await this.#change(wish, plan).catch(async (error: unknown) => {
        const refused = plan ?? this.barrier?.plan;
        if (!isRefusedMember(error) || !refused || !refused.mayFallBack) throw error;
        const { suspended } = this.acquirer;
        this.acquirer.suspended = true;
        await this.#moveToSoftware(wish, refused, REFUSED_MEMBER).finally(() => {
          this.acquirer.suspended = suspended;
          this.acquirer.pump();
        });
      });
    });
    const done = new Promise<void>((resolve, reject) => {
      this.#interrupts.add(resolve);
      void turn.then(resolve, reject).finally(() => this.#interrupts.delete(resolve));
    });
    await patiently('configuring a swapchain', done);
    this.owner.assertUsable();
  }

  /** Cuts short each `apply` that is under way, when the swapchain fails or closes. */
  interrupt(): void {
    for (const interrupt of this.#interrupts) interrupt();
  }

  /** From the next rebuild on, neither the driver nor the compositor is waited for; unless that was required. */
  giveUpWaiting(): void {
    const from = this.#choice.mechanisms.wait;
    const reason = `${from} does not report presents on this display`;
    if (this.device.required.some((feature) => WAIT_FEATURES.includes(feature))) {
      const advice = 'Take it out of `require` to get the fallback.';
      this.owner.lost(new VulkanError('ERR_VK_UNSUPPORTED', `${reason}, and it was required. ${advice}`));
      return;
    }
    const left = this.surface.features.filter((feature) => !WAIT_FEATURES.includes(feature));
    this.#choice = chooseMechanisms(
      { ...this.surface, features: left, hasFeedback: false },
      this.device.extensions,
    );
    this.#settle(this.swapchain.recipe, this.swapchain.inHardwareBarrier);
    // The compositor's feedback is no feature, so giving it up alone would change nothing.
    this.swapchain.stale = true;
    this.owner.fellBack({ job: 'wait', from, to: this.#choice.mechanisms.wait, reason });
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

  /** Moves from the driver's barrier to the software one where `mechanism` allows that, and else fails the barrier. */
  giveUpHardwareBarrier(reason: string): void {
    const { barrier, acquirer } = this;
    if (barrier?.plan.mechanism !== 'hardware' || acquirer.suspended || this.barrierFailure) return;
    this.#settle(this.swapchain.recipe, false);
    const fail = (problem: string): void => {
      void barrier.leave('drop');
      this.#onBarrierEvent({
        type: 'failed',
        error: new VulkanError('ERR_VK_BARRIER', `${reason}. ${problem}`),
      });
    };
    if (!barrier.plan.mayFallBack) {
      fail("Give every member barrier: { mechanism: 'software' }, and do not `require` presentBarrier.");
      return;
    }
    // A frame that went out in between would be in neither barrier.
    acquirer.suspended = true;
    this.#inTurn(undefined, async () => {
      if (this.barrier === barrier) await this.#moveToSoftware({}, barrier.plan, reason);
    })
      .catch((error: unknown) => {
        if (!this.owner.closed) fail(messageOf(error));
      })
      .finally(() => {
        acquirer.suspended = false;
        acquirer.pump();
      });
  }

  /** Hears why a swapchain could not be remade, and says whether the software barrier has taken that in hand. */
  recoverFrom(error: unknown): boolean {
    if (!isRefusedMember(error)) return false;
    // The move to software may have begun while that swapchain was being made.
    if (this.acquirer.suspended || !this.swapchain.inHardwareBarrier) this.acquirer.pump();
    else if (this.barrier?.plan.mayFallBack) this.giveUpHardwareBarrier(REFUSED_MEMBER);
    else return false;
    return true;
  }

  /** After the window has changed. */
  reviewBarrier(): void {
    const reason = this.barrier?.plan.mayFallBack && whyLocksNothing(this.target);
    if (reason) this.giveUpHardwareBarrier(reason);
  }

  /** While closing. The driver may hold a member's presents, and so their fences, until it has left. */
  async quitBarrier(canRebuild: boolean): Promise<void> {
    void this.barrier?.leave('drop');
    if (!this.swapchain.inHardwareBarrier || !canRebuild) return;
    this.#settle(this.swapchain.recipe, false);
    await this.swapchain.rebuild().catch(() => undefined);
  }

  async #moveToSoftware(wish: SwapchainWish, plan: BarrierPlan, reason: string): Promise<void> {
    await this.#change(wish, inSoftware(plan));
    this.owner.fellBack({ job: 'barrier', from: 'VK_NV_present_barrier', to: 'software', reason });
  }

  #inTurn(after: Promise<void> | undefined, work: () => Promise<void>): Promise<void> {
    const turn = Promise.all([this.#lastTurn, after]).then(work);
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  /** `plan` is false to leave the barrier. If it throws, only the size and a barrier that was left have changed. */
  async #change(wish: SwapchainWish, plan: BarrierPlan | false | undefined): Promise<void> {
    const { swapchain, target, acquirer, owner } = this;
    const before = swapchain.recipe;
    const mode = wish.presentModes ? choosePresentMode(wish.presentModes, this.surface) : before.mode;
    const rejoin = plan !== undefined && !(plan && this.barrier?.follows(plan) && !this.barrierFailure);
    const hardware = rejoin ? plan && plan.mechanism === 'hardware' : swapchain.inHardwareBarrier;

    const { colouring } = swapchain;
    const { wish: colourBefore, metadata } = colouring;
    const takeColour = await colouring.consider(wish);
    if (wish.width !== undefined || wish.height !== undefined) {
      await target.resize({
        width: wish.width ?? target.size.width,
        height: wish.height ?? target.size.height,
      });
      swapchain.noteSize();
    }
    if (rejoin) await this.#leaveBarrier();
    try {
      owner.assertUsable(true);
      if (takeColour()) swapchain.stale = true;
      this.#settle({ mode, imageCount: wish.imageCount ?? before.imageCount }, hardware);
      colouring.metadata = wish.hdrMetadata ?? metadata;
      if (wish.hdrMetadata && !swapchain.stale) colouring.sendMetadata();
      // A hardware member is made before it is announced, so that `members` counts real ones.
      if (swapchain.stale) await acquirer.rebuild();
      if (rejoin && plan) await this.#joinBarrier(plan);
      acquirer.maxFrameLatency = wish.maxFrameLatency ?? acquirer.maxFrameLatency;
      this.timing.change(wish);
    } catch (error) {
      this.#settle(before, hardware && !rejoin);
      swapchain.stale ||= colouring.wish !== colourBefore;
      Object.assign(colouring, { wish: colourBefore, metadata });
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
    const barrier = (this.barrier = new Barrier(this.owner.id, plan, (event) => {
      if (event.type === 'hardware-refused') {
        if (this.barrier === barrier)
          this.giveUpHardwareBarrier("Another member of the group cannot use the driver's present barrier");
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
