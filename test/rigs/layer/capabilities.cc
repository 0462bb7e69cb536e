// Changes what the driver appears to have.
#include <algorithm>
#include <array>

#include "layer.h"

namespace layer {
namespace {

VkResult VKAPI_CALL EnumerateDeviceExtensionProperties(VkPhysicalDevice physical, const char* layerName,
                                                       uint32_t* count, VkExtensionProperties* out) {
  const auto next = NEXT(physical, vkEnumerateDeviceExtensionProperties);
  if (layerName != nullptr) return next(physical, layerName, count, out);
  if (const auto fault = enter(physical, "vkEnumerateDeviceExtensionProperties")) return fault->result;
  auto all =
      vkp::enumerate<VkExtensionProperties>("vkEnumerateDeviceExtensionProperties", next, physical, nullptr);
  if (isSet("barrier")) all.push_back({VK_NV_PRESENT_BARRIER_EXTENSION_NAME, 1});
  // The feature bits stay as they are, which makes a feature without its extension.
  std::erase_if(all, [](const VkExtensionProperties& each) {
    return isSet(std::string("hide:").append(each.extensionName));
  });
  *count = out == nullptr ? vkp::countOf(all) : std::min(*count, vkp::countOf(all));
  if (out != nullptr) std::copy_n(all.begin(), *count, out);
  return *count < all.size() ? VK_INCOMPLETE : VK_SUCCESS;
}

void VKAPI_CALL GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2* features) {
  NEXT(physical, vkGetPhysicalDeviceFeatures2)(physical, features);
  if (auto* barrier = findIn<VkPhysicalDevicePresentBarrierFeaturesNV>(
          features->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_BARRIER_FEATURES_NV)) {
    barrier->presentBarrier = isSet("barrier") && !isSet("no-barrier-feature") ? VK_TRUE : VK_FALSE;
  }
}

void VKAPI_CALL GetPhysicalDeviceProperties(VkPhysicalDevice physical,
                                            VkPhysicalDeviceProperties* properties) {
  NEXT(physical, vkGetPhysicalDeviceProperties)(physical, properties);
  if (isSet("gpu")) properties->deviceType = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
}

void VKAPI_CALL GetPhysicalDeviceProperties2(VkPhysicalDevice physical,
                                             VkPhysicalDeviceProperties2* properties) {
  NEXT(physical, vkGetPhysicalDeviceProperties2)(physical, properties);
  // As if each caller were on another GPU.
  static std::atomic<uint8_t> callers = 0;
  auto* identity = findIn<VkPhysicalDeviceIDProperties>(properties->pNext,
                                                        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES);
  if (identity != nullptr && isSet("changing-uuid")) identity->deviceUUID[0] = ++callers;
  auto* driver = findIn<VkPhysicalDeviceDriverProperties>(
      properties->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES);
  if (driver == nullptr) return;
  if (const auto id = valueOf("driver-id:")) driver->driverID = VkDriverId(std::stoi(*id));
  if (auto info = valueOf("driver-info:")) {
    std::replace(info->begin(), info->end(), '_', ' ');
    driver->driverInfo[info->copy(driver->driverInfo, VK_MAX_DRIVER_INFO_SIZE - 1)] = 0;
  }
}

VkResult VKAPI_CALL GetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice physical,
                                                             const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                                             VkSurfaceCapabilities2KHR* found) {
  if (const auto fault = enter(physical, "vkGetPhysicalDeviceSurfaceCapabilities2KHR")) return fault->result;
  const VkResult result = NEXT(physical, vkGetPhysicalDeviceSurfaceCapabilities2KHR)(physical, info, found);
  if (auto* barrier = findIn<VkSurfaceCapabilitiesPresentBarrierNV>(
          found->pNext, VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_BARRIER_NV)) {
    barrier->presentBarrierSupported = isSet("barrier") && !isSet("no-barrier-surface") ? VK_TRUE : VK_FALSE;
  }
  // As a minimized window is on some platforms.
  VkSurfaceCapabilitiesKHR& limits = found->surfaceCapabilities;
  if (isSet("zero-extent")) limits.currentExtent = limits.minImageExtent = limits.maxImageExtent = {0, 0};
  return result;
}

VkResult VKAPI_CALL GetPhysicalDeviceDisplayPropertiesKHR(VkPhysicalDevice physical, uint32_t* count,
                                                          VkDisplayPropertiesKHR* out) {
  if (const auto fault = enter(physical, "vkGetPhysicalDeviceDisplayPropertiesKHR")) return fault->result;
  const VkResult result = NEXT(physical, vkGetPhysicalDeviceDisplayPropertiesKHR)(physical, count, out);
  if (out != nullptr && isSet("turning-displays")) {
    for (uint32_t i = 0; i < *count; i++)
      out[i].supportedTransforms |= VK_SURFACE_TRANSFORM_ROTATE_180_BIT_KHR;
  }
  return result;
}

