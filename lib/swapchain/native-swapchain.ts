import { toBits, type Feature } from '../driver/features';
import { hasCode, VulkanError } from '../errors';
import type { SwapchainReport } from '../native/addon';
import { request } from '../native/channel';
import { VkFormat, VkPresentMode, VkResult } from '../native/vulkan';
import { performance } from '../support/timers';
import type { SurfaceTarget } from '../window/surface-target';
import type { PresentMode } from './options';
import type { SurfaceAbilities } from './surface';

// How long the first present wait on X11 may take before the swapchain falls back. Mesa never ends
// one without DRI3. With DRI3, a hidden window still completes a present about once a second.
// Windows has no compositor's word to go by either.
const WAIT_PATIENCE_MS = { usual: 3000, withoutDri3: 250 };
// Some compositors call every swapchain suboptimal. Once remaking it has not helped, it is let be.
const SUBOPTIMAL_TRUCE_MS = 1000;

export interface SwapchainRecipe {
  mode: PresentMode;
  /** 0 for the default. */
  imageCount: number;
  features: readonly Feature[];
}

/** The VkSwapchainKHR that a Swapchain has now, and the knowledge of when it needs a new one. */
export class NativeSwapchain {
  /** Undefined while the surface has no area. */
  report: SwapchainReport | undefined;
  /** Counts rebuilds, so that news of an earlier swapchain can be told apart. */
  generation = 0;
  stale = true;
  #recipe: SwapchainRecipe = { mode: 'fifo', imageCount: 0, features: [] };
  #suboptimal = false;
  #truceUntil = 0;
  #resized = false;
  /** The generations made in the driver's barrier, until that has taken a present. */
  readonly #onTrial = new Set<number>();
  #barrierProven = false;

  constructor(
    private readonly id: number,
    private readonly target: SurfaceTarget,
    private readonly surface: SurfaceAbilities,
  ) {}

  get recipe(): SwapchainRecipe {
    return this.#recipe;
  }

  get inHardwareBarrier(): boolean {
    return this.#recipe.features.includes('presentBarrier');
  }

  /** Takes a new recipe, and goes stale unless the swapchain can follow it as it is. */
  change(recipe: SwapchainRecipe): void {
    this.stale ||=
      recipe.imageCount !== this.#recipe.imageCount ||
      toBits(recipe.features) !== toBits(this.#recipe.features) ||
      !this.report?.compatibleModes.includes(VkPresentMode[recipe.mode]);
    this.#recipe = recipe;
  }

  noteSize(): void {
    this.#resized = true;
    const { width, height } = this.target.size;
    if (width !== this.report?.width || height !== this.report.height) this.stale = true;
  }

  noteSuboptimal(): void {
    if (performance.now() >= this.#truceUntil) this.stale = this.#suboptimal = true;
  }

  /** Hears the result of each present. Without a sync board, NVIDIA's driver makes a barrier swapchain and fails its first. */
  isBarrierRefusal(generation: number, result: number): boolean {
    if (!this.#onTrial.has(generation)) return false;
    if (result >= 0) {
      this.#barrierProven = true;
      this.#onTrial.clear();
    }
    return result === VkResult.ERROR_UNKNOWN || result === VkResult.ERROR_INITIALIZATION_FAILED;
  }

  async rebuild(): Promise<void> {
    const { mode, imageCount, features } = this.recipe;
    const { width, height } = this.target.size;
    const before = this.report;
    const forSuboptimal = this.#suboptimal;
    this.generation++;
    if (!this.inHardwareBarrier) this.#barrierProven = false;
    else if (!this.#barrierProven) this.#onTrial.add(this.generation);
    this.stale = this.#suboptimal = this.#resized = false;
    try {
      this.report = await request(
        'rebuildSwapchain',
        this.id,
        width,
        height,
        imageCount,
        VkFormat[this.surface.format],
        VkPresentMode[mode],
        toBits(features),
        this.#waitPatienceMs(),
        this.surface.fifoBlocks,
      );
    } catch (error) {
      this.stale = true;
      if (
        features.includes('presentBarrier') &&
        hasCode(error, 'ERR_VK_DRIVER') &&
        error.result === 'VK_ERROR_INITIALIZATION_FAILED'
      ) {
        throw new VulkanError(
          'ERR_VK_BARRIER',
          "The driver refused to add the swapchain to its present barrier. Try barrier: { mechanism: 'software' }.",
          error.result,
        );
      }
      throw error;
    }
    // A resize that came meanwhile was held against the old swapchain, whose size it may have gone back to.
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it changes during the await
    if (this.#resized) this.noteSize();
    if (!this.report) this.stale = true;
    else if (forSuboptimal && before?.width === this.report.width && before.height === this.report.height) {
      this.#truceUntil = performance.now() + SUBOPTIMAL_TRUCE_MS;
    }
  }

  #waitPatienceMs(): number {
    // The hardware barrier may hold a present for any length of time.
    const { kind, native } = this.target;
    if (kind === 'wayland' || kind === 'headless' || this.inHardwareBarrier) return 0;
    return kind === 'x11' && !native?.report.hasDri3 ? WAIT_PATIENCE_MS.withoutDri3 : WAIT_PATIENCE_MS.usual;
  }
}
