#pragma once

#include <atomic>
#include <map>
#include <optional>

#include "vulkan/chain.h"

namespace vkp {

// Reads when frames reached the display from VK_EXT_present_timing.
class PresentTiming {
 public:
  struct Result {
    Nanos time = kNoTime;
    Nanos refresh = 0;
  };

  // The queue thread.
  PresentTiming(Device& device, Chain& chain);
  // The queue thread. Books room for one result, since a full result queue fails the present.
  bool reserve();
  void unreserve() { outstanding_--; }
  VkPresentTimingInfoEXT query(bool reserved) const;

  // The presented lane, shortly before read(). Relates the driver's clock to ours.
  void calibrate();
  // The presented lane. Blocks for at most `timeout`, and has no time if the driver gives none.
  Result read(uint64_t id, Nanos timeout);
  // The presented lane, for a frame that is not timed. Frees the room that late results take up.
  void discardUpTo(uint64_t id);

 private:
  void drain();

  Device& device_;
  Chain& chain_;
  VkFlags stage_;
  VkTimeDomainEXT domain_{};
  uint64_t domainId_ = 0;
  std::optional<Nanos> offset_;
  Nanos calibratedAt_ = kNoTime;
  std::atomic<uint32_t> outstanding_ = 0;
  int missesInARow_ = 0;
  std::atomic<Nanos> restingUntil_ = 0;
  std::map<uint64_t, Nanos> times_;
  Nanos refresh_ = 0;
  std::optional<uint64_t> refreshVersion_;
};

}  // namespace vkp
