// Made from numbers.ts, events.ts and extensions.ts in lib/native, which say what each means.
// Edit those, and run: npm run format
// clang-format off
#pragma once

#include <array>
#include <cstdint>

namespace vkp {

enum class Arrangement : uint8_t {
  Restored = 0,
  Maximized = 1,
  Minimized = 2,
};

constexpr int kCloseTimeoutMs = 1000;

enum class CardState : uint8_t {
  Absent = 0,
  Forbidden = 1,
  Held = 2,
  Free = 3,
};

enum class ChromaSampling : uint8_t {
  Full = 0,
  Centred = 1,
  Cosited = 2,
};

enum class Curve : uint8_t {
  Unchanged = 0,
  Linear = 1,
  Srgb = 2,
  Pq = 3,
  Hlg = 4,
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
  Device = 14,
};

constexpr int kMostQueuedInputs = 32768;

constexpr int kMostShaderRadius = 32;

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
  Cancelled = 4,
};

constexpr int kProducerTimeoutMs = 10000;

enum class PictureFlag : uint8_t {
  Copy = 1,
  Smooth = 2,
  Blend = 4,
  Straight = 8,
  Dither = 16,
  Yuv = 32,
  Pairs = 64,
  Wide = 128,
};

enum class PresentField : uint8_t {
  Swapchain = 0,
  Slot = 1,
  Serial = 2,
  Id = 3,
  Mode = 4,
  Prefetch = 5,
  Set = 6,
  SetTimeUs = 7,
  At = 8,
  UnsafeLead = 9,
  ByDriver = 10,
  Contested = 11,
  Count = 12,
};

constexpr int kScaleOne = 120;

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

enum class Vote : uint8_t {
  Replace = 0,
  Timed = 1,
  Show = 2,
  Cancel = 3,
};

constexpr int kWatchProtocol = 2;

enum class EventKind : uint8_t {
  Acquired = 0,
  Queued = 1,
  Rendered = 2,
  Released = 3,
  Presented = 4,
  WaitChanged = 5,
  ScheduleFellBack = 6,
  ProducerTimedOut = 7,
  ImageFreed = 8,
  Alarm = 9,
  Captured = 10,
  DeviceLost = 11,
  Hotplug = 12,
  Validation = 13,
  WindowResized = 14,
  WindowCloseRequested = 15,
  WindowLost = 16,
  WindowExposed = 17,
  WindowMonitorChanged = 18,
  WindowInput = 19,
  GateReached = 20,
  GateGone = 21,
};

using EventFields = std::array<int64_t, 7>;

struct AcquiredEvent {
  static constexpr EventKind kKind = EventKind::Acquired;
  static constexpr uint32_t kTimes = 0;
  uint64_t slot{};
  int64_t result{};
  EventFields fields() const { return {static_cast<int64_t>(slot), static_cast<int64_t>(result)}; }
};

struct QueuedEvent {
  static constexpr EventKind kKind = EventKind::Queued;
  static constexpr uint32_t kTimes = 48;
  uint64_t serial{};
  int64_t result{};
  int64_t status{};
  bool suboptimal{};
  int64_t calledAt{};
  int64_t returnedAt{};
  EventFields fields() const { return {static_cast<int64_t>(serial), static_cast<int64_t>(result), static_cast<int64_t>(status), static_cast<int64_t>(suboptimal), static_cast<int64_t>(calledAt), static_cast<int64_t>(returnedAt)}; }
};

struct RenderedEvent {
  static constexpr EventKind kKind = EventKind::Rendered;
  static constexpr uint32_t kTimes = 2;
  uint64_t serial{};
  int64_t time{};
  EventFields fields() const { return {static_cast<int64_t>(serial), static_cast<int64_t>(time)}; }
};

struct ReleasedEvent {
  static constexpr EventKind kKind = EventKind::Released;
  static constexpr uint32_t kTimes = 2;
  uint64_t serial{};
  int64_t time{};
  EventFields fields() const { return {static_cast<int64_t>(serial), static_cast<int64_t>(time)}; }
};

struct PresentedEvent {
  static constexpr EventKind kKind = EventKind::Presented;
  static constexpr uint32_t kTimes = 96;
  uint64_t serial{};
  int64_t result{};
  int64_t status{};
  int64_t source{};
  int64_t refresh{};
  int64_t time{};
  int64_t observedAt{};
  EventFields fields() const { return {static_cast<int64_t>(serial), static_cast<int64_t>(result), static_cast<int64_t>(status), static_cast<int64_t>(source), static_cast<int64_t>(refresh), static_cast<int64_t>(time), static_cast<int64_t>(observedAt)}; }
};

struct WaitChangedEvent {
  static constexpr EventKind kKind = EventKind::WaitChanged;
  static constexpr uint32_t kTimes = 0;
  bool driverWorks{};
  bool compositorWorks{};
  EventFields fields() const { return {static_cast<int64_t>(driverWorks), static_cast<int64_t>(compositorWorks)}; }
};

