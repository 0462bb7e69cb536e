#pragma once

#include <atomic>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "core/clock.h"
#include "vulkan/api.h"

namespace vkp::layer {

// The present fences that we add on one of the program's devices. Any thread.
class FencePool {
 public:
  FencePool(const DeviceFunctions& vk, VkDevice device) : vk_(vk), device_(device) {}

  // Never blocks. Null if too many are in use.
  VkFence take();
  // Blocks for at most `timeout`. After VK_SUCCESS the fence is the pool's again.
  VkResult wait(VkFence fence, Nanos timeout);
  // Nobody will wait for it any more. It is used again once it has signalled.
  void giveUpOn(VkFence fence);
  // Before the device is destroyed. Blocks briefly; every later wait fails.
  void close();

 private:
  const DeviceFunctions vk_;
  VkDevice device_;
  std::atomic<bool> closed_ = false;
  std::shared_mutex waiting_;
  std::mutex lists_;
  std::vector<VkFence> free_;
  std::vector<VkFence> taken_;
  std::vector<VkFence> givenUp_;  // among those taken
};

}  // namespace vkp::layer
