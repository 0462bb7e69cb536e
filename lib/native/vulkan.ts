// The Vulkan constants that cross between TypeScript and the addon.

export const VkResult = {
  SUCCESS: 0,
  NOT_READY: 1,
  TIMEOUT: 2,
  SUBOPTIMAL_KHR: 1000001003,
  ERROR_OUT_OF_HOST_MEMORY: -1,
  ERROR_OUT_OF_DEVICE_MEMORY: -2,
  ERROR_INITIALIZATION_FAILED: -3,
  ERROR_DEVICE_LOST: -4,
  ERROR_MEMORY_MAP_FAILED: -5,
  ERROR_LAYER_NOT_PRESENT: -6,
  ERROR_EXTENSION_NOT_PRESENT: -7,
  ERROR_FEATURE_NOT_PRESENT: -8,
  ERROR_INCOMPATIBLE_DRIVER: -9,
  ERROR_TOO_MANY_OBJECTS: -10,
  ERROR_FORMAT_NOT_SUPPORTED: -11,
  ERROR_UNKNOWN: -13,
  ERROR_SURFACE_LOST_KHR: -1000000000,
  ERROR_NATIVE_WINDOW_IN_USE_KHR: -1000000001,
  ERROR_OUT_OF_DATE_KHR: -1000001004,
  ERROR_VALIDATION_FAILED: -1000011001,
  ERROR_INVALID_EXTERNAL_HANDLE: -1000072003,
  ERROR_INVALID_DRM_FORMAT_MODIFIER_PLANE_LAYOUT_EXT: -1000158000,
  ERROR_PRESENT_TIMING_QUEUE_FULL_EXT: -1000208000,
} as const;

export function resultName(result: number): string {
  const known = Object.entries(VkResult).find(([, value]) => value === result);
  return known ? `VK_${known[0]}` : `VkResult ${result}`;
}

export const VkPresentMode = { fifo: 2, 'fifo-relaxed': 3, mailbox: 1, immediate: 0 } as const;

/** UNORM, never SRGB, so that bytes pass through unchanged. */
export const VkFormat = {
  bgra8: 44,
  rgba8: 37,
  rgb10a2: 64,
  bgr10a2: 58,
  rgba16float: 97,
  r8: 9,
  rg8: 16,
  r16: 70,
  rg16: 77,
} as const;

export const VkColorSpace = {
  srgb: 0,
  'display-p3': 1000104001,
  'srgb-linear': 1000104002,
  'display-p3-linear': 1000104003,
  'rec2100-pq': 1000104008,
} as const;

export const VK_IMAGE_LAYOUT_GENERAL = 1;

export const VkDriverId = { NVIDIA_PROPRIETARY: 4, MESA_LLVMPIPE: 13, MESA_NVK: 24 } as const;

export function apiVersionOf(major: number, minor: number, patch = 0): number {
  return (major << 22) | (minor << 12) | patch;
}

/** The names in `table` of the constants in `values`, in the table's order. */
export function namesOf<Name extends string>(table: Record<Name, number>, values: readonly number[]): Name[] {
  return (Object.keys(table) as Name[]).filter((name) => values.includes(table[name]));
}
