#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <vector>

#include "vulkan/canvas.h"

namespace vkp {

// All that one trip from acquire to release needs. It is used again once its fences allow.
struct Frame {
  Frame(const std::shared_ptr<Device>& device, uint32_t slot);

  Swapchain::Image& image() const { return swapchain->images[imageIndex]; }
  // The semaphore that the submit signals and the present waits for.
  VkSemaphore renderedSemaphore() const {
    return (swapchain->plan.uses(kPresentFence) ? rendered : image().rendered).get();
  }

  const uint32_t slot;
  Canvas canvas;
  Owned<VkSemaphore> acquired;
  Owned<VkSemaphore> rendered;
  Owned<VkFence> renderFence;
  Owned<VkFence> presentFence;

  Swapchain* swapchain = nullptr;
  uint32_t imageIndex = 0;
  bool suboptimal = false;  // by its acquire
  // One for being acquired, and one for each wait that reads it.
  std::atomic<int> users = 0;
  // Set when a semaphore or fence is left in a state that rules out another trip.
  std::atomic<bool> spoiled = false;
  std::atomic<Nanos> renderedAt = kNoTime;
};

// A swapchain's frames. The queue thread only, but for borrowed() and takeBack(). Never blocks.
class FramePool {
 public:
  static constexpr uint32_t kSlots = 64;

  explicit FramePool(std::shared_ptr<Device> device) : device_(std::move(device)) {}

  // A frame with unsignalled fences, or null while all are in use.
  Frame* findFree();
  bool busyWith(const Swapchain& swapchain) const;
  // Cuts every tie to a swapchain that is about to be destroyed.
  void forget(const Swapchain& swapchain);

  // Hands a frame to the JS thread.
  void lend(Frame& frame) { lent_.at(frame.slot) = &frame; }
  // The JS thread. Both throw unless the slot is lent.
  Frame& borrowed(uint32_t slot) const;
  Frame& takeBack(uint32_t slot);
  // Takes back all that is lent, once the JS thread can no longer reach this pool.
  std::vector<Frame*> recall();

 private:
  std::shared_ptr<Device> device_;
  std::array<std::unique_ptr<Frame>, kSlots> frames_;
  std::array<std::atomic<Frame*>, kSlots> lent_{};
};

}  // namespace vkp
