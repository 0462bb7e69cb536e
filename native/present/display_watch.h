#pragma once

#include <atomic>
#include <memory>

#include "present/driver_wait.h"
#include "present/present_timing.h"
#include "present/request.h"
#include "present/wait_thread.h"

namespace vkp {

// Follows each present until the presentation engine has taken it, and posts one Presented event
// for each, in order. The queue thread calls these methods; none blocks.
class DisplayWatch {
 public:
  DisplayWatch(Device& device, const Surface& surface, uint32_t swapchainId, std::shared_ptr<Mailbox> queue);

  // Both only while idle(). Waits may name the swapchain from attach() until detach().
  void attach(Swapchain& swapchain, Nanos patience);
  void detach();

  // Just before the present: asks for what will later say when it was shown.
  void prepare(Request& request);
  VkPresentTimingInfoEXT timingQuery(const Request& request) const {
    return timing_->query(request.timed, request.schedule.byDriver ? request.schedule.at : kNoTime);
  }
  // After the present, whatever came of it.
  void follow(Request& request);

  // When a frame last reached the display, or kNoTime.
  Nanos lastShownAt() const { return lastShownAt_; }
  // The last present that the driver's wait has ended for.
  uint64_t lastWaitedFor() const { return lastWaitedFor_; }
  // Whether the outcome of that present is known. If not, `queue` is woken at the next outcome.
  bool hasSeen(uint64_t serial);
  // Whether a time can be put on the driver's clock. The first no is reported.
  bool takesTargetTime();

  // Ends every wait as out of date within one slice, until the next attach().
  void cancel();
  bool idle() const { return thread_.idle(); }
  void stop() { thread_.stop(); }

 private:
  struct Sighting {
    VkResult result = VK_SUCCESS;
    TimeSource source = TimeSource::None;
    Nanos time = kNoTime;
    Nanos observedAt = kNoTime;
    Nanos refresh = 0;
    bool replaced = false;
  };

  bool usesDriverWait(const Request& request) const { return wait_ && !fellBack_ && request.id != 0; }
  bool poll(const Request& request, Nanos timeout);
  Sighting await(const Request& request, Nanos timeout);
  void fallBack();
  void sharpen(const Request& request, Sighting& sighting);

  Device& device_;
  const Surface& surface_;
  const uint32_t swapchainId_;
  const std::shared_ptr<Mailbox> queue_;
  std::atomic<Nanos> lastShownAt_ = kNoTime;
  std::atomic<uint64_t> lastSeen_ = 0;
  std::atomic<uint64_t> lastWaitedFor_ = 0;
  std::atomic<bool> queueIsWaiting_ = false;
  bool targetsFailed_ = false;
  std::unique_ptr<DriverWait> wait_;
  std::unique_ptr<PresentTiming> timing_;
  std::atomic<bool> cancelled_ = false;
  // Set for good once waiting has proved useless on this surface.
  std::atomic<bool> fellBack_ = false;
  WaitThread thread_;
};

}  // namespace vkp
