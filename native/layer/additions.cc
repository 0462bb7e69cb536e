// Which of ids, waits and fences can be turned on for a program, with no harm to it.
#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <sstream>

#include "layer/trial_surface.h"

namespace vkp::layer {
namespace {

// As the library reads it: by a feature's name or its extension's, in any case and spelling.
Features disabledByUser() {
  const char* given = secure_getenv("VKPRESENT_DISABLE");
  std::string text;
  for (const unsigned char letter : std::string_view(given != nullptr ? given : "")) {
    if (letter != '_' && letter != '-') text += letter == ',' ? ' ' : static_cast<char>(std::tolower(letter));
  }
  Features disabled = 0;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (word.ends_with("presentid") || word.ends_with("presentwait")) disabled |= kIdAndWait;
    if (word == "presentfence" || word.ends_with("swapchainmaintenance1")) disabled |= kPresentFence;
  }
  return disabled;
}

// Describes the device, and returns what it lists.
Features examine(const InstanceFunctions& vk, VkPhysicalDevice physical, NextDevice& device) {
  vk.GetPhysicalDeviceProperties(physical, &device.properties);
  if (vk.GetPhysicalDeviceFeatures2 == nullptr || vk.GetPhysicalDeviceProperties2 == nullptr) return 0;
  const auto listed = enumerate<VkExtensionProperties>(
      "vkEnumerateDeviceExtensionProperties", vk.EnumerateDeviceExtensionProperties, physical, nullptr);
  const auto lists = [&](std::string_view name) {
    return std::any_of(listed.begin(), listed.end(),
                       [&](const auto& each) { return name == each.extensionName; });
  };
  bool refusesWaits = false;
  if (lists(VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME)) {
    VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
    VkPhysicalDeviceProperties2 query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
    vk.GetPhysicalDeviceProperties2(physical, &query);
    device.driver = std::string(driver.driverName) + " " + driver.driverInfo;
    // Known without a trial, which takes a display server.
    refusesWaits =
        driver.driverID == VK_DRIVER_ID_NVIDIA_PROPRIETARY && device.properties.driverVersion >> 22 < 535;
  }
  Features asked = lists(VK_EXT_SWAPCHAIN_MAINTENANCE_1_EXTENSION_NAME) ? Features{kPresentFence} : 0;
  if (lists(VK_KHR_PRESENT_ID_EXTENSION_NAME) && lists(VK_KHR_PRESENT_WAIT_EXTENSION_NAME) && !refusesWaits)
    asked |= kIdAndWait;
  VkPhysicalDeviceFeatures2 query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
  FeatureChain chain(query, asked, VK_FALSE);
  vk.GetPhysicalDeviceFeatures2(physical, &query);
  return chain.read();
}

// The least swapchain that the surface takes. None if it cannot be presented to now.
std::optional<VkSwapchainCreateInfoKHR> plainSwapchain(const InstanceFunctions& vk, VkPhysicalDevice physical,
                                                       uint32_t family, VkSurfaceKHR surface) {
  VkBool32 supported = VK_FALSE;
  VkSurfaceCapabilitiesKHR limits{};
  if (vk.GetPhysicalDeviceSurfaceSupportKHR(physical, family, surface, &supported) < 0 ||
      supported == VK_FALSE || vk.GetPhysicalDeviceSurfaceCapabilitiesKHR(physical, surface, &limits) < 0)
    return std::nullopt;
  const auto formats = enumerate<VkSurfaceFormatKHR>(
      "vkGetPhysicalDeviceSurfaceFormatsKHR", vk.GetPhysicalDeviceSurfaceFormatsKHR, physical, surface);
  if (formats.empty() || limits.minImageExtent.width == 0) return std::nullopt;
  const VkFlags alphas = limits.supportedCompositeAlpha;
  return VkSwapchainCreateInfoKHR{
      .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
      .surface = surface,
      .minImageCount = limits.minImageCount,
      .imageFormat = formats[0].format,
      .imageColorSpace = formats[0].colorSpace,
      .imageExtent = limits.minImageExtent,
      .imageArrayLayers = 1,
      .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
      .preTransform = limits.currentTransform,
      .compositeAlpha = static_cast<VkCompositeAlphaFlagBitsKHR>(alphas & ~(alphas - 1)),
      .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

// On a device of our own, since the program's cannot be made again once the driver has refused it a
// swapchain.
bool works(const NextInstance& instance, VkPhysicalDevice physical, uint32_t family, Features features,
           const VkSwapchainCreateInfoKHR& plain) {
  const float priority = 1;
  const VkDeviceQueueCreateInfo queue{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                      .queueFamilyIndex = family,
                                      .queueCount = 1,
                                      .pQueuePriorities = &priority};
  std::vector<const char*> names = extensionsFor(features);
  names.push_back(VK_KHR_SWAPCHAIN_EXTENSION_NAME);
  VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                          .queueCreateInfoCount = 1,
                          .pQueueCreateInfos = &queue,
                          .enabledExtensionCount = countOf(names),
                          .ppEnabledExtensionNames = names.data()};
  const FeatureChain chain(info, features, VK_TRUE);
  VkDevice device = VK_NULL_HANDLE;
  PFN_vkGetDeviceProcAddr find = nullptr;
  if (instance.createOwnDevice(instance.handle, physical, &info, nullptr, &device, instance.ourProcAddr,
                               &find) < 0)
    return false;
  VkSwapchainKHR swapchain = VK_NULL_HANDLE;
  const VkResult result = reinterpret_cast<PFN_vkCreateSwapchainKHR>(find(device, "vkCreateSwapchainKHR"))(
      device, &plain, nullptr, &swapchain);
  if (result == VK_SUCCESS)
    reinterpret_cast<PFN_vkDestroySwapchainKHR>(find(device, "vkDestroySwapchainKHR"))(device, swapchain,
                                                                                       nullptr);
  instance.destroyOwnDevice(device, nullptr,
                            reinterpret_cast<PFN_vkDestroyDevice>(find(device, "vkDestroyDevice")));
  return result == VK_SUCCESS;
}

}  // namespace

std::vector<const char*> extensionsFor(Features features) {
  std::vector<const char*> names;
  if ((features & kPresentWait) != 0)
    names = {VK_KHR_PRESENT_ID_EXTENSION_NAME, VK_KHR_PRESENT_WAIT_EXTENSION_NAME};
  if ((features & kPresentFence) != 0) names.push_back(VK_EXT_SWAPCHAIN_MAINTENANCE_1_EXTENSION_NAME);
  return names;
}

Features safeFeatures(const NextInstance& instance, VkPhysicalDevice physical, const VkDeviceCreateInfo& info,
                      NextDevice& device) {
  // The program's own structs stay as they are, and what they turn off stays off.
  const auto [mentioned, enabled] = FeatureChain::readFrom(info.pNext);
  Features usable = examine(instance.vk, physical, device) & ~(mentioned & ~enabled) & ~disabledByUser();
  if ((usable & kIdAndWait) != kIdAndWait) usable &= ~kIdAndWait;

  if ((usable & ~enabled) == 0 || instance.createOwnDevice == nullptr || info.queueCreateInfoCount == 0)
    return usable;
  const TrialSurface surface(instance);
  if (surface.handle == VK_NULL_HANDLE) return usable;
  const uint32_t family = info.pQueueCreateInfos[0].queueFamilyIndex;
  const auto plain = plainSwapchain(instance.vk, physical, family, surface.handle);
  for (const Features fewer : {usable, usable & ~kIdAndWait, usable & kIdAndWait}) {
    if (!plain || (fewer != 0 && works(instance, physical, family, fewer, *plain))) return fewer;
  }
  return 0;
}

}  // namespace vkp::layer
