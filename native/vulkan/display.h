// Displays that are driven with no compositor, through VK_KHR_display.
#pragma once

#include <string>
#include <vector>

#include "vulkan/target.h"

namespace vkp {

// What a physical device says of a connected display. Its handles last as long as the instance.
struct DisplayReport {
  VkDisplayKHR handle = VK_NULL_HANDLE;
  std::string name;  // empty if the driver has none
  VkExtent2D nativeSize{};
  std::vector<VkDisplayModePropertiesKHR> modes;
  std::vector<uint32_t> planes;  // that can show on it, and are not showing on another
};

// Blocks while the driver probes its connectors: never on the JS thread. One call at a time on an instance.
std::vector<DisplayReport> describeDisplays(const Instance& instance, VkPhysicalDevice physical);

class DisplayTarget final : public Target {
 public:
  struct Options {
    VkPhysicalDevice physical = VK_NULL_HANDLE;
    VkDisplayModeKHR mode = VK_NULL_HANDLE;
    uint32_t plane = 0;
    VkExtent2D extent{};
    Nanos refresh = 0;
  };

  explicit DisplayTarget(const Options& options);

  VkSurfaceKHR createSurface(const Instance& instance) override;
  std::unique_lock<std::mutex> holdConnectors() override;

 private:
  const Options options_;
};

}  // namespace vkp
