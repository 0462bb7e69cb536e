#pragma once

#include <array>
#include <vector>

#include "present/fence_watch.h"
#include "present/scanout.h"

namespace vkp {

// Owns a swapchain's frames: it acquires their images for JavaScript, and takes back those that are not
// presented. The queue thread only, but for borrowed() and takeBack(). It polls for an image, since waiting
// would hold up other swapchains.
class FramePool {
 public:
  // Nobody waits for a prefetch yet, so that is tried only once.
  enum class Demand : uint8_t { None, Prefetch, Image };

  FramePool(std::shared_ptr<Device> device, const Surface& surface, uint32_t swapchainId, FenceWatch& fences,
            const Scanout& scanout)
      : owner_(std::move(device)),
        device_(*owner_),
        surface_(surface),
        swapchainId_(swapchainId),
        fences_(fences),
        scanout_(scanout) {}

  // Asks for one Acquired event.
  void want(Demand demand) { demand_ = demand; }
  // Does what can be done now, and returns whether it needs to be called again soon.
  bool advance(Swapchain* current);
  // Before a present, which on a software device lasts until rendering ends: lets JavaScript draw the
  // next frame meanwhile. If no image is free yet, advance() tries again.
  void prefetchEarly(Swapchain& swapchain);

  // The JS thread. Both throw unless the slot is lent.
  Frame& borrowed(uint32_t slot) const;
  Frame& takeBack(uint32_t slot);

  // Submits a frame's commands.
  VkResult submit(Frame& frame);
  // For a frame that was not submitted.
  void discard(Frame& frame);
  // For one that was, and will not be presented. Its image is offered again.
  void withdraw(Frame& frame);
  // For one whose image will never go back: its swapchain must be replaced.
  static void spoil(Frame& frame);
  // Copies a submitted frame to an image of `swapchain`, and returns the frame that takes its place, or null.
  Frame* carryOver(Frame& frame, Swapchain& swapchain);

  // Drops the demand and the spare images, for a swapchain that is being retired.
  void reset();
  // Discards all that is lent, once the JS thread can no longer reach this pool.
  void recall();
  bool busyWith(const Swapchain& swapchain) const;
  // Cuts every tie to a swapchain that is about to be destroyed.
  void forget(const Swapchain& swapchain);

 private:
  static constexpr uint32_t kSlots = 64;

  Frame* findFree();
  VkResult submit(std::initializer_list<VkSemaphore> waits, VkCommandBuffer commands, VkSemaphore signal,
                  VkFence fence);
  void giveBack(Frame& frame);
  bool finishGivingBack(Frame& frame);
  bool finishWithdrawing(Frame& frame);
  bool blocked(const Swapchain* swapchain) const;
  bool offer(Swapchain* swapchain, bool insist);
  VkResult acquire(Swapchain& swapchain, Frame& frame);

  const std::shared_ptr<Device> owner_;
  Device& device_;
  const Surface& surface_;
  const uint32_t swapchainId_;
  FenceWatch& fences_;
  const Scanout& scanout_;
  std::array<std::unique_ptr<Frame>, kSlots> frames_;
  std::array<std::atomic<Frame*>, kSlots> lent_{};
  Demand demand_ = Demand::None;
  std::vector<Frame*> spares_;     // their images are acquired, and are offered before any other
  std::vector<Frame*> returning_;  // discarded, and waiting for their acquire to complete
  std::vector<Frame*> withdrawn_;  // waiting for a free frame to hand their image to
  std::vector<std::pair<Frame*, Frame*>> copying_;  // from and to
};

}  // namespace vkp
