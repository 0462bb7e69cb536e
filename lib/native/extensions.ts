// The optional features, each with all that belongs to it. scripts/share-numbers.mjs gives the table to C++.

export interface FeatureRow {
  /** The extensions that give it, best first. */
  extensions: readonly string[];
  /** More that the device must have. */
  alsoDevice?: readonly string[];
  /** What the instance must have. `*` stands for KHR or EXT, as the device's extension has it. */
  instance?: readonly string[];
  /** A feature of an earlier row. */
  needs?: string;
  /** The middle of its `VkPhysicalDevice…` struct's name, and the member. */
  enabledBy: readonly [struct: string, member: string];
  /** It is dropped unless the driver has all of these. */
  functions?: readonly string[];
}

const CAPABILITIES_2 = 'VK_KHR_get_surface_capabilities2';

/** Each has the bit of its row in a mask of features. */
export const FEATURE_TABLE = {
  presentId: { extensions: ['VK_KHR_present_id'], enabledBy: ['PresentIdFeaturesKHR', 'presentId'] },
  presentId2: {
    extensions: ['VK_KHR_present_id2'],
    instance: [CAPABILITIES_2],
    enabledBy: ['PresentId2FeaturesKHR', 'presentId2'],
  },
  presentWait: {
    extensions: ['VK_KHR_present_wait'],
    needs: 'presentId',
    enabledBy: ['PresentWaitFeaturesKHR', 'presentWait'],
    functions: ['WaitForPresentKHR'],
  },
  presentWait2: {
    extensions: ['VK_KHR_present_wait2'],
    instance: [CAPABILITIES_2],
    needs: 'presentId2',
    enabledBy: ['PresentWait2FeaturesKHR', 'presentWait2'],
    functions: ['WaitForPresent2KHR'],
  },
  presentFence: {
    extensions: ['VK_KHR_swapchain_maintenance1', 'VK_EXT_swapchain_maintenance1'],
    instance: [CAPABILITIES_2, 'VK_*_surface_maintenance1'],
    enabledBy: ['SwapchainMaintenance1FeaturesEXT', 'swapchainMaintenance1'],
    functions: ['ReleaseSwapchainImagesEXT'],
  },
  presentBarrier: {
    extensions: ['VK_NV_present_barrier'],
    instance: [CAPABILITIES_2],
    enabledBy: ['PresentBarrierFeaturesNV', 'presentBarrier'],
  },
  presentTiming: {
    extensions: ['VK_EXT_present_timing'],
    alsoDevice: ['VK_KHR_calibrated_timestamps'],
    instance: [CAPABILITIES_2],
    needs: 'presentId2',
    enabledBy: ['PresentTimingFeaturesEXT', 'presentTiming'],
    functions: [
      'GetCalibratedTimestampsKHR',
      'GetPastPresentationTimingEXT',
      'GetSwapchainTimeDomainPropertiesEXT',
      'GetSwapchainTimingPropertiesEXT',
      'SetSwapchainPresentTimingQueueSizeEXT',
    ],
  },
} as const satisfies Record<string, FeatureRow>;
