#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "vulkan/adapter.h"
#include "window/window.h"

namespace vkp {

struct SurfaceSupport {
  VkSurfaceCapabilitiesKHR limits{};
  Features features = 0;  // of those asked about, the ones that the surface allows
  VkFlags timingStages = 0;
  bool takesTargetTimes = false;
  // The modes that a swapchain made in the mode asked about can change to without being remade.
  std::vector<VkPresentModeKHR> compatibleModes;
};

struct SurfaceReport {
  std::vector<uint32_t> families;  // of those asked about, the ones that can present here
  Features features = 0;
  bool takesTargetTimes = false;
  std::vector<VkPresentModeKHR> modes;
  std::vector<VkFormat> formats;  // in the sRGB colour space
};

// A VkSurfaceKHR on a window, or a headless one. Every call may block on the display server, and
// none may overlap the making of a swapchain on it.
class Surface {
 public:
  Surface(std::shared_ptr<Instance> instance, std::shared_ptr<Window> window);
  Surface(const Surface&) = delete;
  ~Surface();

  SurfaceReport report(VkPhysicalDevice physical, const std::vector<uint32_t>& families,
                       Features features) const;
  SurfaceSupport support(VkPhysicalDevice physical, Features features,
                         std::optional<VkPresentModeKHR> mode) const;

  // Drivers answer a dead display with nearly any error. This turns those into SURFACE_LOST.
  VkResult explain(VkResult result) const;

  const std::shared_ptr<Instance> instance;
  const std::shared_ptr<Window> window;  // null when headless
  VkSurfaceKHR handle = VK_NULL_HANDLE;
};

}  // namespace vkp
