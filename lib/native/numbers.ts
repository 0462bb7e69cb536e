// The numbers that TypeScript and C++ must agree on. scripts/share-numbers.mjs writes each export into
// native/core/numbers.generated.h: an enum as an enum, a list of names as an enum of their indices, and a
// number as a constant. So this file imports nothing.

/** The places of one frame's fields in the record that `present` takes. All are doubles but `Id`. */
export enum PresentField {
  Swapchain,
  Slot,
  Serial,
  Id,
  Mode,
  /** Whether to acquire the next image too. */
  Prefetch,
  /** The set of its barrier that it was drawn for, or -1, and that set's time. */
  Set,
  SetTimeUs,
  // The rest are those of Schedule in native/present/request.h.
  At,
  UnsafeLead,
  ByDriver,
  Contested,
  Count,
}

export const TIME_SOURCES = [null, 'present-timing', 'compositor', 'present-wait', 'queue'] as const;

/** What became of a present. */
export const PRESENT_STATUSES = ['presented', 'replaced', 'out-of-date', 'timeout', 'cancelled'] as const;

/** What a member wants done with its present in a barrier's set. The highest of the members' votes counts. */
export enum Vote {
  Replace,
  /** To be shown at the member's own time for it. */
  Timed,
  Show,
  Cancel,
}

/** How long closing a swapchain waits for its fences. */
export const CLOSE_TIMEOUT_MS = 1000;

/** How long a frame waits for a sync file. Drivers reset a GPU that has hung for longer. */
export const PRODUCER_TIMEOUT_MS = 10_000;

/** What stands for a window's scale of 1, as in Wayland's fractional-scale protocol. */
export const SCALE_ONE = 120;

export enum Arrangement {
  Restored,
  Maximized,
  Minimized,
}

export enum InputKind {
  Move,
  /** A move during a pointer lock. */
  Nudge,
  Button,
  Enter,
  Leave,
  Wheel,
  Touch,
  TouchMove,
  TouchCancel,
  Key,
  Focus,
  Visible,
  /** Whatever came after the event before this has been dropped. */
  Overflow,
  /** Text that no key of its own brought. */
  Text,
  /** libinput has opened the device in `text`, or without `down` was not permitted to. */
  Device,
}

export enum InputInterest {
  None,
  AllButMoves,
  All,
}

/** As in X11's and XKB's masks. */
export enum ModifierBit {
  Shift = 1,
  Control = 4,
  Alt = 8,
  Meta = 64,
}

export const MOST_QUEUED_INPUTS = 32768;

/** Of the lines that the layer sends to `vkpresent watch`. */
export const WATCH_PROTOCOL = 2;

/** What came of opening a card's device node. */
export enum CardState {
  Absent,
  Forbidden,
  /** Another program, or another part of this one, drives its displays. */
  Held,
  Free,
}

/** How a picture is to be drawn. */
export enum PictureFlag {
  /** Each of the frame's pixels is one of the source's, but for the order of its bytes. */
  Copy = 1,
  Smooth = 2,
  Blend = 4,
  /** Its colours have yet to be multiplied by their alpha. */
  Straight = 8,
  Dither = 16,
  Yuv = 32,
  /** U and V share a plane. */
  Pairs = 64,
  /** A sample of YUV has two bytes. */
  Wide = 128,
}

/** Along one axis: a chroma sample for each pixel, or for each two, between them or on the first. */
export enum ChromaSampling {
  Full,
  Centred,
  Cosited,
}

/** The shader reads every sample of a picture that shrinks by up to this factor. */
export const MOST_SHADER_RADIUS = 32;

/** Between a signal and linear light. */
export enum Curve {
  /** No colour is converted at all. */
  Unchanged,
  Linear,
  Srgb,
  Pq,
  Hlg,
}

/** A curve's table goes from 2 to the minus first to 2 to the second, with 2 to the third steps in an octave. */
export const TABLE_OCTAVES_BELOW = 32;
export const TABLE_OCTAVES_ABOVE = 8;
export const TABLE_STEP_BITS = 7;
