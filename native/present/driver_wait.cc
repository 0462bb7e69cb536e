#include "present/driver_wait.h"

#include <thread>

namespace vkp {

VkResult DriverWait::call(uint64_t id, Nanos timeout) {
  if (!swapchain_.plan.uses(kPresentWait2))
    return device_.vk.WaitForPresentKHR(device_.handle, swapchain_.handle(), id, timeout);
  const VkPresentWait2InfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_WAIT_2_INFO_KHR,
                                   .presentId = id,
                                   .timeout = static_cast<uint64_t>(timeout)};
  device_.instance->waits2InProgress++;
  const VkResult result = device_.vk.WaitForPresent2KHR(device_.handle, swapchain_.handle(), &info);
  device_.instance->waits2InProgress--;
  return result;
}

VkResult DriverWait::wait(uint64_t id, Nanos timeout) {
  const Nanos start = now();
  const VkResult result = call(id, timeout);
  if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
    forFirst_ = withErrors_ = std::nullopt;
    return VK_SUCCESS;
  }
  // Mesa on X11 answers DEVICE_LOST where it means TIMEOUT.
  if (result == VK_ERROR_DEVICE_LOST && device_.confirmLost()) return result;
  if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_SURFACE_LOST_KHR) return result;

  // Anything else says nothing about the present. Use up the slice, so that retries do not spin.
  std::this_thread::sleep_for(std::chrono::nanoseconds(result == VK_TIMEOUT ? 0 : start + timeout - now()));
  if (result == VK_TIMEOUT || result == VK_ERROR_DEVICE_LOST) {
    withErrors_.reset();
  } else if (!withErrors_) {
    withErrors_.emplace(kSecond);
  }
  gaveUp_ = (forFirst_ && forFirst_->runOut()) || (withErrors_ && withErrors_->runOut());
  return VK_TIMEOUT;
}

}  // namespace vkp
