#pragma once

#include <memory>

#include "pixels/picture.h"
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

// A device image that pixels pass through to be scaled or converted.
class ScratchImage {
 public:
  struct Kind {
    VkExtent2D extent;
    VkFormat format;
    bool forShader;

    bool operator==(const Kind&) const = default;
  };

  ScratchImage(Device& device, const Kind& kind);

  VkImage handle() const { return image_.get(); }
  // Only with `forShader`.
  VkImageView view() const { return view_.get(); }

  const Kind kind;

 private:
  Owned<VkDeviceMemory> memory_;
  Owned<VkImage> image_;
  Owned<VkImageView> view_;
};

}  // namespace vkp
