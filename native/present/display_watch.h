#pragma once

#include <atomic>
#include <memory>

#include "present/driver_wait.h"
#include "present/present_timing.h"
#include "present/request.h"
#include "present/wait_thread.h"

namespace vkp {

// Follows each present until the presentation engine has taken it, and posts one Presented event
// for each, in order. A driver's wait that stops ending is given up, and tried now and then until it works
// again. The queue thread calls these methods; none blocks.
class DisplayWatch {
 public:
  // How long the driver's wait for one present may take, before and after it has first worked. 0 is no limit.
  struct Timeouts {
    Nanos first = 0;
    Nanos later = 0;
  };

  DisplayWatch(Device& device, const Surface& surface, uint32_t swapchainId, std::shared_ptr<Mailbox> queue);

  // Both only while idle(). Waits may name the swapchain from attach() until detach().
  void attach(Swapchain& swapchain, Timeouts timeouts);
  void detach();

  // Just before the present: asks for what will later say when it was shown.
  void prepare(Request& request);
  VkPresentTimingInfoEXT timingQuery(const Request& request) const {
    return timing_->query(request.timed, request.schedule.byDriver ? request.schedule.at : kNoTime);
  }
  // After the present, whatever came of it.
  void follow(Request& request);
  // Gives up on a driver call that ignores its timeout. Returns when to call again, or kNoTime.
  Nanos supervise();
  // The swapchain that such a call still names, or null.
  const Swapchain* stuckOn() const { return stuckOn_; }

  // The refresh at which a frame last reached the display, or kNoTime.
  Nanos lastRefreshAt() const { return lastRefreshAt_; }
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
  static constexpr int kFewestProbes = 2;

  struct DisplaySample {
    VkResult result = VK_SUCCESS;
    PresentStatus status = PresentStatus::Presented;
    TimeSource source = TimeSource::None;
    Nanos time = kNoTime;
    Nanos observedAt = kNoTime;
    Nanos refresh = 0;
  };

  bool usesDriverWait(const Request& request) const { return wait_ && driverWorks_ && request.id != 0; }
  VkResult callDriver(const Swapchain& swapchain, uint64_t id, Nanos timeout);
  bool poll(const Request& request, Nanos timeout);
  DisplaySample await(const Request& request, Nanos timeout);
  VkResult awaitDriver(const Request& request, Nanos timeout);
  void probe(uint64_t id);
  void setWorking(std::atomic<bool>& mechanism, bool works);
  void sharpen(const Request& request, DisplaySample& sample);
  void noteRefresh(const DisplaySample& sample);

  Device& device_;
  const Surface& surface_;
  const uint32_t swapchainId_;
  const std::shared_ptr<Mailbox> queue_;
  std::atomic<Nanos> lastRefreshAt_ = kNoTime;
  std::atomic<uint64_t> lastSeen_ = 0;
  std::atomic<uint64_t> lastWaitedFor_ = 0;
  std::atomic<bool> queueIsWaiting_ = false;
  std::atomic<bool> cancelled_ = false;
  std::atomic<bool> driverWorks_ = true;
  std::atomic<bool> compositorWorks_ = true;
  // When the driver call that is under way began. Whichever thread takes this out decides how the call ends.
  std::atomic<Nanos> calledAt_ = kNoTime;
  std::atomic<const Swapchain*> stuckOn_ = nullptr;
  std::mutex reporting_;

  // Changed only while idle().
  const Swapchain* swapchain_ = nullptr;
  Timeouts timeouts_;
  std::unique_ptr<DriverWait> wait_;
  std::unique_ptr<PresentTiming> timing_;

  // The queue thread's.
  bool targetsFailed_ = false;
  uint64_t probeId_ = 0;
  Nanos probeAt_ = 0;
  Nanos supervisedCall_ = kNoTime;
  Timeout callTimeout_{0};

  // Those of the wait that is running.
  bool proven_ = false;
  int probesPassed_ = 0;
  int probesToPass_ = kFewestProbes;
  uint64_t samples_ = 0;  // since attach()
  std::optional<Timeout> waitTimeout_;

  WaitThread thread_;
};

}  // namespace vkp
