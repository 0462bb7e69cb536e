#pragma once

#include "present/request.h"
#include "present/wait_thread.h"

namespace vkp {

// Follows a swapchain's fences and posts the Rendered, Captured and Released events. The two kinds
// of fence have a thread each, because some drivers signal a present fence only after the next
// present. The queue thread calls these methods; none blocks.
class FenceWatch {
 public:
  FenceWatch(Device& device, uint32_t swapchainId);

  // Only the first call for a request counts.
  void followRendering(Request& request);
  void followPresentFence(const Request& request);
  // The fallback for a swapchain without present fences that is asked for a release before the
  // image comes back: a fence behind all that is on the queue. Returns false if it must be retried.
  bool drainQueue(uint64_t serial);
  // Every present up to `serial` is released.
  void reportReleased(uint64_t serial, Nanos time);

  // The serial of the last frame that is known to be rendered.
  uint64_t lastRendered() const { return lastRendered_; }
  bool idle() const { return rendering_.idle() && releasing_.idle(); }
  void stop();

 private:
  Device& device_;
  const uint32_t swapchainId_;
  std::atomic<uint64_t> lastRendered_ = 0;
  WaitThread rendering_;
  WaitThread releasing_;
};

}  // namespace vkp
