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
import type { PresentMode } from './options';
import type { SurfaceAbilities } from './surface';

// How long the first present wait on X11 may take before the swapchain falls back. Mesa never ends
// one without DRI3. With DRI3, a hidden window still completes a present about once a second.
// Windows has no compositor's word to go by either.
const WAIT_PATIENCE_MS = { usual: 3000, withoutDri3: 250 };
// Some compositors call every swapchain suboptimal. Once remaking it has not helped, it is let be.
const SUBOPTIMAL_TRUCE_MS = 1000;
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

/** The VkSwapchainKHR that a Swapchain has now, and the knowledge of when it needs a new one. */
export class NativeSwapchain {
  readonly colouring: Colouring;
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
    device: DeviceContext,
  ) {
    this.colouring = new Colouring(id, device, surface.offers, target.kind === 'wayland');
  }

  get recipe(): SwapchainRecipe {
    return this.#recipe;
  }

  /** Whether its target may go away and return. */
  get comesBack(): boolean {
    return this.target.output !== undefined;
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
    const before = this.report;
    const forSuboptimal = this.#suboptimal;
    this.generation++;
    if (!this.inHardwareBarrier) this.#barrierProven = false;
    else if (!this.#barrierProven) this.#onTrial.add(this.generation);
    this.stale = this.#suboptimal = this.#resized = false;
    const { features } = this.recipe;
    try {
      this.report = await this.#make(features);
    } catch (error) {
      this.stale = true;
      throw await this.#explain(error, features);
    }
    // A resize that came meanwhile was held against the old swapchain, whose size it may have gone back to.
    // eslint-disable-next-line @typescript-eslint/no-unnecessary-condition -- it changes during the await
    if (this.#resized) this.noteSize();
    if (!this.report) this.stale = true;
    else if (forSuboptimal && before?.width === this.report.width && before.height === this.report.height) {
      this.#truceUntil = performance.now() + SUBOPTIMAL_TRUCE_MS;
    }
  }

  async #make(features: readonly Feature[]): Promise<SwapchainReport | undefined> {
    const [colour, format] = await this.colouring.plan();
    const { mode, imageCount } = this.recipe;
    const { width, height } = this.target.size;
    const report = await request('rebuildSwapchain', this.id, {
      width,
      height,
      imageCount,
      mode: VkPresentMode[mode],
      features: toBits(features),
      firstWaitTimeoutMs: this.#waitPatienceMs(),
      fifoBlocks: this.surface.fifoBlocks,
      ...format,
    });
    this.colouring.current = colour;
    this.colouring.sendMetadata();
    return report;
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
    // One that has taken a swapchain before is only away, as while another console has it.
    return this.report
      ? errorFromResult(VkResult.ERROR_OUT_OF_DATE_KHR, 'Taking the display')
      : displayRefused(output.name, error.result);
  }

  #waitPatienceMs(): number {
    // The hardware barrier may hold a present for any length of time.
    const { kind, native } = this.target;
    if ((kind !== 'x11' && kind !== 'win32') || this.inHardwareBarrier) return 0;
    return kind === 'x11' && !native?.report.hasDri3 ? WAIT_PATIENCE_MS.withoutDri3 : WAIT_PATIENCE_MS.usual;
  }
}
