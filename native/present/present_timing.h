#pragma once

#include <atomic>
#include <map>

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

  // The display thread, for each frame that was presented. If a result was `reserved`, it waits briefly for
  // that. There is no time if the driver gives none.
  Result read(uint64_t id, bool reserved);

 private:
  void drain();

  Device& device_;
  Swapchain& swapchain_;
  VkFlags stage_;
  TimeDomain domain_;
  std::atomic<uint32_t> outstanding_ = 0;
  int missesInARow_ = 0;
  std::map<uint64_t, Nanos> times_;
  Nanos refresh_ = 0;
};

}  // namespace vkp
