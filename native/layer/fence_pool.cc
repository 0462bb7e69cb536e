#include "layer/fence_pool.h"

namespace vkp::layer {
namespace {

constexpr size_t kMostFences = 256;
constexpr Nanos kLastFences = 100 * kMillisecond;

}  // namespace

VkFence FencePool::take() {
  const std::lock_guard lock(lists_);
  for (VkFence& late : givenUp_) {
    if (vk_.GetFenceStatus(device_, late) != VK_SUCCESS || vk_.ResetFences(device_, 1, &late) != VK_SUCCESS)
      continue;
    VkFence ready = late;
    std::erase(givenUp_, ready);
    return ready;
  }
  VkFence fence = VK_NULL_HANDLE;
  const VkFenceCreateInfo info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
  if (!free_.empty()) {
    fence = free_.back();
    free_.pop_back();
  } else if (taken_.size() >= kMostFences || vk_.CreateFence(device_, &info, nullptr, &fence) != VK_SUCCESS) {
    return VK_NULL_HANDLE;
  }
  taken_.push_back(fence);
  return fence;
}

VkResult FencePool::wait(VkFence fence, Nanos timeout) {
  if (closed_) return VK_ERROR_DEVICE_LOST;
  const std::shared_lock waiting(waiting_);
  if (closed_) return VK_ERROR_DEVICE_LOST;
  const VkResult result = vk_.WaitForFences(device_, 1, &fence, VK_TRUE, timeout);
  if (result != VK_SUCCESS || vk_.ResetFences(device_, 1, &fence) != VK_SUCCESS) return result;
  const std::lock_guard lock(lists_);
  std::erase(taken_, fence);
  free_.push_back(fence);
  return result;
}

void FencePool::giveUpOn(VkFence fence) {
  const std::lock_guard lock(lists_);
  givenUp_.push_back(fence);
}

void FencePool::close() {
  closed_ = true;
  const std::scoped_lock lock(waiting_, lists_);
  if (!taken_.empty()) vk_.WaitForFences(device_, countOf(taken_), taken_.data(), VK_TRUE, kLastFences);
  // One that the driver still holds is left to go with the device.
  for (VkFence fence : taken_) {
    if (vk_.GetFenceStatus(device_, fence) != VK_NOT_READY) free_.push_back(fence);
  }
  for (VkFence fence : free_) vk_.DestroyFence(device_, fence, nullptr);
}

}  // namespace vkp::layer
