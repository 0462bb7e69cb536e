import type { Feature } from '../driver/features';

/** What a swapchain really uses for each job. Names that start with `VK_` are the driver's; the rest are fallbacks. */
export interface Mechanisms {
  /** What carries present ids. */
  readonly id: 'VK_KHR_present_id2' | 'VK_KHR_present_id' | 'library';
  /** What tells that a frame was presented. `'queue'` knows only that it was handed over. */
  readonly wait: 'VK_KHR_present_wait2' | 'VK_KHR_present_wait' | 'wayland-feedback' | 'queue';
  /** What tells that a present's resources are free. */
  readonly fence: 'VK_KHR_swapchain_maintenance1' | 'VK_EXT_swapchain_maintenance1' | 'reacquire';
  /** What holds presents for a barrier; null outside one. */
  readonly barrier: 'VK_NV_present_barrier' | 'software' | null;
  /** What holds a present until its `atNs`. */
  readonly schedule: 'VK_EXT_present_timing' | 'timer';
}

/** A mechanism that the driver offered has turned out not to work, and another has taken over. A wait that works again is reported in the same way. */
export interface Fallback {
  /** What the mechanism is for. */
  job: 'wait' | 'barrier' | 'schedule' | 'transport';
  /** The mechanism that was in use. */
  from: Mechanisms['wait'] | 'VK_NV_present_barrier' | 'VK_EXT_present_timing' | 'shared-image';
  /** The mechanism that is in use now. */
  to: Mechanisms['wait'] | 'software' | 'timer' | 'readback';
  /** What was seen that led to the change. */
  reason: string;
}

/** @internal */
export const WAIT_FEATURES: readonly Feature[] = ['presentWait', 'presentWait2'];

/** @internal A mechanism's name, marked if it is a fallback. */
export function labelOf(mechanism: string): string {
  return mechanism.startsWith('VK_') ? mechanism : `${mechanism} (fallback)`;
}

/** @internal */
export interface MechanismChoice {
  mechanisms: Omit<Mechanisms, 'barrier'>;
  /** What to make the swapchain with. */
  features: Feature[];
}

/** @internal The best mechanism for each job, given the features that both the device and the surface have. */
export function chooseMechanisms(
  {
    features: available,
    hasFeedback,
    takesTargetTimes,
  }: { features: readonly Feature[]; hasFeedback: boolean; takesTargetTimes: boolean },
  deviceExtensions: readonly string[],
): MechanismChoice {
  const features: Feature[] = [];
  const take = (feature: Feature): boolean => available.includes(feature) && features.push(feature) > 0;

  let id: Mechanisms['id'] = 'library';
  if (take('presentId2')) id = 'VK_KHR_present_id2';
  else if (take('presentId')) id = 'VK_KHR_present_id';

  let wait: Mechanisms['wait'] = hasFeedback ? 'wayland-feedback' : 'queue';
  if (take('presentWait2')) wait = 'VK_KHR_present_wait2';
  else if (take('presentWait')) wait = 'VK_KHR_present_wait';

  let fence: Mechanisms['fence'] = 'reacquire';
  if (take('presentFence')) {
    fence = deviceExtensions.includes('VK_KHR_swapchain_maintenance1')
      ? 'VK_KHR_swapchain_maintenance1'
      : 'VK_EXT_swapchain_maintenance1';
  }

  // Timing results are read when a wait ends, so they need a wait that follows the display.
  const schedule =
    wait !== 'queue' && take('presentTiming') && takesTargetTimes ? 'VK_EXT_present_timing' : 'timer';
  return { mechanisms: { id, wait, fence, schedule }, features };
}
