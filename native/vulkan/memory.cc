#include "vulkan/memory.h"

#include <cstring>

namespace vkp {

HostBuffer::HostBuffer(std::shared_ptr<Device> owner, size_t size, Use use)
    : device_(std::move(owner)), size_(size) {
  Device& device = *device_;
  buffer_ = VKP_MAKE(device, Buffer,
                     {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                      .size = size,
                      .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT});
  VkMemoryRequirements needs{};
  device.vk.GetBufferMemoryRequirements(device.handle, handle(), &needs);
  const VkFlags coherent = use == Use::Upload ? VK_MEMORY_PROPERTY_HOST_COHERENT_BIT : 0;
  memory_ =
      device.allocate(needs.size, device.memoryTypeFor(needs, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | coherent,
                                                       VK_MEMORY_PROPERTY_HOST_CACHED_BIT));
  device.check(device.vk.BindBufferMemory(device.handle, handle(), memory_.get(), 0), "vkBindBufferMemory");
  void* mapped = nullptr;
  device.check(device.vk.MapMemory(device.handle, memory_.get(), 0, VK_WHOLE_SIZE, 0, &mapped),
               "vkMapMemory");
  data_ = static_cast<uint8_t*>(mapped);
  // Not a readback: its dirty cache lines could be written back over what the device has put there.
  if (use == Use::Upload) std::memset(data_, 0, size);
}

void HostBuffer::invalidate() const {
  const VkMappedMemoryRange range{
      .sType = VK_STRUCTURE_TYPE_MAPPED_MEMORY_RANGE, .memory = memory_.get(), .size = VK_WHOLE_SIZE};
  device_->check(device_->vk.InvalidateMappedMemoryRanges(device_->handle, 1, &range),
                 "vkInvalidateMappedMemoryRanges");
}

ScratchImage::ScratchImage(Device& device, const Kind& kind) : kind(kind) {
  const auto [extent, format, usage] = kind;
  image_ = VKP_MAKE(
      device, Image,
      imageInfo(extent, format, VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | usage));
  VkMemoryRequirements needs{};
  device.vk.GetImageMemoryRequirements(device.handle, handle(), &needs);
  memory_ = device.allocate(needs.size, device.memoryTypeFor(needs, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT));
  device.check(device.vk.BindImageMemory(device.handle, handle(), memory_.get(), 0), "vkBindImageMemory");
  view_ = device.makeView(handle(), format);
}

}  // namespace vkp