struct ScheduleFellBackEvent {
  static constexpr EventKind kKind = EventKind::ScheduleFellBack;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct ProducerTimedOutEvent {
  static constexpr EventKind kKind = EventKind::ProducerTimedOut;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct ImageFreedEvent {
  static constexpr EventKind kKind = EventKind::ImageFreed;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct AlarmEvent {
  static constexpr EventKind kKind = EventKind::Alarm;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct CapturedEvent {
  static constexpr EventKind kKind = EventKind::Captured;
  static constexpr uint32_t kTimes = 0;
  uint64_t serial{};
  EventFields fields() const { return {static_cast<int64_t>(serial)}; }
};

struct DeviceLostEvent {
  static constexpr EventKind kKind = EventKind::DeviceLost;
  static constexpr uint32_t kTimes = 0;
  int64_t result{};
  EventFields fields() const { return {static_cast<int64_t>(result)}; }
};

struct HotplugEvent {
  static constexpr EventKind kKind = EventKind::Hotplug;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct ValidationEvent {
  static constexpr EventKind kKind = EventKind::Validation;
  static constexpr uint32_t kTimes = 0;
  bool isError{};
  uint64_t layerVersion{};
  bool inWait2{};
  bool freeingFenced{};
  EventFields fields() const { return {static_cast<int64_t>(isError), static_cast<int64_t>(layerVersion), static_cast<int64_t>(inWait2), static_cast<int64_t>(freeingFenced)}; }
};

struct WindowResizedEvent {
  static constexpr EventKind kKind = EventKind::WindowResized;
  static constexpr uint32_t kTimes = 0;
  int64_t width{};
  int64_t height{};
  int64_t scale{};
  bool fullscreen{};
  bool maximized{};
  EventFields fields() const { return {static_cast<int64_t>(width), static_cast<int64_t>(height), static_cast<int64_t>(scale), static_cast<int64_t>(fullscreen), static_cast<int64_t>(maximized)}; }
};

struct WindowCloseRequestedEvent {
  static constexpr EventKind kKind = EventKind::WindowCloseRequested;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct WindowLostEvent {
  static constexpr EventKind kKind = EventKind::WindowLost;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct WindowExposedEvent {
  static constexpr EventKind kKind = EventKind::WindowExposed;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct WindowMonitorChangedEvent {
  static constexpr EventKind kKind = EventKind::WindowMonitorChanged;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct WindowInputEvent {
  static constexpr EventKind kKind = EventKind::WindowInput;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

struct GateReachedEvent {
  static constexpr EventKind kKind = EventKind::GateReached;
  static constexpr uint32_t kTimes = 0;
  int64_t vote{};
  uint64_t serial{};
  int64_t set{};
  int64_t timeUs{};
  EventFields fields() const { return {static_cast<int64_t>(vote), static_cast<int64_t>(serial), static_cast<int64_t>(set), static_cast<int64_t>(timeUs)}; }
};

struct GateGoneEvent {
  static constexpr EventKind kKind = EventKind::GateGone;
  static constexpr uint32_t kTimes = 0;
  static EventFields fields() { return {}; }
};

// One bit per optional feature.
using Features = uint32_t;
enum Feature : Features {
  kPresentId = 1 << 0,
  kPresentId2 = 1 << 1,
  kPresentWait = 1 << 2,
  kPresentWait2 = 1 << 3,
  kPresentFence = 1 << 4,
  kPresentBarrier = 1 << 5,
  kPresentTiming = 1 << 6,
};

#define VKP_FEATURE_STRUCTS(X) \
  X(kPresentId, VkPhysicalDevicePresentIdFeaturesKHR, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR, presentId) \
  X(kPresentId2, VkPhysicalDevicePresentId2FeaturesKHR, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR, presentId2) \
  X(kPresentWait, VkPhysicalDevicePresentWaitFeaturesKHR, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, presentWait) \
  X(kPresentWait2, VkPhysicalDevicePresentWait2FeaturesKHR, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR, presentWait2) \
  X(kPresentFence, VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, swapchainMaintenance1) \
  X(kPresentBarrier, VkPhysicalDevicePresentBarrierFeaturesNV, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_BARRIER_FEATURES_NV, presentBarrier) \
  X(kPresentTiming, VkPhysicalDevicePresentTimingFeaturesEXT, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_TIMING_FEATURES_EXT, presentTiming)

#define VKP_FEATURE_EXTENSIONS(X) \
  X(kPresentId, "VK_KHR_present_id") \
  X(kPresentId2, "VK_KHR_present_id2") \
  X(kPresentWait, "VK_KHR_present_wait") \
  X(kPresentWait2, "VK_KHR_present_wait2") \
  X(kPresentFence, "VK_KHR_swapchain_maintenance1") \
  X(kPresentFence, "VK_EXT_swapchain_maintenance1") \
  X(kPresentBarrier, "VK_NV_present_barrier") \
  X(kPresentTiming, "VK_EXT_present_timing")

#define VKP_FEATURE_FUNCTIONS(X) \
  X(kPresentWait, WaitForPresentKHR) \
  X(kPresentWait2, WaitForPresent2KHR) \
  X(kPresentFence, ReleaseSwapchainImagesEXT) \
  X(kPresentTiming, GetCalibratedTimestampsKHR) \
  X(kPresentTiming, GetPastPresentationTimingEXT) \
  X(kPresentTiming, GetSwapchainTimeDomainPropertiesEXT) \
  X(kPresentTiming, GetSwapchainTimingPropertiesEXT) \
  X(kPresentTiming, SetSwapchainPresentTimingQueueSizeEXT)

}  // namespace vkp
