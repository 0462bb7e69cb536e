import { messageOf, VulkanError } from '../errors';
import { resultName, VkResult } from '../native/vulkan';
import type { Acquirer } from './acquirer';
import { isRefusedMember, type NativeSwapchain } from './native-swapchain';
import type { SurfaceTarget } from '../window/surface-target';
import type { Barrier } from '../barrier/barrier';
import { inSoftware, whyLocksNothing, type BarrierPlan } from '../barrier/plan';

const REFUSED_MEMBER = 'The driver refused to add the swapchain to its present barrier';

/** The swapchain's settings, as far as a failover changes them. */
export interface FailoverSettings {
  readonly barrier: Barrier | undefined;
  readonly barrierFailure: VulkanError | undefined;
  /** From the next rebuild on. */
  leaveDriverBarrier(): void;
  /** Joins by this plan after the changes that are under way, if `barrier` is still the swapchain's then. */
  replaceBarrier(barrier: Barrier, plan: BarrierPlan): Promise<boolean>;
  failBarrier(error: VulkanError): void;
}

/** Moves a swapchain from the driver's barrier to the software one, at each sign that the driver's will not work. */
export class BarrierFailover {
  /** How many are under way. */
  #moves = 0;
  /** The generations of the swapchain that were presented to in the driver's barrier, until that has taken a present. */
  readonly #onTrial = new Set<number>();
  #proven = false;

  constructor(
    private readonly settings: FailoverSettings,
    private readonly swapchain: NativeSwapchain,
    private readonly acquirer: Acquirer,
    private readonly fellBack: (reason: string) => void,
  ) {}

  onRebuilt(): void {
    if (!this.swapchain.inHardwareBarrier) this.#proven = false;
    else if (!this.#proven) this.#onTrial.add(this.swapchain.generation);
  }

  /**
   * Hears each result of vkQueuePresentKHR, and returns the one to go on with. Without a sync board, NVIDIA's driver
   * makes a barrier swapchain and fails its first present. That frame is out of date, since its swapchain is replaced.
   */
  onQueued(generation: number, result: number): number {
    if (!this.#onTrial.has(generation)) return result;
    if (result >= 0) {
      this.#proven = true;
      this.#onTrial.clear();
    }
    if (result !== VkResult.ERROR_UNKNOWN && result !== VkResult.ERROR_INITIALIZATION_FAILED) return result;
    this.start(
      `The driver refused its present barrier with ${resultName(result)}, as it does without a sync board`,
    );
    return VkResult.ERROR_OUT_OF_DATE_KHR;
  }

  /** Hears why a swapchain could not be remade, and returns true if the failover has taken that in hand. */
  onRebuildFailed(error: unknown): boolean {
    if (!isRefusedMember(error)) return false;
    // The move to software may have begun while that swapchain was being made.
    if (this.#moves > 0 || !this.swapchain.inHardwareBarrier) this.acquirer.pump();
    else if (this.settings.barrier?.plan.mayFallBack) this.start(REFUSED_MEMBER);
    else return false;
    return true;
  }

  onWindowChanged(target: SurfaceTarget): void {
    const reason = this.settings.barrier?.plan.mayFallBack && whyLocksNothing(target);
    if (reason) this.start(reason);
  }

  /** For a change of settings that has failed. If the driver refused a member, it is made again in software. */
  async retry(
    error: unknown,
    plan: BarrierPlan | undefined,
    change: (plan: BarrierPlan) => Promise<void>,
  ): Promise<void> {
    if (!isRefusedMember(error) || !plan?.mayFallBack) throw error;
    await this.#move(() => change(inSoftware(plan)));
    this.fellBack(REFUSED_MEMBER);
  }

  /** Where `mechanism` does not allow the move, it fails the barrier. */
  start(reason: string): void {
    const { settings } = this;
    const { barrier } = settings;
    if (barrier?.plan.mechanism !== 'hardware' || this.#moves > 0 || settings.barrierFailure) return;
    settings.leaveDriverBarrier();
    const fail = (problem: string): void => {
      void barrier.leave('drop');
      settings.failBarrier(new VulkanError('ERR_VK_BARRIER', `${reason}. ${problem}`));
    };
    if (!barrier.plan.mayFallBack) {
      fail("Give every member barrier: { mechanism: 'software' }, and do not `require` presentBarrier.");
      return;
    }
    // A frame that went out in between would be in neither barrier.
    void this.#move(async () => {
      try {
        if (await settings.replaceBarrier(barrier, inSoftware(barrier.plan))) this.fellBack(reason);
      } catch (error) {
        fail(messageOf(error));
      }
    });
  }

  #move(work: () => Promise<void>): Promise<void> {
    this.#moves++;
    return this.acquirer.whileSuspended(() => work().finally(() => this.#moves--));
  }
}
