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
  Show,
  Cancel,
}

/** How long closing a swapchain waits for its fences. */
export const CLOSE_TIMEOUT_MS = 1000;

/** Who scales and converts an upload. */
export enum Route {
  /** Vector code does it all. A software device takes several times as long over a blit or a shader. */
  Processor,
  /** Vector code converts, and the device scales. */
  Blit,
  /** The device does it all, so that under half of the bytes cross its bus. */
  Shader,
}

/** What stands for 1 in the weights of a YUV matrix. */
export const LUMA_ONE = 16384;
export const CHROMA_ONE = 8192;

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

/** How a picture lies in memory. Those from `'i420'` on are 4:2:0, and the last two have two bytes a sample. */
export const ENCODINGS = [
  'rgba8',
  'bgra8',
  'rgb10a2',
  'bgr10a2',
  'rgba16float',
  'i420',
  'nv12',
  'i420p10',
  'p010',
] as const;

/** Between a signal and linear light. */
export enum Curve {
  /** No colour is converted at all. */
  Unchanged,
  Linear,
  Srgb,
  Pq,
}

/** A curve's table goes from 2 to the minus first to 2 to the second, with 2 to the third steps in an octave. */
export const TABLE_OCTAVES_BELOW = 32;
export const TABLE_OCTAVES_ABOVE = 8;
export const TABLE_STEP_BITS = 7;

/** What a fragment shader reads at binding 0. */
export enum ShaderInput {
  None,
  Buffer,
  Image,
}
