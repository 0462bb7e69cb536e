#pragma once

#include <memory>

#include "pixels/swizzle.h"
#include "vulkan/device.h"

namespace vkp {

inline size_t bytesIn(VkExtent2D extent) { return size_t{extent.width} * extent.height * kBytesPerPixel; }

// Mapped, coherent memory for pixels on their way to or from the device. It starts as zeroes.
class HostBuffer {
 public:
  HostBuffer(std::shared_ptr<Device> device, size_t size);

  VkBuffer handle() const { return buffer_.get(); }
  uint8_t* data() const { return data_; }
  size_t size() const { return size_; }

 private:
  std::shared_ptr<Device> device_;
  size_t size_;
  Owned<VkDeviceMemory> memory_;
  Owned<VkBuffer> buffer_;
  uint8_t* data_ = nullptr;
};

// A device image that pixels pass through to be scaled.
class ScratchImage {
 public:
  ScratchImage(Device& device, VkExtent2D extent, VkFormat format);

  VkImage handle() const { return image_.get(); }
  bool is(VkExtent2D extent, VkFormat format) const { return extent == extent_ && format == format_; }

 private:
  VkExtent2D extent_;
  VkFormat format_;
  Owned<VkDeviceMemory> memory_;
  Owned<VkImage> image_;
};

}  // namespace vkp
