import { toBits, type Feature } from '../device/features';
import { hasCode, VulkanError } from '../errors';
import type { ChainReport } from '../native/addon';
import { request } from '../native/channel';
import { VkFormat, VkPresentMode } from '../native/vulkan';
import type { Site } from '../window/site';
import type { PixelFormat, PresentMode } from './options';

// How long the first present wait on X11 may take before the swapchain falls back. Mesa never ends
// one without DRI3. With DRI3, a hidden window still completes a present about once a second.
const WAIT_PATIENCE_MS = { withDri3: 3000, withoutDri3: 250 };
// Some compositors call every swapchain suboptimal. Once remaking it has not helped, it is let be.
const SUBOPTIMAL_TRUCE_MS = 1000;

export interface ChainSettings {
  mode: PresentMode;
  /** 0 for the default. */
  imageCount: number;
  features: readonly Feature[];
}

/** The VkSwapchainKHR that a Swapchain has now, and the knowledge of when it needs a new one. */
export class Chain {
  /** Undefined while the surface has no area. */
  report: ChainReport | undefined;
  /** Counts rebuilds, so that news of an earlier swapchain can be told apart. */
  generation = 0;
  stale = true;
  #settings: ChainSettings = { mode: 'fifo', imageCount: 0, features: [] };
  #suboptimal = false;
  #truceUntil = 0;
  #resized = false;

  constructor(
    private readonly id: number,
    private readonly site: Site,
    readonly format: PixelFormat,
  ) {}

  get settings(): ChainSettings {
    return this.#settings;
  }

  get inHardwareBarrier(): boolean {
    return this.#settings.features.includes('presentBarrier');
  }

  /** Takes new settings, and goes stale unless the swapchain can have them as it is. */
  change(settings: ChainSettings): void {
    this.stale ||=
      settings.imageCount !== this.#settings.imageCount ||
      toBits(settings.features) !== toBits(this.#settings.features) ||
      !this.report?.compatibleModes.includes(VkPresentMode[settings.mode]);
    this.#settings = settings;
  }

  noteSize(): void {
    this.#resized = true;
    const { width, height } = this.site.size;
    if (width !== this.report?.width || height !== this.report.height) this.stale = true;
  }

  noteSuboptimal(): void {
    if (performance.now() >= this.#truceUntil) this.stale = this.#suboptimal = true;
  }

  async rebuild(): Promise<void> {
    const { mode, imageCount, features } = this.settings;
    const { width, height } = this.site.size;
    const before = this.report;
    const forSuboptimal = this.#suboptimal;
    this.generation++;
    this.stale = this.#suboptimal = this.#resized = false;
    try {
      this.report = await request(
        'rebuildSwapchain',
        this.id,
        width,
        height,
        imageCount,
        VkFormat[this.format],
        VkPresentMode[mode],
        toBits(features),
        this.#waitPatienceMs(),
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
    if (this.site.kind !== 'x11' || this.inHardwareBarrier) return 0;
    return this.site.native?.report.hasDri3 ? WAIT_PATIENCE_MS.withDri3 : WAIT_PATIENCE_MS.withoutDri3;
  }
}
