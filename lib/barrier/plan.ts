import type { Feature } from '../driver/features';
import { VulkanError } from '../errors';
import type { RequestedBarrier } from './options';

export interface BarrierPlan extends RequestedBarrier {
  mechanism: 'hardware' | 'software';
  /** Whether software may take over if the driver refuses. */
  mayFallBack: boolean;
  /** Set once it has. The group's hardware members then follow. */
  fellBack?: true;
}

/** What the hardware barrier depends on, of a swapchain's target. */
export interface BarrierPlace {
  kind: string;
  isXwayland: boolean;
  fullscreen: boolean;
}

/** By NVIDIA's documents. A driver offers the barrier there all the same, and Vulkan has no way to ask. */
export function whyLocksNothing({ kind, isXwayland, fullscreen }: BarrierPlace): string | undefined {
  if (kind === 'wayland' || isXwayland) return "NVIDIA's present barrier locks nothing on Wayland";
  if (kind === 'win32' && !fullscreen)
    return "NVIDIA's present barrier locks nothing in a window that is not fullscreen";
  return undefined;
}

export function inSoftware(plan: BarrierPlan): BarrierPlan {
  return { ...plan, mechanism: 'software', fellBack: true };
}

/** Settles which mechanism a swapchain would use, given its surface's features. */
export function planBarrier(
  wish: RequestedBarrier,
  available: readonly Feature[],
  required: readonly Feature[],
  place: BarrierPlace,
): BarrierPlan {
  const mayFallBack = wish.mechanism === 'auto' && !required.includes('presentBarrier');
  if (wish.mechanism !== 'software' && available.includes('presentBarrier')) {
    const plan = { ...wish, mechanism: 'hardware', mayFallBack } as const;
    return mayFallBack && whyLocksNothing(place) ? inSoftware(plan) : plan;
  }
  if (wish.mechanism === 'software' || mayFallBack)
    return { ...wish, mechanism: 'software', mayFallBack: false };
  throw new VulkanError(
    'ERR_VK_BARRIER',
    "This device has no VK_NV_present_barrier on this target. Use barrier: { mechanism: 'software' }.",
  );
}
