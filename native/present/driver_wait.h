#pragma once

#include "vulkan/chain.h"

namespace vkp {

// Learns that a frame was presented from vkWaitForPresent2KHR or vkWaitForPresentKHR.
class DriverWait {
 public:
  // Gives up if the first wait has not ended after `patience`; 0 means never. Mesa's X11 path
  // without DRI3 offers waits, but never advances the id.
  DriverWait(Device& device, const Chain& chain, Nanos patience)
      : device_(device), chain_(chain), patience_(patience) {}

  // The presented lane only; blocks for at most `timeout`. The id must have been presented to this
  // chain without an error, and the chain must not be retired [VUID 10817, 04997].
  VkResult wait(uint64_t id, Nanos timeout);
  bool gaveUp() const { return gaveUp_; }

 private:
  VkResult call(uint64_t id, Nanos timeout);

  Device& device_;
  const Chain& chain_;
  Nanos patience_;
  Nanos firstWaitAt_ = kNoTime;
  bool gaveUp_ = false;
};

}  // namespace vkp
