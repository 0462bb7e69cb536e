// Made from lib/native/numbers.ts, which says what each means. Edit that, and run: npm run format
// clang-format off
#pragma once

#include <cstdint>

namespace vkp {

enum class Arrangement : uint8_t {
  Restored = 0,
  Maximized = 1,
  Minimized = 2,
};

constexpr int kChromaOne = 8192;

constexpr int kClosePatienceMs = 1000;

enum class CardState : uint8_t {
  Absent = 0,
  Forbidden = 1,
  Held = 2,
  Free = 3,
};

enum class Curve : uint8_t {
  Unchanged = 0,
  Linear = 1,
  Srgb = 2,
  Pq = 3,
};

enum class Encoding : uint8_t {
  Rgba8 = 0,
  Bgra8 = 1,
  Rgb10a2 = 2,
  Bgr10a2 = 3,
  Rgba16float = 4,
  I420 = 5,
  Nv12 = 6,
  I420p10 = 7,
  P010 = 8,
};

enum class EventField : uint8_t {
  Kind = 0,
  Target = 1,
  Subject = 2,
  Code = 3,
  A = 4,
  B = 5,
  C = 6,
  Time = 7,
  OtherTime = 8,
  Count = 9,
};

enum class EventKind : uint8_t {
  Acquired = 0,
  Queued = 1,
  Rendered = 2,
  Released = 3,
  Presented = 4,
  WaitFellBack = 5,
  ScheduleFellBack = 6,
  Alarm = 7,
  Captured = 8,
  DeviceLost = 9,
  Validation = 10,
  WindowResized = 11,
  WindowCloseRequested = 12,
  WindowLost = 13,
  WindowExposed = 14,
  WindowInput = 15,
  GateReached = 16,
  GateGone = 17,
};

enum class FeatureBit : uint8_t {
  PresentId = 0,
  PresentId2 = 1,
  PresentWait = 2,
  PresentWait2 = 3,
  PresentFence = 4,
  PresentBarrier = 5,
  PresentTiming = 6,
};

enum class InputInterest : uint8_t {
  None = 0,
  AllButMoves = 1,
  All = 2,
};

enum class InputKind : uint8_t {
  Move = 0,
  Nudge = 1,
  Button = 2,
  Enter = 3,
  Leave = 4,
  Wheel = 5,
  Touch = 6,
  TouchMove = 7,
  TouchCancel = 8,
  Key = 9,
  Focus = 10,
  Visible = 11,
  Overflow = 12,
  Text = 13,
};

constexpr int kLumaOne = 16384;

constexpr int kMostQueuedInputs = 32768;

enum class ModifierBit : uint8_t {
  Shift = 1,
  Control = 4,
  Alt = 8,
  Meta = 64,
};

enum class PresentStatus : uint8_t {
  Presented = 0,
  Replaced = 1,
  OutOfDate = 2,
  Timeout = 3,
};

enum class Route : uint8_t {
  Processor = 0,
  Blit = 1,
  Shader = 2,
};

constexpr int kScaleOne = 120;

enum class ShaderInput : uint8_t {
  None = 0,
  Buffer = 1,
  Image = 2,
};

constexpr int kTableOctavesAbove = 8;

constexpr int kTableOctavesBelow = 32;

constexpr int kTableStepBits = 7;

enum class TimeSource : uint8_t {
  None = 0,
  PresentTiming = 1,
  Compositor = 2,
  PresentWait = 3,
  Queue = 4,
};

constexpr int kWatchProtocol = 2;

}  // namespace vkp
