#pragma once

#include <atomic>
#include <map>
#include <optional>

#include "present/time_domain.h"

namespace vkp {

// Reads when frames reached the display from VK_EXT_present_timing.
class PresentTiming {
 public:
  struct Result {
    Nanos time = kNoTime;
    Nanos refresh = 0;
  };

  // The queue thread.
  PresentTiming(Device& device, Swapchain& swapchain);
  // The queue thread. Books room for one result, since a full result queue fails the present.
  bool reserve();
  void unreserve() { outstanding_--; }
  // The queue thread.
  bool canReadClock();
  // The queue thread, with the swapchain's `access` held. `target` may be kNoTime.
  VkPresentTimingInfoEXT query(bool reserved, Nanos target);

  // The display thread. Blocks for at most `timeout`, and has no time if the driver gives none.
  Result read(uint64_t id, Nanos timeout);
  // The display thread, for a frame that is not timed. Frees the room that late results take up.
  void discardUpTo(uint64_t id);

 private:
  void drain();
  void readRefresh(uint64_t version);

  Device& device_;
  Swapchain& swapchain_;
  VkFlags stage_;
  TimeDomain domain_;
  std::atomic<uint32_t> outstanding_ = 0;
  int missesInARow_ = 0;
  std::atomic<Nanos> restingUntil_ = 0;
  std::map<uint64_t, Nanos> times_;
  Nanos refresh_ = 0;
  std::optional<uint64_t> refreshVersion_;
};

}  // namespace vkp
