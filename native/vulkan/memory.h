#pragma once

#include <memory>

#include "pixels/source.h"
#include "vulkan/device.h"

namespace vkp {

inline Encoding encodingOf(VkFormat format) {
  if (format == VK_FORMAT_R8G8B8A8_UNORM) return Encoding::Rgba8;
  if (format == VK_FORMAT_B8G8R8A8_UNORM) return Encoding::Bgra8;
  if (format == VK_FORMAT_A2B10G10R10_UNORM_PACK32) return Encoding::Rgb10a2;
  return format == VK_FORMAT_A2R10G10B10_UNORM_PACK32 ? Encoding::Bgr10a2 : Encoding::Rgba16float;
}

inline size_t bytesIn(VkExtent2D extent, VkFormat format) {
  return size_t{extent.width} * extent.height * bytesPerPixel(encodingOf(format));
}

// Mapped memory for pixels on their way to or from the device. That of an upload starts as zeroes.
class HostBuffer {
 public:
  // Both prefer cached memory, which is many times as fast to read. Where memory is either cached or
  // coherent, as with ANV on Meteor Lake, an upload takes the coherent kind and a readback the cached.
  enum class Use : uint8_t { Upload, Readback };

  HostBuffer(std::shared_ptr<Device> device, size_t size, Use use);

  // Before a readback is read.
  void invalidate() const;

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
    VkImageUsageFlags usage;  // beside being copied from

    bool operator==(const Kind&) const = default;
  };

  ScratchImage(Device& device, const Kind& kind);

  VkImage handle() const { return image_.get(); }
  // Only if it has a use beside copies.
  VkImageView view() const { return view_.get(); }

  const Kind kind;

 private:
  Owned<VkDeviceMemory> memory_;
  Owned<VkImage> image_;
  Owned<VkImageView> view_;
};

}  // namespace vkp
