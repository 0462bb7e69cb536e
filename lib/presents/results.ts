// What a present's waits settle with.

/**
 * Where a time came from, best first. The first two are the display's own. `'present-wait'` is the
 * moment that the driver's wait returned, and `'queue'` only the moment that the frame was handed over,
 * which on XWayland is all that the driver's wait tells.
 */
export type TimeSource = 'present-timing' | 'compositor' | 'present-wait' | 'queue';

/** What became of a present. */
export interface PresentResult {
  /** The id that was asked about. */
  readonly id: bigint;
  /**
   * `'replaced'`: a later frame took its place. `'out-of-date'`: the swapchain was recreated or
   * closed before the frame was seen to be presented. `'cancelled'`: {@link Presentation.cancel} withdrew it.
   */
  readonly status: 'presented' | 'replaced' | 'out-of-date' | 'timeout' | 'cancelled';
  /** On the clock of `process.hrtime.bigint()`. Null if no time was observed. */
  readonly timeNs: bigint | null;
  /** How the outcome was learnt, which says how far `timeNs` can be trusted. */
  readonly source: TimeSource | null;
}

/** How `vkQueuePresentKHR` ended, and when. */
export interface QueuedResult {
  /** With the last two there was no call, since the frame was withdrawn. */
  readonly status: 'ok' | 'suboptimal' | 'out-of-date' | 'replaced' | 'cancelled';
  /** On the clock of `process.hrtime.bigint()`. */
  readonly timeNs: bigint;
}

/** A frame's pixels, in RGBA order with no padding. */
export interface Pixels {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Four bytes for each pixel, row by row from the top. */
  readonly data: Uint8Array;
}

/** A frame's pixels at their full depth: red, green, blue and alpha in the frame's colour space, where 1 is the largest whole value. */
export interface PixelValues {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Four values for each pixel, row by row from the top. */
  readonly data: Float32Array;
}

/** A present's moments so far, on the clock of `process.hrtime.bigint()`. Each is null until observed. */
export interface PresentTimes {
  /** The frame's `acquire` ended. */
  readonly startNs: bigint;
  /** `present()` was called. */
  readonly presentNs: bigint;
  /** Its drawing was seen to have finished. */
  readonly renderedNs: bigint | null;
  /** `vkQueuePresentKHR` was entered. */
  readonly driverNs: bigint | null;
  /** `vkQueuePresentKHR` returned. */
  readonly queuedNs: bigint | null;
  /** The present's resources were seen to be free. */
  readonly releasedNs: bigint | null;
  /** The driver's wait, or the wait for the compositor's feedback, returned. */
  readonly waitReturnedNs: bigint | null;
  /** The display's refresh period, where the driver or the compositor gave one. */
  readonly refreshNs: bigint | null;
}

/** @internal */
export function timeoutResult(id: bigint): PresentResult {
  return { id, status: 'timeout', timeNs: null, source: null };
}
