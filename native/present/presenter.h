#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "present/admission.h"
#include "present/frame_pool.h"
#include "present/producer_watch.h"

namespace vkp {

// The native half of a JavaScript Swapchain: one surface, and the swapchains made on it one after
// another. The queue thread makes it, calls it and destroys it; the JS thread reaches only the
// frames that are lent to it, and `cadence`. A method that returns a bool is polled until it returns true.
class Presenter {
 public:
  // What TypeScript knows of the driver on this surface.
  struct DriverQuirks {
    DisplayWatch::Timeouts waitTimeouts;
    // Without the fifo protocol, a present blocks until the compositor has used the FIFO frame before
    // it, which for a hidden window is never. Such a present is held back, so that the queue stays free.
    bool fifoBlocks = false;
    // Present fences alone do not show that a swapchain may be destroyed.
    bool idleBeforeDestroy = false;
    // A display leaves a colour space at once only if the swapchain that has it is destroyed first.
    bool destroyBeforeRecolouring = false;
    // No swapchain is asked for while the target is known to be away.
    bool leaksWhenRefused = false;
  };

  // `queue` is woken when admit() may have a new answer.
  Presenter(std::shared_ptr<Device> device, std::shared_ptr<Target> target, uint32_t id,
            std::shared_ptr<Mailbox> queue);

  SurfaceReport describe() const;
  std::vector<VkSurfaceFormatKHR> formats() const { return surface_.formats(device_->physical); }
  bool hasSdrMonitor() const { return surface_.target->hasSdrMonitor; }
  // For the swapchain that it has now.
  void setHdrMetadata(const VkHdrMetadataEXT& metadata);

  // From here on, what waits for the display gets only so long before it ends as out of date.
  void expectRebuild() { rebuildsDue_++; }
  bool rebuildDue() const { return rebuildsDue_ > 0; }
  // Lets pending present waits end, or in the end cancels them: none may outlive its swapchain.
  bool settleWaits();
  // Blocks. Call it once settleWaits() holds. Returns null if the surface has no area for now.
  const Swapchain* rebuild(const SwapchainOptions& options, const DriverQuirks& quirks);
  // In place of rebuild(). Nothing is presented while the display is off, since that would switch it on.
  void setDisplayPower(VkDisplayKHR handle, bool on);

  // The life of a request, in this order. accept() and finish() come for every request, and
  // vkQueuePresentKHR between them for those that prepare() leaves without an error, and that are not
  // withdrawn.
  void accept(Request& request);
  // These two any number of times. The first submits a frame once its producers allow. The second moves a
  // request that is to outlive its swapchain to the current one.
  void submit(Request& request);
  void carryOver(Request& request);
  bool admit(Request& request, const Request* next);
  void prepare(Request& request);
  void finish(Request& request);
  // Why admit() last said no.
  const Admission::Hold& hold() const { return admission_.hold(); }

  // Blocks the queue, so it is only for `vkpresent check`.
  VkResult askDriverToWait(uint64_t id, Nanos timeout) const {
    const bool can = current_ && current_->plan.uses(kPresentWait | kPresentWait2);
    return can ? current_->waitForPresent(*device_, id, timeout) : VK_ERROR_FEATURE_NOT_PRESENT;
  }

  // advance() posts an Alarm event once this time has come. kNoTime is never.
  Nanos alarmAt = kNoTime;

  // When advance() is next needed, or kNoTime.
  Nanos nextLook() const { return earlier(superviseAt_, alarmAt); }

  // Without present fences: report the release of `serial` even if its image never comes back.
  void wantRelease(uint64_t serial) { releaseWanted_ = std::max(releaseWanted_, serial); }
  // Background work. Returns whether it needs to be called again soon.
  bool advance();

  // Drops held presents and cancels waits. No call from JavaScript may follow.
  void beginClosing();
  // True once nothing is in use, so that the presenter can be destroyed.
  bool closed();
  // Leaking any presenter of a device that drives displays would keep the card for good, so closing goes on
  // for as long as it takes.
  bool mayBeLeaked() const { return !device_->instance->has(VK_KHR_DISPLAY_EXTENSION_NAME); }
  // For a presenter that will be leaked: ends its threads and frees nothing.
  void abandon();

 private:
  void beginRebuild();
  void retire();
  bool becomesUnused(const Swapchain& swapchain);
  bool destroyIfUnused(Swapchain& swapchain);

  const std::shared_ptr<Device> device_;
  const uint32_t id_;
  const std::shared_ptr<Mailbox> queue_;
  Surface surface_;
  DriverQuirks quirks_;
  int rebuildsDue_ = 0;
  Timeout settling_;
  std::unique_ptr<Swapchain> current_;
  std::vector<std::unique_ptr<Swapchain>> retired_;
  uint64_t lastFinished_ = 0;
  uint64_t releaseWanted_ = 0;
  uint64_t lastDrained_ = 0;
  Nanos superviseAt_ = kNoTime;
  bool closing_ = false;
  bool isOff_ = false;
  bool hasNewColours_ = false;
  FenceWatch fences_;
  ProducerWatch producers_;

 public:
  Cadence cadence;
  DisplayWatch display;

 private:
  Scanout scanout_{*device_, display};

 public:
  FramePool frames;
  std::shared_ptr<Gate> gate;  // null outside the software barrier

 private:
  Admission admission_{display, cadence};
};

}  // namespace vkp
