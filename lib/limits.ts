import { MOST_QUEUED_INPUTS } from './native/numbers';

/** The most that the library accepts. Past one of these a call is refused at once. */
export const limits = Object.freeze({
  /** Pixels along one side of a window or a frame. A device may allow fewer. */
  imageSize: 16384,
  swapchainsPerDevice: 64,
  imageCount: 16,
  maxFrameLatency: 16,
  /** Presents of one swapchain whose outcome is unknown. At this many, `acquire` waits. */
  queuedPresents: 1024,
  /** How far ahead a present's `atNs` may be, in milliseconds. */
  presentAheadMs: 600_000,
  /** Calls of `upload`, `drawImage` and `map` on one frame. Each takes staging memory or descriptors. */
  uploadsPerFrame: 16,
  shaderBytes: 16 * 1024 * 1024,
  /** UTF-8 bytes in a window's title. A Wayland message cannot hold much more. */
  titleBytes: 2048,
  /** A window's input events that wait for JavaScript, once moves are merged. Later ones are dropped, with a warning. */
  queuedInputs: MOST_QUEUED_INPUTS,
  /** In a file that `readReport` opens, and swapchains that `vkpresent watch` follows. */
  runsPerReport: 256,
  barrierMembers: 64,
});
