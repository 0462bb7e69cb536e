import type { DeviceContext } from '../driver/context';
import { displayRefused } from '../display/refusals';
import { toBits, type Feature } from '../driver/features';
import { errorFromResult, VulkanError } from '../errors';
import type { SwapchainReport } from '../native/addon';
import { request } from '../native/channel';
import { VkPresentMode, VkResult } from '../native/vulkan';
import { performance } from '../support/timers';
import type { SurfaceTarget } from '../window/surface-target';
import { Colouring } from './colouring';
import { WAIT_FEATURES } from './mechanisms';
import type { PresentMode } from './options';
import type { SurfaceAbilities } from './surface';

// How long a present wait may take before the swapchain does without it. Mesa never ends one without DRI3.
// A hidden X11 window still completes a present about once a second. Where the compositor reports presents,
// the time counts from its report.
const WAIT_TIMEOUT_MS = { usual: 3000, withoutDri3: 250, afterFeedback: 1000 };
// A new swapchain cures most failures, so only one that outlasts this many is reported. A driver may
// keep them out of date for as long as a resize lasts; at the pace of rebuilds, that limit is 2 s.
const MOST_FAILURES = { error: 3, outOfDate: 100 };
// A driver may call every other frame suboptimal, and a rebuild costs several.
const SUBOPTIMAL_INTERVAL_MS = 1000;
// A surface without area gives no sign when it has one again, and a driver may keep a swapchain out of date for
// as long as a resize lasts. A direct display may be away for hours, and each try allocates its images.
const RETRY = { soonMs: 20, afterFailures: 100, laterMs: 250 };
const REFUSED = 'VK_ERROR_INITIALIZATION_FAILED';
const DISPLAY_REFUSALS: readonly unknown[] = [
  REFUSED,
  'VK_ERROR_NATIVE_WINDOW_IN_USE_KHR',
  'VK_ERROR_SURFACE_LOST_KHR',
  'VK_ERROR_OUT_OF_DATE_KHR',
];

/** Whether the driver would not make a swapchain in its barrier. */
export const isRefusedMember = (error: unknown): boolean =>
  error instanceof VulkanError && error.code === 'ERR_VK_BARRIER' && error.result === REFUSED;

export interface SwapchainRecipe {
  mode: PresentMode;
  /** 0 for the default. */
  imageCount: number;
  features: readonly Feature[];
}

/** The VkSwapchainKHR that a Swapchain has now. It alone decides when that needs replacing. */
export class NativeSwapchain {
  readonly colouring: Colouring;
  /** Undefined while the surface has no area. */
  report: SwapchainReport | undefined;
  /** Counts rebuilds, so that news of an earlier swapchain can be told apart. */
  generation = 0;
  /** The swapchains in a row that failed with no frame presented in between. */
  failures = 0;
  #failedGeneration = -1;
  #hasWorked = false;
  /** The swapchains in a row that a direct display's driver has refused to make. */
  #refusals = 0;
  /** A failure that has lasted, and that no `acquire` has been told of. */
  #unreported: VulkanError | undefined;
  #stale = true;
  #recipe: SwapchainRecipe = { mode: 'fifo', imageCount: 0, features: [] };
  /** Set from a rebuild for a suboptimal frame until a clean frame or a change of size, since another would not help. */
  #suboptimal = false;
  #suboptimalAt = -Infinity;
  #resized = false;

  constructor(
    private readonly id: number,
    private readonly target: SurfaceTarget,
    private readonly surface: SurfaceAbilities,
    private readonly device: DeviceContext,
  ) {
    this.colouring = new Colouring(
      id,
      device,
      surface.offers,
      target.kind,
      target.output?.shaderRotation ?? 0,
    );
  }

  get recipe(): SwapchainRecipe {
    return this.#recipe;
  }

  get stale(): boolean {
    return this.#stale;
  }

  get inHardwareBarrier(): boolean {
    return this.#recipe.features.includes('presentBarrier');
  }

