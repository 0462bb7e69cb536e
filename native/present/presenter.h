#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "present/display_watch.h"
#include "present/fence_watch.h"
#include "present/image_supply.h"

namespace vkp {

// The native half of a JavaScript Swapchain: one surface, and the chains made on it one after
// another. The queue thread makes it, calls it and destroys it; the JS thread reaches only the
// frames that are lent to it. A method that returns a bool is polled until it returns true.
class Presenter {
 public:
  Presenter(std::shared_ptr<Device> device, std::shared_ptr<Window> window, uint32_t id);

  SurfaceReport describe() const;

  // Lets pending present waits end, or cancels them from `deadline` on: none may outlive its chain.
  bool settleWaits(Nanos deadline);
  // Blocks. Call it once settleWaits() holds. Returns null if the surface has no area for now.
  const Chain* rebuild(const ChainWish& wish, Nanos waitPatience);

  // The life of a request, in this order. submit() and finish() come for every request, and
  // vkQueuePresentKHR between them for those that prepare() leaves without an error.
  void submit(Request& request);
  bool admit(Request& request);
  void prepare(Request& request);
  void finish(Request& request);

  // Without present fences: report the release of `serial` even if its image never comes back.
  void wantRelease(uint64_t serial) { releaseWanted_ = std::max(releaseWanted_, serial); }
  // Background work. Returns whether it needs to be called again soon.
  bool advance();

  // Drops held presents and cancels waits. No call from JavaScript may follow.
  void beginClosing();
  // True once nothing is in use, so that the presenter can be destroyed.
  bool closed();
  // For a presenter that will be leaked: ends its threads and frees nothing.
  void abandon();

 private:
  void retire();
  bool destroyIfUnused(Chain& chain);

  const std::shared_ptr<Device> device_;
  const uint32_t id_;
  Surface surface_;
  std::unique_ptr<Chain> current_;
  std::vector<std::unique_ptr<Chain>> retired_;
  uint64_t lastFinished_ = 0;
  uint64_t releaseWanted_ = 0;
  uint64_t lastDrained_ = 0;
  bool closing_ = false;
  FenceWatch fences_;

 public:
  FramePool frames;
  DisplayWatch display;
  ImageSupply images;
  std::shared_ptr<Gate> gate;  // null outside the software barrier
};

}  // namespace vkp
