// What a surface is made on. A window of each system, a direct display and nothing at all are each a back end
// of this.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "vulkan/feedback.h"
#include "vulkan/instance.h"

namespace vkp {

class Target {
 public:
  virtual ~Target() = default;

  // Any thread but the JS thread; these may block.
  virtual VkSurfaceKHR createSurface(const Instance& instance) = 0;
  virtual bool alive() { return true; }
  // Keeps resizing out while a swapchain is made to the size that the surface reported.
  std::unique_lock<std::mutex> holdSize() { return std::unique_lock(resizing_); }
  // For a call in which the driver may set up a display's connector: asking for formats, or making a
  // swapchain.
  virtual std::unique_lock<std::mutex> holdConnectors() { return {}; }
  // Whether a direct display's card is known to take no swapchain for now.
  virtual bool isAway() { return false; }

  // The queue thread, just before it presents an image of this size. None of these blocks.
  virtual void beforePresent(VkExtent2D /*extent*/) {}
  virtual void afterPresent() {}
  // When that image may have another colour space, or other metadata, than the last.
  virtual void beforeNewColours() {}
  // When that image reaches the display. Only with `hasFeedback`.
  virtual void askWhenShown(const std::shared_ptr<Feedback>& /*feedback*/) {}
  // When the window system has used that image, and would like another.
  virtual void askWhenUsed(const std::shared_ptr<Feedback>& feedback) { feedback->settle({}); }

  // Any thread. Set where the window system says that the monitor shows no HDR, whatever the driver lists.
  std::atomic<bool> hasSdrMonitor = false;

  // Fixed once the target is made.
  bool hasFeedback = false;
  bool takesImagesBack = true;  // through vkReleaseSwapchainImagesEXT
  // The display reads the swapchain's own images, with no compositor in between. So destroying the one on
  // show blanks it, and a surface that is lost is only away: a new one works once the display is ours again.
  bool scansOut = false;
  Nanos refresh = 0;  // the period, where the target has set it

 private:
  std::mutex resizing_;
};

class HeadlessTarget final : public Target {
 public:
  // Mesa 25.0 crashes in that call, and has no use for the image.
  HeadlessTarget() { takesImagesBack = false; }

  VkSurfaceKHR createSurface(const Instance& instance) override {
    instance.need(VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME);
    const VkHeadlessSurfaceCreateInfoEXT info{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    check(instance.vk.CreateHeadlessSurfaceEXT(instance.handle, &info, nullptr, &surface),
          "vkCreateHeadlessSurfaceEXT");
    return surface;
  }
};

}  // namespace vkp
