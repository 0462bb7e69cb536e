#pragma once

#include <vector>

#include "present/fence_watch.h"
#include "present/frame_pool.h"
#include "present/scanout.h"

namespace vkp {

// Gets images from the presentation engine for JavaScript, and gives back those that it discards.
// The queue thread only. It polls for an image, since waiting would hold up other swapchains.
class Acquirer {
 public:
  Acquirer(Device& device, const Surface& surface, uint32_t swapchainId, FramePool& frames,
           FenceWatch& fences, const Scanout& scanout)
      : device_(device),
        surface_(surface),
        swapchainId_(swapchainId),
        frames_(frames),
        fences_(fences),
        scanout_(scanout) {}

  // Asks for one Acquired event. Nobody waits for a prefetch yet, so that is tried only once.
  enum class Wish : uint8_t { Nothing, Prefetch, Image };
  void want(Wish wish) { wish_ = wish; }
  void discard(Frame& frame);
  // Drops the request and the spare images, for a swapchain that is being retired.
  void reset();
  // Does what can be done now, and returns whether it needs to be called again soon.
  bool advance(Swapchain* current);

  // Before a present, which on a software device lasts until rendering ends: lets JavaScript draw the
  // next frame meanwhile. If no image is free yet, advance() tries again.
  void prefetchEarly(Swapchain& swapchain);

  // Submits a frame's commands, or with none only its wait for the acquire.
  VkResult submit(Frame& frame, bool withCommands);
  // For a frame whose image will never go back: its swapchain must be replaced.
  static void spoil(Frame& frame);

 private:
  void giveBack(Frame& frame);
  bool finishGivingBack(Frame& frame);
  bool blocked(const Swapchain* swapchain) const;
  bool offer(Swapchain* swapchain, bool insist);
  VkResult acquire(Swapchain& swapchain, Frame& frame);

  Device& device_;
  const Surface& surface_;
  const uint32_t swapchainId_;
  FramePool& frames_;
  FenceWatch& fences_;
  const Scanout& scanout_;
  Wish wish_ = Wish::Nothing;
  std::vector<Frame*> spares_;     // discarded where images cannot be released; offered again
  std::vector<Frame*> returning_;  // discarded, and waiting for their acquire to complete
};

}  // namespace vkp
