#pragma once

#include <optional>
#include <string>
#include <vector>

#include "vulkan/features.h"
#include "vulkan/image_support.h"

namespace vkp {

// What a physical device says about itself. TypeScript decides what to make of it.
struct Adapter {
  VkPhysicalDevice handle = VK_NULL_HANDLE;
  VkPhysicalDeviceProperties properties{};
  uint32_t driverId = 0;
  std::string driverName;
  std::string driverInfo;
  std::vector<std::string> extensions;
  Features features = 0;  // feature bits that are set and whose extension is listed
  std::vector<uint32_t> graphicsFamilies;
  std::vector<VkFormat> textureFormats;  // of those that a plane can have
  std::vector<VkFormat> sharedFormats;
  std::vector<DmaBufLayout> dmaBufLayouts;
  VkPhysicalDeviceIDProperties identity{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES};
  std::optional<Error> failure;  // set where the description had to stop short
};

// Blocks: never on the JS thread.
std::vector<Adapter> describeAdapters(const Instance& instance);
// Whether presents can have a target time. Only for a device that has VK_EXT_present_timing.
bool takesTargetTimes(const Instance& instance, VkPhysicalDevice physical);

}  // namespace vkp
