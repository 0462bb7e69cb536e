#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <vector>

#include "core/timeout.h"
#include "vulkan/shader.h"
#include "vulkan/surface.h"

namespace vkp {

// Frames are drawn on an image of this format, which the shader then gives to the swapchain's.
struct StandInOptions {
  std::shared_ptr<Shader> shader;  // null where they are drawn on the swapchain's own
  VkFormat format = VK_FORMAT_UNDEFINED;
  struct {
    float gain = 1;
    uint32_t encoded = 0;
    uint32_t quarterTurns = 0;  // clockwise
  } constants;                  // of shaders/finish.frag
};

// What TypeScript wants of a swapchain. The surface's limits at the moment of creation bound it.
struct SwapchainOptions {
  VkExtent2D extent{};      // of frames; used where the surface has no size of its own
  uint32_t imageCount = 0;  // 0: as few over the surface's minimum as keep one at hand
  VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
  Features features = 0;  // at most one id and one wait
  VkFormat format = VK_FORMAT_UNDEFINED;
  VkColorSpaceKHR colorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR;
  StandInOptions standIn;
};

// Options made to fit the surface. An empty extent means that no swapchain can exist for now.
struct SwapchainPlan : SwapchainOptions {
  SwapchainPlan(const Device& device, const Surface& surface, const SwapchainOptions& options);

  bool empty() const { return extent.width == 0 || extent.height == 0; }
  VkExtent2D frameExtent() const { return turned(extent, standIn.constants.quarterTurns); }
  bool uses(Features any) const { return (features & any) != 0; }

  SurfaceSupport support;
  uint32_t minImageCount = 0;
  // Its presents may name a mode. Mesa 25's headless surface lists no compatible one, not even its own.
  bool namesModes = false;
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
    bool acquired = false;  // and not given to the driver since
  };

  // Retires `old`, even when it throws.
  Swapchain(Device& device, const Surface& surface, SwapchainPlan plan, VkSwapchainKHR old);

  // Any thread. Only with a present wait, and for an id that was presented without an error.
  VkResult waitForPresent(Device& device, uint64_t id, Nanos timeout) const;

  VkSwapchainKHR handle() const { return handle_.get(); }
  // How many images the application may hold at once [VUID 07783].
  uint32_t maxHeld() const;
  bool canCapture() const {
    return plan.standIn.shader ||
           (plan.support.limits.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) != 0;
  }

 private:
  // First, so that the surface outlives the swapchain, and that the views of its images.
  std::shared_ptr<void> surface_;
  Owned<VkSwapchainKHR> handle_;

 public:
  const SwapchainPlan plan;
  Owned<VkRenderPass> renderPass;
  std::vector<Image> images;  // the JS thread reads the handles of an image that it holds
  uint32_t held = 0;
  // Set when no more can be acquired from it or presented to it.
  bool finished = false;
  // Any thread. Set when fences alone cannot show that the driver is done with it.
  std::atomic<bool> needsIdle;
  // Set when nothing can show that its flips have ended. It is kept for this long after its last use.
  std::optional<Timeout> flipTimeout;
  // Held around each call that Vulkan synchronizes externally on the swapchain, since timing
  // results are read on another thread. Present waits are exempt.
  std::mutex access;
};

}  // namespace vkp
