#pragma once

#include <memory>

#include "pixels/picture.h"
#include "vulkan/device.h"

namespace vkp {

inline size_t bytesIn(VkExtent2D extent, VkFormat format) {
  return size_t{extent.width} * extent.height * texelOf(format).bytes;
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

// An image in the device's own memory, that a shader of ours reads.
class ScratchImage {
 public:
  struct Kind {
    VkExtent2D extent;
    VkFormat format;
    VkImageUsageFlags usage;  // beside being copied to and sampled

    bool operator==(const Kind&) const = default;
  };

  ScratchImage(Device& device, const Kind& kind);

  VkImage handle() const { return image_.get(); }
  VkImageView view() const { return view_.get(); }

  const Kind kind;

 private:
  Owned<VkDeviceMemory> memory_;
  Owned<VkImage> image_;
  Owned<VkImageView> view_;
};

}  // namespace vkp
