#include "vulkan/display.h"

#include <algorithm>
#include <map>

namespace vkp {
namespace {

// Some drivers probe their connectors anew in each of these calls, into lists that have no lock.
std::mutex probing;

std::vector<VkDisplayPlanePropertiesKHR> planesOf(const Instance& instance, VkPhysicalDevice physical) {
  return enumerate<VkDisplayPlanePropertiesKHR>("vkGetPhysicalDeviceDisplayPlanePropertiesKHR",
                                                instance.vk.GetPhysicalDeviceDisplayPlanePropertiesKHR,
                                                physical);
}

// Its minor number, or -1.
int64_t cardOf(const Instance& instance, VkPhysicalDevice physical) {
  if (!instance.has(VK_EXT_ACQUIRE_DRM_DISPLAY_EXTENSION_NAME)) return -1;
  VkPhysicalDeviceDrmPropertiesEXT drm{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRM_PROPERTIES_EXT};
  VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &drm};
  instance.vk.GetPhysicalDeviceProperties2(physical, &properties);
  // Mesa has a plane for each connector, and so none where another process holds the card.
  if (drm.hasPrimary != VK_TRUE || planesOf(instance, physical).empty()) return -1;
  return drm.primaryMinor;
}

// Asking for a connector's display also has Mesa probe it, which from 26 on a listing does only once.
std::map<VkDisplayKHR, platform::Connector> probeConnectors(const Instance& instance,
                                                            VkPhysicalDevice physical, uint32_t minor) {
  const platform::Card card(minor);
  std::map<VkDisplayKHR, platform::Connector> connectors;
  for (const uint32_t id : card.connectorIds()) {
    VkDisplayKHR display = VK_NULL_HANDLE;
    if (instance.vk.GetDrmDisplayEXT(physical, card.descriptor(), id, &display) == VK_SUCCESS)
      connectors[display] = card.describe(id);
  }
  return connectors;
}

}  // namespace

std::vector<DisplayReport> describeDisplays(const Instance& instance, VkPhysicalDevice physical,
                                            bool asksKernel) {
  const InstanceFunctions& vk = instance.vk;
  instance.need(VK_KHR_DISPLAY_EXTENSION_NAME);
  const std::lock_guard lock(probing);
  const int64_t card = asksKernel ? cardOf(instance, physical) : -1;
  std::map<VkDisplayKHR, platform::Connector> connectors;
  if (card >= 0) connectors = probeConnectors(instance, physical, card);
  std::vector<DisplayReport> displays;
  for (const auto& each : enumerate<VkDisplayPropertiesKHR>(
           "vkGetPhysicalDeviceDisplayPropertiesKHR", vk.GetPhysicalDeviceDisplayPropertiesKHR, physical)) {
    displays.push_back(
        {.handle = each.display,
         .name = each.displayName == nullptr ? "" : each.displayName,
         .nativeSize = each.physicalResolution,
         .modes = enumerate<VkDisplayModePropertiesKHR>(
             "vkGetDisplayModePropertiesKHR", vk.GetDisplayModePropertiesKHR, physical, each.display),
         .transforms = each.supportedTransforms,
         .card = static_cast<uint32_t>(card)});
    if (connectors.contains(each.display)) displays.back().connector = connectors[each.display];
  }
  if (displays.empty()) return displays;

  const auto planes = planesOf(instance, physical);
  for (uint32_t plane = 0; plane < planes.size(); plane++) {
    const auto reached = enumerate<VkDisplayKHR>("vkGetDisplayPlaneSupportedDisplaysKHR",
                                                 vk.GetDisplayPlaneSupportedDisplaysKHR, physical, plane);
    VkDisplayKHR current = planes[plane].currentDisplay;
    for (DisplayReport& display : displays) {
      const bool free = current == VK_NULL_HANDLE || current == display.handle;
      if (free && std::count(reached.begin(), reached.end(), display.handle) != 0)
        display.planes.push_back(plane);
    }
  }
  return displays;
}

DisplayTarget::DisplayTarget(const Options& options) : options_(options) {
  scansOut = true;
  refresh = options.refresh;
}

// Mesa 26 gives a connector its CRTC and its formats when they are first needed. A second thread that asks
// meanwhile is told that there are no formats.
std::unique_lock<std::mutex> DisplayTarget::holdConnectors() { return std::unique_lock(probing); }

bool DisplayTarget::isAway() {
  const std::lock_guard lock(probing);
  return options_.connector != 0 && platform::Card(options_.card).refusesCommits(options_.connector);
}

VkSurfaceKHR DisplayTarget::createSurface(const Instance& instance) {
  const std::lock_guard lock(probing);
  const auto planes = planesOf(instance, options_.physical);
  if (options_.plane >= planes.size())
    throw Error(VK_ERROR_SURFACE_LOST_KHR, "vkCreateDisplayPlaneSurfaceKHR");
  VkDisplayPlaneCapabilitiesKHR limits{};
  check(instance.vk.GetDisplayPlaneCapabilitiesKHR(options_.physical, options_.mode, options_.plane, &limits),
        "vkGetDisplayPlaneCapabilitiesKHR");
  const VkFlags alphas =
      limits.supportedAlpha != 0 ? limits.supportedAlpha : VkFlags{VK_DISPLAY_PLANE_ALPHA_OPAQUE_BIT_KHR};
  const VkDisplaySurfaceCreateInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_DISPLAY_SURFACE_CREATE_INFO_KHR,
      .displayMode = options_.mode,
      .planeIndex = options_.plane,
      .planeStackIndex = planes[options_.plane].currentStackIndex,
      .transform = options_.transform,
      .globalAlpha = 1,
      // The lowest bit that is set, which is OPAQUE wherever that exists.
      .alphaMode = VkDisplayPlaneAlphaFlagBitsKHR(alphas & -alphas),
      .imageExtent = options_.extent};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(instance.vk.CreateDisplayPlaneSurfaceKHR(instance.handle, &info, nullptr, &surface),
        "vkCreateDisplayPlaneSurfaceKHR");
  return surface;
}

}  // namespace vkp
