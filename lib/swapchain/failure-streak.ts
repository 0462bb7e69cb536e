import { errorFromResult, VulkanError } from '../errors';
import { VkResult } from '../native/vulkan';

// A new swapchain cures most failures, so only one that outlasts this many is reported. A driver may
// keep them out of date for as long as a resize lasts; at the pace of rebuilds, that limit is 2 s.
const LIMIT = { error: 3, outOfDate: 100 };

/** Counts the swapchains in a row that failed with no frame presented in between. */
export class FailureStreak {
  length = 0;
  #generation = -1;
  #hasWorked = false;

  /** `comesBack` is for a direct display. Once that has shown a frame, it is waited for however long it is away. */
  constructor(private readonly comesBack: boolean) {}

  /** Returns the error for `acquire` to give, once the failure has lasted. */
  add(generation: number, result: number): VulkanError | undefined {
    if (generation === this.#generation) return undefined;
    this.#generation = generation;
    const outOfDate = result === VkResult.ERROR_OUT_OF_DATE_KHR;
    if (++this.length < (outOfDate ? LIMIT.outOfDate : LIMIT.error)) return undefined;
    if (outOfDate && this.comesBack && this.#hasWorked) return undefined;
    const { code, message, result: name } = errorFromResult(result, 'Presenting');
    return new VulkanError(code, `${this.length} new swapchains in a row have not helped. ${message}`, name);
  }

  end(): void {
    this.length = 0;
    this.#hasWorked = true;
  }
}
