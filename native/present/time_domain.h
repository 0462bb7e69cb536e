#pragma once

#include <optional>

#include "vulkan/swapchain.h"

namespace vkp {

// The clock that a swapchain's present timing is asked to use, and its relation to ours. Drivers list
// their clocks in no promised order, and the list may change. Once made, only with the swapchain's `access`
// held.
class TimeDomain {
 public:
  TimeDomain(Device& device, VkSwapchainKHR swapchain, VkFlags stage);

  uint64_t id() const { return chosen_.id; }
  // Chooses again if the driver's list has another version by now.
  void follow(uint64_t version);
  // A result may come on another clock than was asked for. Returns kNoTime if that cannot be read.
  Nanos toOurClock(uint64_t time, VkTimeDomainEXT kind, uint64_t id);
  // On the chosen clock, or 0 if that cannot be read.
  uint64_t fromOurClock(Nanos time);

 private:
  struct Clock {
    VkTimeDomainEXT kind{};
    uint64_t id = 0;

    bool operator==(const Clock&) const = default;
  };

  void choose();
  // What to add to that clock's readings to get ours.
  std::optional<Nanos> offsetOf(Clock clock);
  std::optional<Nanos> calibrate(Clock clock) const;

  Device& device_;
  VkSwapchainKHR swapchain_;
  const VkFlags stage_;
  Clock chosen_;
  uint64_t version_ = 0;
  Clock calibrated_;
  Nanos calibratedAt_ = kNoTime;
  std::optional<Nanos> offset_;
};

}  // namespace vkp
