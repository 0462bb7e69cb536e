// The Vulkan entry points in use, and the small helpers that every caller needs.
#pragma once

#include <vector>

#include "core/error.h"
#include "core/numbers.generated.h"
#include "vulkan/compat.h"

namespace vkp {

// clang-format off
#define VKP_INSTANCE_FUNCTIONS(X) \
  X(CreateDebugUtilsMessengerEXT) X(CreateDevice) X(CreateHeadlessSurfaceEXT) \
  X(DestroyDebugUtilsMessengerEXT) X(DestroyInstance) X(DestroySurfaceKHR) \
  X(EnumerateDeviceExtensionProperties) X(EnumeratePhysicalDevices) X(GetDeviceProcAddr) \
  X(GetPhysicalDeviceFeatures2) X(GetPhysicalDeviceFormatProperties) \
  X(GetPhysicalDeviceFormatProperties2) X(GetPhysicalDeviceImageFormatProperties2) \
  X(GetPhysicalDeviceMemoryProperties) X(GetPhysicalDeviceProperties) \
  X(GetPhysicalDeviceProperties2) X(GetPhysicalDeviceQueueFamilyProperties) \
  X(GetPhysicalDeviceSurfaceCapabilities2KHR) X(GetPhysicalDeviceSurfaceCapabilitiesKHR) \
  X(GetPhysicalDeviceSurfaceFormatsKHR) X(GetPhysicalDeviceSurfacePresentModesKHR) \
  X(GetPhysicalDeviceSurfaceSupportKHR) \
  X(CreateDisplayPlaneSurfaceKHR) X(GetDisplayModePropertiesKHR) X(GetDisplayPlaneCapabilitiesKHR) \
  X(GetDisplayPlaneSupportedDisplaysKHR) X(GetPhysicalDeviceDisplayPlanePropertiesKHR) \
  X(GetPhysicalDeviceDisplayPropertiesKHR) X(GetDrmDisplayEXT)

#define VKP_DEVICE_FUNCTIONS(X) \
  X(AcquireNextImageKHR) X(AllocateCommandBuffers) X(AllocateDescriptorSets) X(AllocateMemory) \
  X(BeginCommandBuffer) X(BindBufferMemory) X(BindImageMemory) X(CmdBeginRenderPass) \
  X(CmdBindDescriptorSets) X(CmdBindPipeline) X(CmdBlitImage) X(CmdClearAttachments) X(CmdClearColorImage) \
  X(CmdCopyBufferToImage) X(CmdCopyImageToBuffer) X(CmdDraw) X(CmdEndRenderPass) \
  X(CmdPipelineBarrier) X(CmdPushConstants) X(CmdSetScissor) X(CmdSetViewport) X(CreateBuffer) \
  X(CreateCommandPool) X(CreateDescriptorPool) X(CreateDescriptorSetLayout) \
  X(CreateFence) X(CreateFramebuffer) X(CreateGraphicsPipelines) X(CreateImage) X(CreateImageView) \
  X(CreatePipelineLayout) X(CreateRenderPass) X(CreateSemaphore) X(CreateShaderModule) \
  X(CreateSwapchainKHR) X(DestroyBuffer) X(DestroyCommandPool) X(DestroyDescriptorPool) \
  X(DestroyDescriptorSetLayout) X(DestroyDevice) X(DestroyFence) X(DestroyFramebuffer) X(DestroyImage) \
  X(DestroyImageView) X(DestroyPipeline) X(DestroyPipelineLayout) X(DestroyRenderPass) \
  X(DestroySemaphore) X(DestroyShaderModule) X(DestroySwapchainKHR) X(EndCommandBuffer) X(FreeMemory) \
  X(GetBufferMemoryRequirements) X(GetDeviceQueue) X(GetFenceStatus) \
  X(GetImageMemoryRequirements) X(GetSwapchainImagesKHR) \
  X(CmdCopyImage) X(GetMemoryFdKHR) X(GetMemoryFdPropertiesKHR) \
  X(InvalidateMappedMemoryRanges) X(MapMemory) \
  X(QueuePresentKHR) X(QueueSubmit) X(QueueWaitIdle) \
  X(ResetCommandPool) X(ResetFences) \
  X(DisplayPowerControlEXT) X(SetHdrMetadataEXT) X(UpdateDescriptorSets) X(WaitForFences)
// clang-format on

// An entry point is null where its extension is not enabled.
#define VKP_DECLARE(name) PFN_vk##name name = nullptr;
#define VKP_DECLARE_FOR(feature, name) VKP_DECLARE(name)
struct InstanceFunctions {
  VKP_INSTANCE_FUNCTIONS(VKP_DECLARE)
};
struct DeviceFunctions {
  VKP_DEVICE_FUNCTIONS(VKP_DECLARE)
  VKP_FEATURE_FUNCTIONS(VKP_DECLARE_FOR)
};
#undef VKP_DECLARE_FOR
#undef VKP_DECLARE

// Windows' drivers answer a switch away from a fullscreen window with that, even to a program that never
// asked for exclusive mode. A new swapchain cures it.
inline VkResult orOutOfDate(VkResult result) {
  return result == VK_ERROR_FULL_SCREEN_EXCLUSIVE_MODE_LOST_EXT ? VK_ERROR_OUT_OF_DATE_KHR : result;
}

// What the standard library throws has none of its own.
inline VkResult resultOf(const Error& error) {
  return error.result != 0 ? VkResult(error.result) : VK_ERROR_OUT_OF_HOST_MEMORY;
}

inline void check(VkResult result, const char* call) {
  if (result < 0) throw Error(result, call);
}

// Runs one of Vulkan's count-then-fill queries.
template <class Item, class Query, class... Arguments>
std::vector<Item> enumerate(const char* call, Query query, Arguments... arguments) {
  std::vector<Item> items;
  VkResult result = VK_INCOMPLETE;
  while (result == VK_INCOMPLETE) {
    uint32_t count = 0;
    check(query(arguments..., &count, nullptr), call);
    items.resize(count);
    if (count == 0) break;
    result = query(arguments..., &count, items.data());
    check(result, call);
    items.resize(count);
  }
  return items;
}

// Links `item` into the pNext chain of `head`.
template <class Head, class Item>
void extend(Head& head, Item& item) {
  item.pNext = const_cast<void*>(head.pNext);
  head.pNext = &item;
}

// The struct of that type in a pNext chain, or null.
template <class Struct>
Struct* findIn(const void* chain, VkStructureType type) {
  for (const auto* each = static_cast<const VkBaseInStructure*>(chain); each != nullptr; each = each->pNext) {
    if (each->sType == type) return reinterpret_cast<Struct*>(const_cast<VkBaseInStructure*>(each));
  }
  return nullptr;
}

template <class Container>
uint32_t countOf(const Container& items) {
  return static_cast<uint32_t>(items.size());
}

constexpr VkImageSubresourceRange kWholeImage{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
constexpr VkImageSubresourceLayers kOnlyLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

inline VkImageCreateInfo imageInfo(VkExtent2D extent, VkFormat format, VkImageUsageFlags usage) {
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
          .imageType = VK_IMAGE_TYPE_2D,
          .format = format,
          .extent = {extent.width, extent.height, 1},
          .mipLevels = 1,
          .arrayLayers = 1,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .usage = usage};
}

inline bool operator==(VkExtent2D a, VkExtent2D b) { return a.width == b.width && a.height == b.height; }

inline VkExtent2D turned(VkExtent2D extent, uint32_t quarterTurns) {
  return quarterTurns % 2 == 0 ? extent : VkExtent2D{extent.height, extent.width};
}

}  // namespace vkp
