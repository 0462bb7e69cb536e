#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "vulkan/device.h"
#include "vulkan/surface.h"

namespace vkp {

// What TypeScript wants of a swapchain. The surface's limits at the moment of creation bound it.
struct SwapchainWish {
  VkExtent2D extent{};      // used where the surface has no size of its own
  uint32_t imageCount = 0;  // 0: one more than the surface's minimum
  VkFormat format = VK_FORMAT_UNDEFINED;
  VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
  Features features = 0;  // at most one id and one wait
};

// A wish made to fit the surface. An empty extent means that no swapchain can exist for now.
struct SwapchainPlan : SwapchainWish {
  SwapchainPlan(const Device& device, const Surface& surface, const SwapchainWish& wish);

  bool empty() const { return extent.width == 0 || extent.height == 0; }
  bool uses(Features any) const { return (features & any) != 0; }

  SurfaceSupport support;
  uint32_t minImageCount = 0;
};

// One VkSwapchainKHR and what belongs to its images. A JavaScript Swapchain goes through many.
// The queue thread makes, changes and destroys it; the exceptions are marked.
class Swapchain {
 public:
  struct Image {
    VkImage handle = VK_NULL_HANDLE;
    Owned<VkImageView> view;
    Owned<VkFramebuffer> framebuffer;
    // Without present fences, only getting an image back shows that its semaphore is free again.
    Owned<VkSemaphore> rendered;
    uint64_t lastSerial = 0;
  };

  // Retires `old`, even when it throws.
  Swapchain(Device& device, const Surface& surface, SwapchainPlan plan, VkSwapchainKHR old);

  VkSwapchainKHR handle() const { return handle_.get(); }
  // How many images the application may hold at once [VUID 07783].
  uint32_t maxHeld() const;
  bool canCapture() const {
    return (plan.support.limits.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) != 0;
  }

 private:
  Owned<VkSwapchainKHR> handle_;  // first, so that it outlives the views of its images

 public:
  const SwapchainPlan plan;
  Owned<VkRenderPass> renderPass;
  std::vector<Image> images;  // the JS thread reads the handles of an image that it holds
  uint32_t held = 0;
  // Set when no more can be acquired from it or presented to it.
  bool finished = false;
  // Any thread. Set when fences alone cannot show that the driver is done with it.
  std::atomic<bool> needsIdle;
  // Held around each call that Vulkan synchronizes externally on the swapchain, since timing
  // results are read on another thread. Present waits are exempt.
  std::mutex access;
};

}  // namespace vkp