  /** How long to wait after a rebuild that came to nothing. It doubles where each refusal leaks, so that a day has 19. */
  get retryMs(): number {
    if (this.#refusals > 0 && this.device.quirks.leaksWhenRefused)
      return Math.min(RETRY.laterMs * 2 ** (this.#refusals - 1), 2 ** 31 - 1);
    return this.failures > RETRY.afterFailures ? RETRY.laterMs : RETRY.soonMs;
  }

  invalidate(): void {
    this.#stale = true;
  }

  /** Takes a new recipe, and goes stale unless the swapchain can follow it as it is. */
  change(recipe: SwapchainRecipe): void {
    this.#stale ||=
      recipe.imageCount !== this.#recipe.imageCount ||
      toBits(recipe.features) !== toBits(this.#recipe.features) ||
      !this.report?.compatibleModes.includes(VkPresentMode[recipe.mode]);
    this.#recipe = recipe;
  }

  noteSize(): void {
    this.#resized = true;
    const { width, height } = this.target.size;
    if (width === this.report?.width && height === this.report.height) return;
    this.#stale = true;
    this.#suboptimal = false;
  }

  /** Hears of each frame that the driver took. */
  noteQueued(suboptimal: boolean): void {
    if (!suboptimal) this.#suboptimal = false;
    else if (!this.#suboptimal && performance.now() - this.#suboptimalAt >= SUBOPTIMAL_INTERVAL_MS) {
      this.#stale = this.#suboptimal = true;
      this.#suboptimalAt = performance.now();
    }
  }

  /** It can show no more frames. A direct display that has shown one is waited for, however long it is away. */
  noteFailure(result: number): void {
    this.#stale = true;
    if (this.generation === this.#failedGeneration) return;
    this.#failedGeneration = this.generation;
    const outOfDate = result === VkResult.ERROR_OUT_OF_DATE_KHR;
    if (++this.failures < (outOfDate ? MOST_FAILURES.outOfDate : MOST_FAILURES.error)) return;
    if (outOfDate && this.target.output && this.#hasWorked) return;
    const { code, message, result: name } = errorFromResult(result, 'Presenting');
    this.#unreported = new VulkanError(
      code,
      `${this.failures} new swapchains in a row have not helped. ${message}`,
      name,
    );
  }

  /** A frame was presented, or the size has changed, so failures until now say nothing of those to come. */
  noteProgress(): void {
    this.failures = 0;
    this.#hasWorked = true;
    this.#unreported = undefined;
  }

  takeLastingFailure(): VulkanError | undefined {
    const failure = this.#unreported;
    this.#unreported = undefined;
    return failure;
  }

  async rebuild(): Promise<void> {
    const before = this.report;
    this.generation++;
    this.#stale = this.#resized = false;
    const { features } = this.recipe;
    try {
      this.report = await this.#make(features);
      this.#refusals = 0;
    } catch (error) {
      this.#stale = true;
      throw await this.#explain(error, features);
    }
    // A resize that came meanwhile was held against the old swapchain, whose size it may have gone back to.
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it changes during the await
    if (this.#resized) this.noteSize();
    if (!this.report) this.#stale = true;
    else if (before?.width !== this.report.width || before.height !== this.report.height) {
      this.#suboptimal = false;
      this.#suboptimalAt = -Infinity;
    }
  }

  #make(features: readonly Feature[]): Promise<SwapchainReport | undefined> {
    return this.colouring.apply((format) =>
      request('rebuildSwapchain', this.id, {
        width: this.target.size.width,
        height: this.target.size.height,
        imageCount: this.recipe.imageCount,
        mode: VkPresentMode[this.recipe.mode],
        features: toBits(features),
        ...this.#waitTimeouts(),
        idleBeforeDestroy: this.device.quirks.idleBeforeDestroy ?? false,
        destroyBeforeRecolouring: this.colouring.displayKeepsHdr,
        leaksWhenRefused: this.report !== undefined && this.device.quirks.leaksWhenRefused === true,
        fifoBlocks: this.surface.fifoBlocks,
        ...format,
      }),
    );
  }

  /** The barrier and a direct display both refuse a swapchain with the same result. */
  async #explain(error: unknown, features: readonly Feature[]): Promise<unknown> {
    const { output } = this.target;
    if (!(error instanceof VulkanError)) return error;
    if (features.includes('presentBarrier') && error.result === REFUSED) {
      const without = features.filter((feature) => feature !== 'presentBarrier');
      const displayIsThere =
        !output ||
        (await this.#make(without).then(
          () => true,
          () => false,
        ));
      if (displayIsThere)
        return new VulkanError(
          'ERR_VK_BARRIER',
          "The driver refused to add the swapchain to its present barrier. Try barrier: { mechanism: 'software' }.",
          error.result,
        );
    }
    if (!output || !DISPLAY_REFUSALS.includes(error.result)) return error;
    if (error.result === REFUSED) this.#refusals++;
    // One that has taken a swapchain before is only away, as while another console has it.
    return this.report
      ? errorFromResult(VkResult.ERROR_OUT_OF_DATE_KHR, 'Taking the display')
      : displayRefused(output.name, error.result);
  }

  /** 0 is no limit. */
  #waitTimeouts(): { firstWaitTimeoutMs: number; waitTimeoutMs: number } {
    const { kind, native, output } = this.target;
    // The hardware barrier, and a console that has taken a direct display, hold a present for any length of time.
    if (output || this.inHardwareBarrier) return { firstWaitTimeoutMs: 0, waitTimeoutMs: 0 };
    const { usual, withoutDri3, afterFeedback } = WAIT_TIMEOUT_MS;
    if (this.surface.hasFeedback) return { firstWaitTimeoutMs: afterFeedback, waitTimeoutMs: afterFeedback };
    return {
      firstWaitTimeoutMs: kind === 'x11' && !native?.report.hasDri3 ? withoutDri3 : usual,
      // Giving up a required wait ends the swapchain, which a mere pause must not.
      waitTimeoutMs: this.device.required.some((each) => WAIT_FEATURES.includes(each)) ? 0 : usual,
    };
  }
}
