#pragma once

#include <list>
#include <map>
#include <mutex>
#include <shared_mutex>

#include "vulkan/gpu_image.h"

namespace vkp::tap {

// A device of WebGPU's, and what we have made on it. Any thread.
class TappedDevice : public std::enable_shared_from_this<TappedDevice> {
 public:
  // `identity` is left out if the device cannot import memory.
  TappedDevice(VkDevice handle, PFN_vkGetDeviceProcAddr getProcAddr, uint32_t family,
               std::optional<VkPhysicalDeviceIDProperties> identity);

  void attach(VkBuffer tag, const GpuImage& shared);
  // WebGPU destroys a buffer only when the GPU has done with it, which is the right time for the image too.
  void detach(VkBuffer buffer);
  // After WebGPU's copy from `texture` to `buffer`. Returns whether that is a tag.
  bool recordCopy(VkCommandBuffer commands, VkImage texture, VkImageLayout layout, VkBuffer buffer);
  // Only inside the program's own submit, where the queue is its to use. It ends with all that is on that
  // queue.
  std::shared_ptr<Producer> fence(VkQueue queue);
  // Before the device is destroyed. It blocks for a bounded time.
  void close();

  const PFN_vkGetDeviceProcAddr getProcAddr;
  DeviceFunctions vk;

 private:
  struct Image {
    VkExtent2D extent{};
    Owned<VkDeviceMemory> memory;
    Owned<VkImage> image;
  };
  class Fence;

  VkDevice handle_;
  const uint32_t family_;
  const std::optional<VkPhysicalDeviceIDProperties> identity_;
  std::mutex mutex_;
  std::map<VkBuffer, Image> images_;
  std::list<std::shared_ptr<Fence>> fences_;
  // Held around our threads' waits, which must not overlap the device's end.
  std::shared_mutex waits_;
  std::atomic<bool> closed_ = false;
};

}  // namespace vkp::tap
