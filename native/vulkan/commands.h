// Small pieces of command recording that frames, transfers and the tap share.
#pragma once

#include "vulkan/api.h"

namespace vkp {

// What is done with an image between two barriers.
struct ImageUse {
  VkImageLayout layout;
  VkPipelineStageFlags stage;
  VkAccessFlags access;
  uint32_t family = VK_QUEUE_FAMILY_IGNORED;
};

// An image that is shared is in the GENERAL layout throughout, and its `family` is whose turn it is.
inline ImageUse sharedUse(uint32_t family, VkAccessFlags access = 0) {
  return {VK_IMAGE_LAYOUT_GENERAL, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, access, family};
}

// For one whose contents are about to be replaced.
inline ImageUse discardedUse(uint32_t family) {
  return {VK_IMAGE_LAYOUT_UNDEFINED, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_ACCESS_TRANSFER_WRITE_BIT,
          family};
}

inline void imageBarrier(const DeviceFunctions& vk, VkCommandBuffer commands, VkImage image,
                         const ImageUse& before, const ImageUse& after) {
  const VkImageMemoryBarrier change{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .srcAccessMask = before.access,
                                    .dstAccessMask = after.access,
                                    .oldLayout = before.layout,
                                    .newLayout = after.layout,
                                    .srcQueueFamilyIndex = before.family,
                                    .dstQueueFamilyIndex = after.family,
                                    .image = image,
                                    .subresourceRange = kWholeImage};
  vk.CmdPipelineBarrier(commands, before.stage, after.stage, 0, 0, nullptr, 0, nullptr, 1, &change);
}

// With packed rows, for the host to read.
inline void copyToHost(const DeviceFunctions& vk, VkCommandBuffer commands, VkImage image,
                       VkImageLayout layout, VkExtent2D extent, VkBuffer buffer) {
  const VkBufferImageCopy region{.imageSubresource = kOnlyLayer,
                                 .imageExtent = {extent.width, extent.height, 1}};
  vk.CmdCopyImageToBuffer(commands, image, layout, buffer, 1, &region);
  const VkMemoryBarrier toHost{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                               .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                               .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
  vk.CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost,
                        0, nullptr, 0, nullptr);
}

}  // namespace vkp
