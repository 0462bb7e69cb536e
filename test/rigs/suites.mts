// The groups of test files that run in more than one place, by their paths in test/.

/** What depends on how presents are named and followed. */
export const FOLLOWING = ['swapchain/mechanisms', 'presents/{ids,waits}'];
/** What depends on how a driver and a surface make, replace and free swapchains. */
export const LIFETIME = ['swapchain/{closing,recreation}', 'presents/fences'];
/** What depends on when a compositor takes frames. */
export const TIMING = ['presents/timeouts', 'pacing/{any-surface,withdrawal}'];
/** All that holds on any driver and surface. */
export const BEHAVIOUR = [...FOLLOWING, ...LIFETIME, ...TIMING];

export const PIXELS = ['drawing/{pixels,shaders}'];
export const PICTURES = ['drawing/{placing,yuv}'];
export const FAULTS = [
  'driver/{faults,lasting-faults}',
  'window/server-faults',
  'native/lifecycle',
  'device/random',
];
export const NVK_ONLY = ['driver/{habits,nvk,results}', 'device/selection', 'presents/clocks'];

/** The runs of vitest under Wine, which test/system/wine.test.ts starts. */
export const UNDER_WINE = {
  'swapchains and drawing on lavapipe': {
    include: ['swapchain/mechanisms', ...LIFETIME, ...PIXELS, ...PICTURES],
  },
  "presents with NVK's waits": {
    driver: 'nvk',
    id: 'VK_KHR_present_id',
    wait: 'VK_KHR_present_wait',
    include: [...FOLLOWING, ...TIMING, 'swapchain/recreation', 'driver/win32'],
  },
  'input and the desktop': { include: ['input/input', 'window/{win32,win32-facts}'] },
  'a desktop at 125%': { scale: 1.25, only: 'scale', include: ['input/input', 'window/win32'] },
  'the barrier': { include: ['barrier/{one-process,where,win32}'] },
  // Elsewhere 'auto' does not take it.
  "the driver's barrier, in fullscreen windows": { fullscreen: true, include: ['barrier/hardware'] },
  'the command, and dragging': { include: ['cli/win32', 'window/win32-dragging'] },
};
