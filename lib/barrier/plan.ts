import type { Feature } from '../driver/features';
import { VulkanError } from '../errors';
import type { BarrierWish } from './options';

export interface BarrierPlan extends BarrierWish {
  mechanism: 'hardware' | 'software';
  /** Whether software may take over if the driver refuses. */
  mayFallBack: boolean;
  /** Set once it has. */
  fellBack?: true;
}

/** Settles which mechanism a swapchain would use, given its surface's features. */
export function planBarrier(
  wish: BarrierWish,
  available: readonly Feature[],
  required: readonly Feature[],
): BarrierPlan {
  const mayFallBack = wish.mechanism === 'auto' && !required.includes('presentBarrier');
  if (wish.mechanism !== 'software' && available.includes('presentBarrier'))
    return { ...wish, mechanism: 'hardware', mayFallBack };
  if (wish.mechanism === 'software' || mayFallBack)
    return { ...wish, mechanism: 'software', mayFallBack: false };
  throw new VulkanError(
    'ERR_VK_BARRIER',
    "This device has no VK_NV_present_barrier on this target. Use barrier: { mechanism: 'software' }.",
  );
}
