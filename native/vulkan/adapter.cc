#include "vulkan/adapter.h"

#include <algorithm>

#include "pixels/picture.h"

namespace vkp {
namespace {

bool lists(const Adapter& adapter, const char* extension) {
  return std::count(adapter.extensions.begin(), adapter.extensions.end(), extension) != 0;
}

// A feature struct may be chained only where its extension exists, and some drivers set the bit
// of an extension that they do not list.
Features readFeatures(const Instance& instance, const Adapter& adapter) {
  Features listed = 0;
#define VKP_FIND(feature, extension) \
  if (lists(adapter, extension)) listed |= (feature);
  VKP_FEATURE_EXTENSIONS(VKP_FIND)
#undef VKP_FIND
  VkPhysicalDeviceFeatures2 query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
  FeatureChain chain(query, listed, VK_FALSE);
  instance.vk.GetPhysicalDeviceFeatures2(adapter.handle, &query);
  return chain.read();
}

void readDriver(const Instance& instance, Adapter& adapter) {
  if (adapter.properties.apiVersion < VK_API_VERSION_1_2 && !lists(adapter, "VK_KHR_driver_properties"))
    return;
  VkPhysicalDeviceDriverProperties driver{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
  VkPhysicalDeviceProperties2 query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &driver};
  instance.vk.GetPhysicalDeviceProperties2(adapter.handle, &query);
  adapter.driverId = driver.driverID;
  adapter.driverName = driver.driverName;
  adapter.driverInfo = driver.driverInfo;
}

void readSharing(const Instance& instance, Adapter& adapter) {
  if (!lists(adapter, VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME)) return;
  VkPhysicalDeviceProperties2 query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &adapter.identity};
  instance.vk.GetPhysicalDeviceProperties2(adapter.handle, &query);
  adapter.sharedFormats = sharedFormats(instance, adapter.handle);
  if (lists(adapter, VK_EXT_EXTERNAL_MEMORY_DMA_BUF_EXTENSION_NAME) &&
      lists(adapter, VK_EXT_IMAGE_DRM_FORMAT_MODIFIER_EXTENSION_NAME))
    adapter.dmaBufLayouts = dmaBufLayouts(instance, adapter.handle);
}

void describe(const Instance& instance, Adapter& adapter) {
  const InstanceFunctions& vk = instance.vk;
  VkPhysicalDevice handle = adapter.handle;
  vk.GetPhysicalDeviceProperties(handle, &adapter.properties);
  for (const auto& extension : enumerate<VkExtensionProperties>(
           "vkEnumerateDeviceExtensionProperties", vk.EnumerateDeviceExtensionProperties, handle, nullptr)) {
    adapter.extensions.emplace_back(extension.extensionName);
  }
  if (adapter.properties.apiVersion >= VK_API_VERSION_1_1) {
    readDriver(instance, adapter);
    adapter.features = readFeatures(instance, adapter);
    readSharing(instance, adapter);
  }
  uint32_t count = 0;
  vk.GetPhysicalDeviceQueueFamilyProperties(handle, &count, nullptr);
  std::vector<VkQueueFamilyProperties> families(count);
  vk.GetPhysicalDeviceQueueFamilyProperties(handle, &count, families.data());
  for (uint32_t family = 0; family < count; family++) {
    if ((families[family].queueFlags & VK_QUEUE_GRAPHICS_BIT) != 0)
      adapter.graphicsFamilies.push_back(family);
  }
  for (const Texel& texel : allTexels()) {
    VkFormatProperties found{};
    vk.GetPhysicalDeviceFormatProperties(handle, texel.format, &found);
    if ((found.optimalTilingFeatures & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT) != 0)
      adapter.textureFormats.push_back(texel.format);
  }
}

}  // namespace

std::vector<Adapter> describeAdapters(const Instance& instance) {
  std::vector<Adapter> adapters;
  for (VkPhysicalDevice handle : enumerate<VkPhysicalDevice>(
           "vkEnumeratePhysicalDevices", instance.vk.EnumeratePhysicalDevices, instance.handle)) {
    Adapter& adapter = adapters.emplace_back(Adapter{.handle = handle});
    adapter.failure = attempt([&] { describe(instance, adapter); });
  }
  return adapters;
}

bool takesTargetTimes(const Instance& instance, VkPhysicalDevice physical) {
  VkPhysicalDevicePresentTimingFeaturesEXT timing{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_TIMING_FEATURES_EXT};
  VkPhysicalDeviceFeatures2 query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &timing};
  instance.vk.GetPhysicalDeviceFeatures2(physical, &query);
  return timing.presentAtAbsoluteTime == VK_TRUE;
}

}  // namespace vkp
