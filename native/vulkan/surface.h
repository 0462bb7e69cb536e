#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <vector>

#include "vulkan/adapter.h"
#include "vulkan/target.h"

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
  std::vector<VkSurfaceFormatKHR> formats;
};

// A VkSurfaceKHR on a target. Every call may block on the display server, and
// none may overlap the making of a swapchain on it.
class Surface {
 public:
  Surface(std::shared_ptr<Instance> instance, std::shared_ptr<Target> target);
  Surface(const Surface&) = delete;

  SurfaceReport report(VkPhysicalDevice physical, const std::vector<uint32_t>& families,
                       Features features) const;
  std::vector<VkSurfaceFormatKHR> formats(VkPhysicalDevice physical) const;
  SurfaceSupport support(VkPhysicalDevice physical, Features features,
                         std::optional<VkPresentModeKHR> mode) const;

  // Any thread. Drivers answer a dead display server with nearly any error, and this turns those into
  // SURFACE_LOST. A direct display that is lost is only away, so for that it says OUT_OF_DATE.
  VkResult explain(VkResult result) const;
  // Whether that has happened, so that the next swapchain needs a new VkSurfaceKHR.
  bool wasAway() const { return away_; }
  void renew();

  VkSurfaceKHR handle() const { return handle_.get(); }
  // Keeps the present VkSurfaceKHR for a swapchain that is made on it.
  std::shared_ptr<void> hold() const { return handle_; }

  const std::shared_ptr<Instance> instance;
  const std::shared_ptr<Target> target;

 private:
  std::shared_ptr<VkSurfaceKHR_T> handle_;
  mutable std::atomic<bool> away_ = false;
};

}  // namespace vkp
