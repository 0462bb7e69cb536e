#pragma once

#include <memory>
#include <vector>

#include "vulkan/commands.h"
#include "vulkan/device.h"
#include "vulkan/producer.h"

namespace vkp {

// A picture whose memory is shared with its producer. Making one blocks. Any thread may use it afterwards,
// and the last to let go of it frees it, and posts ImageFreed.
class GpuImage {
 public:
  // One plane of a format, which lib/drawing/dma-buf.ts has checked.
  struct DmaBufPlane {
    platform::File file;
    VkDeviceSize fileSize;
    VkExtent2D extent;
    VkFormat format;
    uint64_t modifier;
    std::vector<VkSubresourceLayout> layouts;  // as many as the modifier has
  };
  // Each plane is an image of its own, which needs no sampler that converts.
  struct Part {
    platform::File dmaBuf;
    VkExtent2D extent{};
    VkFormat format{};
    VkDeviceSize size = 0;
    uint32_t memoryType = 0;
    Owned<VkDeviceMemory> memory;
    Owned<VkImage> image;
    Owned<VkImageView> view;
  };

  GpuImage(std::shared_ptr<Device> device, uint32_t id, std::vector<DmaBufPlane> planes);
  // For an opaque descriptor. It is new memory, unless `imported` has that of such an image. Its first writer
  // must take it from the UNDEFINED layout.
  GpuImage(std::shared_ptr<Device> device, uint32_t id, VkExtent2D extent, VkFormat format,
           platform::File imported = platform::File());
  GpuImage(const GpuImage&) = delete;
  ~GpuImage();

  platform::File exportMemory() const;
  // What a frame that is drawn now must wait for.
  std::vector<std::shared_ptr<Producer>> implicitFences() const;
  // Around the commands that read it.
  void acquire(VkCommandBuffer commands) const;
  void release(VkCommandBuffer commands) const;

  const std::vector<Part>& parts() const { return parts_; }

  const std::shared_ptr<Device> device;

 private:
  void import(DmaBufPlane plane);
  VkMemoryRequirements makeImage(Part& part, const VkImageCreateInfo& info);
  void bind(Part& part);

  const uint32_t id_;
  const uint32_t producersFamily_;
  std::vector<Part> parts_;
};

}  // namespace vkp
