#include "vulkan/swapchain.h"

#include <algorithm>

namespace vkp {
namespace {

Owned<VkSwapchainKHR> makeSwapchain(Device& device, const Surface& surface, const SwapchainPlan& plan,
                                    VkSwapchainKHR old) {
  const VkSurfaceCapabilitiesKHR& limits = plan.support.limits;
  constexpr VkFlags kUsage =
      VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;
  const bool upright = (limits.supportedTransforms & VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR) != 0;
  VkSwapchainCreateInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
      .surface = surface.handle(),
      .minImageCount = plan.imageCount,
      .imageFormat = plan.format,
      .imageColorSpace = plan.colorSpace,
      .imageExtent = plan.extent,
      .imageArrayLayers = 1,
      .imageUsage = limits.supportedUsageFlags & kUsage,
      .preTransform = upright ? VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR : limits.currentTransform,
      // The lowest bit that is set, which is OPAQUE wherever that exists.
      .compositeAlpha =
          VkCompositeAlphaFlagBitsKHR(limits.supportedCompositeAlpha & -limits.supportedCompositeAlpha),
      .presentMode = plan.mode,
      .clipped = VK_FALSE,  // captures read every pixel back, covered or not
      .oldSwapchain = old};
  if (plan.uses(kPresentId2)) info.flags |= VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR;
  if (plan.uses(kPresentWait2)) info.flags |= VK_SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR;
  if (plan.uses(kPresentTiming)) info.flags |= VK_SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT;

  VkSwapchainPresentBarrierCreateInfoNV barrier{
      .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_BARRIER_CREATE_INFO_NV, .presentBarrierEnable = VK_TRUE};
  if (plan.uses(kPresentBarrier)) extend(info, barrier);
  VkSwapchainPresentModesCreateInfoEXT modes{
      .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT,
      .presentModeCount = countOf(plan.support.compatibleModes),
      .pPresentModes = plan.support.compatibleModes.data()};
  if (plan.namesModes) extend(info, modes);

  VkSwapchainKHR handle = VK_NULL_HANDLE;
  auto held = surface.target->holdConnectors();
  VkResult result = device.vk.CreateSwapchainKHR(device.handle, &info, nullptr, &handle);
  held = {};
  // Mesa says so of a display that another program has.
  if (result == VK_ERROR_DEVICE_LOST && !device.confirmLost()) result = VK_ERROR_INITIALIZATION_FAILED;
  device.check(surface.explain(result), "vkCreateSwapchainKHR");
  return {device.handle, handle, device.vk.DestroySwapchainKHR};
}

}  // namespace

SwapchainPlan::SwapchainPlan(const Device& device, const Surface& surface, const SwapchainOptions& options)
    : SwapchainOptions(options), support(surface.support(device.physical, features, mode)) {
  const VkSurfaceCapabilitiesKHR& limits = support.limits;
  if ((limits.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_DST_BIT) == 0) {
    throw Error("ERR_VK_UNSUPPORTED", "This surface's images cannot be copied to. Choose another device.");
  }
  if (limits.currentExtent.width != UINT32_MAX) {
    extent = limits.currentExtent;
  } else if (!empty()) {
    extent = turned(extent, standIn.constants.quarterTurns);
    extent.width = std::min(std::max(extent.width, limits.minImageExtent.width), limits.maxImageExtent.width);
    extent.height =
        std::min(std::max(extent.height, limits.minImageExtent.height), limits.maxImageExtent.height);
  }

  // There must be enough images for every mode that the swapchain may change to.
  minImageCount = limits.minImageCount;
  for (const VkPresentModeKHR other : support.compatibleModes) {
    if (other == mode) continue;
    minImageCount =
        std::max(minImageCount, surface.support(device.physical, features, other).limits.minImageCount);
  }
  namesModes = !support.compatibleModes.empty();
  if (!namesModes) support.compatibleModes.push_back(mode);
  // The image that a display is reading is never free, so it takes one more to have the next at hand.
  imageCount = imageCount == 0 ? minImageCount + (surface.target->scansOut ? 2 : 1)
                               : std::max(imageCount, minImageCount);
  if (limits.maxImageCount != 0) imageCount = std::min(imageCount, limits.maxImageCount);
}

Swapchain::Swapchain(Device& device, const Surface& surface, SwapchainPlan chosen, VkSwapchainKHR old)
    : surface_(surface.hold()),
      handle_(makeSwapchain(device, surface, chosen, old)),
      plan(std::move(chosen)),
      renderPass(makeRenderPass(device, plan.format)),
      needsIdle(!plan.uses(kPresentFence)) {
  for (VkImage handle : enumerate<VkImage>("vkGetSwapchainImagesKHR", device.vk.GetSwapchainImagesKHR,
                                           device.handle, handle_.get())) {
    Image& image = images.emplace_back();
    image.handle = handle;
    image.view = device.makeView(handle, plan.format);
    image.framebuffer = makeFramebuffer(device, renderPass.get(), image.view.get(), plan.extent);
    if (!plan.uses(kPresentFence)) image.rendered = device.makeSemaphore();
  }
}

VkResult Swapchain::waitForPresent(Device& device, uint64_t id, Nanos timeout) const {
  if (!plan.uses(kPresentWait2)) return device.vk.WaitForPresentKHR(device.handle, handle(), id, timeout);
  const VkPresentWait2InfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_WAIT_2_INFO_KHR,
                                   .presentId = id,
                                   .timeout = static_cast<uint64_t>(timeout)};
  device.instance->waits2InProgress++;
  const VkResult result = device.vk.WaitForPresent2KHR(device.handle, handle(), &info);
  device.instance->waits2InProgress--;
  return result;
}

uint32_t Swapchain::maxHeld() const {
  return countOf(images) - std::min(plan.minImageCount, countOf(images)) + 1;
}

}  // namespace vkp
