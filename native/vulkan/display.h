// Displays that are driven with no compositor, through VK_KHR_display.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/card.h"
#include "vulkan/target.h"

namespace vkp {

// What a physical device says of a connected display. Its handles last as long as the instance.
struct DisplayReport {
  VkDisplayKHR handle = VK_NULL_HANDLE;
  std::string name;  // empty if the driver has none
  VkExtent2D nativeSize{};
  std::vector<VkDisplayModePropertiesKHR> modes;
  std::vector<uint32_t> planes;  // that can show on it, and are not showing on another
  VkSurfaceTransformFlagsKHR transforms = 0;
  // Only where the kernel was asked.
  uint32_t card = 0;
  std::optional<platform::Connector> connector;
};

// Blocks while the driver probes its connectors: never on the JS thread. One call at a time on an instance.
// `asksKernel` is only for a device that has VK_EXT_physical_device_drm.
std::vector<DisplayReport> describeDisplays(const Instance& instance, VkPhysicalDevice physical,
                                            bool asksKernel);

class DisplayTarget final : public Target {
 public:
  struct Options {
    VkPhysicalDevice physical = VK_NULL_HANDLE;
    VkDisplayModeKHR mode = VK_NULL_HANDLE;
    uint32_t plane = 0;
    VkExtent2D extent{};  // of the images
    VkSurfaceTransformFlagBitsKHR transform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR;
    Nanos refresh = 0;
    uint32_t card = 0;
    uint32_t connector = 0;  // 0 if it is not known
  };

  explicit DisplayTarget(const Options& options);

  VkSurfaceKHR createSurface(const Instance& instance) override;
  std::unique_lock<std::mutex> holdConnectors() override;
  bool isAway() override;

 private:
  const Options options_;
};

}  // namespace vkp
