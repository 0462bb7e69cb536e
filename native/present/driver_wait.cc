#include "present/driver_wait.h"

namespace vkp {

VkResult DriverWait::wait(uint64_t id, Nanos timeout) {
  const Nanos start = now();
  const VkResult result = orOutOfDate(driver_.wait(id, timeout));
  if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
    forFirst_ = withErrors_ = std::nullopt;
    gaveUp_ = false;
    return VK_SUCCESS;
  }
  // Mesa on X11 answers DEVICE_LOST where it means TIMEOUT.
  if (result == VK_ERROR_DEVICE_LOST && driver_.confirmLost()) return result;
  if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_SURFACE_LOST_KHR) return result;

  // Anything else says nothing about the present. Use up the slice, so that retries do not spin.
  platform::sleep(result == VK_TIMEOUT ? 0 : start + timeout - now());
  if (result == VK_TIMEOUT || result == VK_ERROR_DEVICE_LOST) {
    withErrors_.reset();
  } else if (!withErrors_) {
    withErrors_.emplace(kSecond);
  }
  gaveUp_ = (forFirst_ && forFirst_->runOut()) || (withErrors_ && withErrors_->runOut());
  return VK_TIMEOUT;
}

}  // namespace vkp
