#pragma once

#include <functional>
#include <optional>

#include "core/timeout.h"
#include "vulkan/api.h"

namespace vkp {

// Learns that a frame was presented from vkWaitForPresent2KHR or vkWaitForPresentKHR.
class DriverWait {
 public:
  struct Driver {
    std::function<VkResult(uint64_t id, Nanos timeout)> wait;
    std::function<bool()> confirmLost;
  };

  // Gives up if the first wait has not ended after `timeout`; 0 means never. Mesa's X11 path
  // without DRI3 offers waits, but never advances the id.
  // It also gives up on waits that do nothing but fail.
  DriverWait(Driver driver, Nanos timeout) : driver_(std::move(driver)) {
    if (timeout != 0) forFirst_.emplace(timeout);
  }

  // One thread only; blocks for at most `timeout`. The id must have been presented to this
  // swapchain without an error, and the swapchain must not be retired [VUID 10817, 04997].
  VkResult wait(uint64_t id, Nanos timeout);
  bool gaveUp() const { return gaveUp_; }

 private:
  const Driver driver_;
  std::optional<Timeout> forFirst_;
  std::optional<Timeout> withErrors_;
  bool gaveUp_ = false;
};

}  // namespace vkp