VkResult VKAPI_CALL CreateDisplayPlaneSurfaceKHR(VkInstance instance,
                                                 const VkDisplaySurfaceCreateInfoKHR* info,
                                                 const VkAllocationCallbacks* allocator,
                                                 VkSurfaceKHR* surface) {
  log("vkCreateDisplayPlaneSurfaceKHR", field("transform", info->transform));
  if (const auto fault = enter(instance, "vkCreateDisplayPlaneSurfaceKHR")) return fault->result;
  const VkResult result = NEXT(instance, vkCreateDisplayPlaneSurfaceKHR)(instance, info, allocator, surface);
  if (result == VK_SUCCESS) countObjects("Surface", 1);
  return result;
}

// As when the desktop's HDR is switched off.
VkResult VKAPI_CALL GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice physical, VkSurfaceKHR surface,
                                                       uint32_t* count, VkSurfaceFormatKHR* out) {
  if (const auto fault = enter(physical, "vkGetPhysicalDeviceSurfaceFormatsKHR")) return fault->result;
  // Mesa's headless surface takes any format, but lists only those of 8 bits.
  if (isSet("deep-formats")) {
    constexpr std::array<VkSurfaceFormatKHR, 4> kAll{
        {{VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
         {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
         {VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR},
         {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_HDR10_ST2084_EXT}}};
    if (out != nullptr) std::copy_n(kAll.begin(), std::min<size_t>(*count, kAll.size()), out);
    *count = kAll.size();
    return VK_SUCCESS;
  }
  const VkResult result = NEXT(physical, vkGetPhysicalDeviceSurfaceFormatsKHR)(physical, surface, count, out);
  if (out != nullptr && result >= 0 && isSet("only-srgb"))
    *count = std::remove_if(out, out + *count,
                            [](VkSurfaceFormatKHR each) {
                              return each.colorSpace != VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
                            }) -
             out;
  return result;
}

// With `split-memory`, a device that has one type of memory gets two: one coherent and one cached.
void VKAPI_CALL GetPhysicalDeviceMemoryProperties(VkPhysicalDevice physical,
                                                  VkPhysicalDeviceMemoryProperties* out) {
  NEXT(physical, vkGetPhysicalDeviceMemoryProperties)(physical, out);
  if (!isSet("split-memory")) return;
  out->memoryTypeCount = 2;
  out->memoryTypes[1] = out->memoryTypes[0];
  out->memoryTypes[0].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
  out->memoryTypes[1].propertyFlags &= ~VK_MEMORY_PROPERTY_HOST_COHERENT_BIT;
}

void VKAPI_CALL GetBufferMemoryRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements* out) {
  NEXT(device, vkGetBufferMemoryRequirements)(device, buffer, out);
  if (isSet("split-memory")) out->memoryTypeBits = 0b11;
}

VkResult VKAPI_CALL AllocateMemory(VkDevice device, const VkMemoryAllocateInfo* info,
                                   const VkAllocationCallbacks* allocator, VkDeviceMemory* memory) {
  if (const auto fault = enter(device, "vkAllocateMemory")) return fault->result;
  log("vkAllocateMemory", field("type", info->memoryTypeIndex) + field("size", info->allocationSize));
  VkMemoryAllocateInfo passed = *info;
  if (isSet("split-memory")) passed.memoryTypeIndex = 0;
  const VkResult result = NEXT(device, vkAllocateMemory)(device, &passed, allocator, memory);
  if (result == VK_SUCCESS) countObjects("Memory", 1);
  return result;
}

}  // namespace

PFN_vkVoidFunction capabilityHook(std::string_view name) {
  HOOK(EnumerateDeviceExtensionProperties);
  HOOK(GetPhysicalDeviceMemoryProperties);
  HOOK(GetBufferMemoryRequirements);
  HOOK(AllocateMemory);
  HOOK(GetPhysicalDeviceDisplayPropertiesKHR);
  HOOK(CreateDisplayPlaneSurfaceKHR);
  HOOK(GetPhysicalDeviceFeatures2);
  HOOK(GetPhysicalDeviceProperties);
  HOOK(GetPhysicalDeviceProperties2);
  HOOK(GetPhysicalDeviceSurfaceCapabilities2KHR);
  HOOK(GetPhysicalDeviceSurfaceFormatsKHR);
  return nullptr;
}

}  // namespace layer
