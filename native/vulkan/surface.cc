#include "vulkan/surface.h"

#include <array>

namespace vkp {

Surface::Surface(std::shared_ptr<Instance> parent, std::shared_ptr<Target> where)
    : instance(std::move(parent)), target(std::move(where)) {
  renew();
}

void Surface::renew() {
  handle_.reset(target->createSurface(*instance), [parent = instance](VkSurfaceKHR surface) {
    parent->vk.DestroySurfaceKHR(parent->handle, surface, nullptr);
  });
  away_ = false;
}

VkResult Surface::explain(VkResult result) const {
  if (result == VK_ERROR_SURFACE_LOST_KHR && target->scansOut) {
    away_ = true;
    return VK_ERROR_OUT_OF_DATE_KHR;
  }
  const bool gone = result < 0 && result != VK_ERROR_DEVICE_LOST && !target->alive();
  return gone ? VK_ERROR_SURFACE_LOST_KHR : result;
}

SurfaceReport Surface::report(VkPhysicalDevice physical, const std::vector<uint32_t>& families,
                              Features features) const {
  const InstanceFunctions& vk = instance->vk;
  if (!target->alive()) throw Error(VK_ERROR_SURFACE_LOST_KHR, "vkGetPhysicalDeviceSurfaceSupportKHR");
  SurfaceReport report;
  for (const uint32_t family : families) {
    VkBool32 supported = VK_FALSE;
    check(explain(vk.GetPhysicalDeviceSurfaceSupportKHR(physical, family, handle(), &supported)),
          "vkGetPhysicalDeviceSurfaceSupportKHR");
    if (supported == VK_TRUE) report.families.push_back(family);
  }
  if (report.families.empty()) return report;

  const SurfaceSupport found = support(physical, features, std::nullopt);
  report.features = found.features;
  report.takesTargetTimes = found.takesTargetTimes && takesTargetTimes(*instance, physical);
  report.modes = enumerate<VkPresentModeKHR>("vkGetPhysicalDeviceSurfacePresentModesKHR",
                                             vk.GetPhysicalDeviceSurfacePresentModesKHR, physical, handle());
  report.formats = formats(physical);
  return report;
}

std::vector<VkSurfaceFormatKHR> Surface::formats(VkPhysicalDevice physical) const {
  const auto held = target->holdConnectors();
  return enumerate<VkSurfaceFormatKHR>("vkGetPhysicalDeviceSurfaceFormatsKHR",
                                       instance->vk.GetPhysicalDeviceSurfaceFormatsKHR, physical, handle());
}

SurfaceSupport Surface::support(VkPhysicalDevice physical, Features features,
                                std::optional<VkPresentModeKHR> mode) const {
  const InstanceFunctions& vk = instance->vk;
  // These three have no surface capability of their own.
  SurfaceSupport support{.features = features & (kPresentId | kPresentWait | kPresentFence)};
  if (!instance->has(VK_KHR_GET_SURFACE_CAPABILITIES_2_EXTENSION_NAME)) {
    check(explain(vk.GetPhysicalDeviceSurfaceCapabilitiesKHR(physical, handle(), &support.limits)),
          "vkGetPhysicalDeviceSurfaceCapabilitiesKHR");
    return support;
  }

  // All zeroed, because Mesa's headless surface leaves the structs that it does not know untouched.
  VkSurfaceCapabilities2KHR found{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR};
  VkSurfaceCapabilitiesPresentId2KHR id2{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_ID_2_KHR};
  VkSurfaceCapabilitiesPresentWait2KHR wait2{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR};
  VkSurfaceCapabilitiesPresentBarrierNV barrier{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_BARRIER_NV};
  VkPresentTimingSurfaceCapabilitiesEXT timing{VK_STRUCTURE_TYPE_PRESENT_TIMING_SURFACE_CAPABILITIES_EXT};
  if ((features & kPresentId2) != 0) extend(found, id2);
  if ((features & kPresentWait2) != 0) extend(found, wait2);
  if ((features & kPresentBarrier) != 0) extend(found, barrier);
  if ((features & kPresentTiming) != 0) extend(found, timing);

  constexpr auto kUnwritten = VK_PRESENT_MODE_MAX_ENUM_KHR;
  std::array<VkPresentModeKHR, 16> modes{};
  modes.fill(kUnwritten);
  VkSurfacePresentModeCompatibilityEXT compatible{
      .sType = VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT,
      .presentModeCount = countOf(modes),
      .pPresentModes = modes.data()};
  VkSurfacePresentModeEXT inMode{.sType = VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT,
                                 .presentMode = mode.value_or(kUnwritten)};
  VkPhysicalDeviceSurfaceInfo2KHR info{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR,
                                       .surface = handle()};
  if (mode && (features & kPresentFence) != 0) {
    extend(info, inMode);
    extend(found, compatible);
  }
  check(explain(vk.GetPhysicalDeviceSurfaceCapabilities2KHR(physical, &info, &found)),
        "vkGetPhysicalDeviceSurfaceCapabilities2KHR");

  support.limits = found.surfaceCapabilities;
  support.timingStages = timing.presentStageQueries & (VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_OUT_BIT_EXT |
                                                       VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_VISIBLE_BIT_EXT);
  support.takesTargetTimes = timing.presentAtAbsoluteTimeSupported == VK_TRUE;
  if (id2.presentId2Supported == VK_TRUE) support.features |= kPresentId2;
  if (wait2.presentWait2Supported == VK_TRUE) support.features |= kPresentWait2;
  if (barrier.presentBarrierSupported == VK_TRUE) support.features |= kPresentBarrier;
  if (timing.presentTimingSupported == VK_TRUE && support.timingStages != 0)
    support.features |= kPresentTiming;
  for (uint32_t i = 0; i < compatible.presentModeCount; i++) {
    // Modes past the four of VK_KHR_surface need features that are not enabled.
    if (modes.at(i) <= VK_PRESENT_MODE_FIFO_RELAXED_KHR) support.compatibleModes.push_back(modes.at(i));
  }
  return support;
}

}  // namespace vkp
