// The validation layer's messages that are known to be false. Each row drops one message, in one situation.
import { apiVersionOf } from '../native/vulkan';

/** A message, and what the library was doing when it came. */
export interface Alarm {
  layerVersion: number;
  id: string;
  message: string;
  /** A vkWaitForPresent2KHR was under way. */
  inWait2: boolean;
  /** Its thread was freeing frames whose present fences had signalled. */
  freeingFenced: boolean;
}

/** The wait itself, and the calls that we make on a swapchain meanwhile. Never vkDestroySwapchainKHR. */
const BESIDE_WAIT =
  /\bvk(WaitForPresent2KHR|AcquireNextImageKHR|QueuePresentKHR|ReleaseSwapchainImages(KHR|EXT)|SetHdrMetadataEXT|GetPastPresentationTimingEXT|GetSwapchain(Timing|TimeDomain)PropertiesEXT)\(\).*\bVkSwapchainKHR\b/;

const FALSE_ALARMS: { first: number; last: number; matches: (alarm: Alarm) => boolean }[] = [
  // The layer does not follow present fences, as test/fixtures/present_fence.c shows. ValidationLayers 7025.
  {
    first: apiVersionOf(1, 3, 237),
    last: apiVersionOf(1, 3, 239),
    matches: ({ id, freeingFenced }) => freeingFenced && id === 'VUID-vkDestroySemaphore-semaphore-01137',
  },
  // It takes the wait for a call that needs the swapchain to itself, which the specification exempts it from.
  // ValidationLayers 13167, which no version has mended yet.
  {
    first: apiVersionOf(1, 4, 317),
    last: Infinity,
    matches: ({ id, message, inWait2 }) =>
      inWait2 && id === 'UNASSIGNED-Threading-MultipleThreads-Write' && BESIDE_WAIT.test(message),
  },
];

export function isFalseAlarm(alarm: Alarm): boolean {
  const { layerVersion } = alarm;
  return FALSE_ALARMS.some(
    ({ first, last, matches }) => layerVersion >= first && layerVersion <= last && matches(alarm),
  );
}
