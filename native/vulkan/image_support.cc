#include "vulkan/image_support.h"

#include <optional>

#include "pixels/picture.h"

namespace vkp {
namespace {

// The largest such image that can be imported, and exported too unless it has a modifier.
std::optional<VkExtent2D> largestExternal(const Instance& instance, VkPhysicalDevice physical,
                                          VkFormat format, std::optional<uint64_t> modifier) {
  VkPhysicalDeviceImageDrmFormatModifierInfoEXT tiling{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_DRM_FORMAT_MODIFIER_INFO_EXT,
      .drmFormatModifier = modifier.value_or(0)};
  const VkPhysicalDeviceExternalImageFormatInfo handle{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO, modifier ? &tiling : nullptr,
      modifier ? VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT
               : VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT};
  const VkPhysicalDeviceImageFormatInfo2 info{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_IMAGE_FORMAT_INFO_2,
      &handle,
      format,
      VK_IMAGE_TYPE_2D,
      modifier ? VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT : VK_IMAGE_TILING_OPTIMAL,
      modifier ? kImportedUsage : kSharedUsage};
  VkExternalImageFormatProperties external{VK_STRUCTURE_TYPE_EXTERNAL_IMAGE_FORMAT_PROPERTIES};
  VkImageFormatProperties2 found{VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2, &external};
  const VkFlags needed =
      VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT | (modifier ? 0 : VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT);
  if (instance.vk.GetPhysicalDeviceImageFormatProperties2(physical, &info, &found) != VK_SUCCESS ||
      (external.externalMemoryProperties.externalMemoryFeatures & needed) != needed)
    return std::nullopt;
  return VkExtent2D{found.imageFormatProperties.maxExtent.width,
                    found.imageFormatProperties.maxExtent.height};
}

}  // namespace

std::vector<DmaBufLayout> dmaBufLayouts(const Instance& instance, VkPhysicalDevice physical) {
  constexpr VkFlags kNeeded = VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_TRANSFER_SRC_BIT;
  std::vector<DmaBufLayout> layouts;
  for (const Texel& texel : allTexels()) {
    VkDrmFormatModifierPropertiesListEXT list{VK_STRUCTURE_TYPE_DRM_FORMAT_MODIFIER_PROPERTIES_LIST_EXT};
    VkFormatProperties2 found{VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, &list};
    instance.vk.GetPhysicalDeviceFormatProperties2(physical, texel.format, &found);
    std::vector<VkDrmFormatModifierPropertiesEXT> modifiers(list.drmFormatModifierCount);
    list.pDrmFormatModifierProperties = modifiers.data();
    instance.vk.GetPhysicalDeviceFormatProperties2(physical, texel.format, &found);
    for (const auto [modifier, planes, features] : modifiers) {
      if ((features & kNeeded) != kNeeded) continue;
      if (const auto largest = largestExternal(instance, physical, texel.format, modifier))
        layouts.push_back({texel.format, modifier, planes, *largest});
    }
  }
  return layouts;
}

std::vector<VkFormat> sharedFormats(const Instance& instance, VkPhysicalDevice physical) {
  std::vector<VkFormat> formats;
  for (const Texel& texel : allTexels()) {
    if (largestExternal(instance, physical, texel.format, std::nullopt)) formats.push_back(texel.format);
  }
  return formats;
}

}  // namespace vkp
