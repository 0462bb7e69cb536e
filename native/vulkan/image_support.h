// Which images a device can share with others.
#pragma once

#include <vector>

#include "vulkan/instance.h"

namespace vkp {

constexpr VkImageUsageFlags kImportedUsage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
constexpr VkImageUsageFlags kSharedUsage =
    kImportedUsage | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;

// A format with a DRM modifier, that a dma-buf can be imported in.
struct DmaBufLayout {
  VkFormat format;
  uint64_t modifier;
  uint32_t planes;  // more than one where compression keeps data of its own
  VkExtent2D largest;
};

// Both block, and need the device to have the extensions that lib/driver/sharing.ts names.
std::vector<DmaBufLayout> dmaBufLayouts(const Instance& instance, VkPhysicalDevice physical);
std::vector<VkFormat> sharedFormats(const Instance& instance, VkPhysicalDevice physical);

// Both sides of an opaque descriptor must make their image alike.
inline VkImageCreateInfo sharedImageInfo(VkExtent2D extent, VkFormat format) {
  static constexpr VkExternalMemoryImageCreateInfo kOpaque{
      VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, nullptr,
      VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT};
  VkImageCreateInfo info = imageInfo(extent, format, kSharedUsage);
  info.pNext = &kOpaque;
  return info;
}

}  // namespace vkp
