#include "present/display_watch.h"

#include <algorithm>

namespace vkp {
namespace {

// A call is given kWaitSlice, so one that lasts this long has ignored its timeout.
constexpr Nanos kStuckCall = 2 * kSecond;
// A wait that was given up is asked this often about a present of that age, and taken up after some answers.
// Each relapse with no success in between doubles their number, since a wait that ends only after a later
// present passes every probe.
constexpr Nanos kProbeInterval = 250 * kMillisecond;
constexpr int kMostProbes = 1024;

}  // namespace

DisplayWatch::DisplayWatch(Device& device, const Surface& surface, uint32_t swapchainId,
                           std::shared_ptr<Mailbox> queue)
    : device_(device),
      surface_(surface),
      swapchainId_(swapchainId),
      queue_(std::move(queue)),
      thread_(device.host, "vkp-presented") {}

void DisplayWatch::attach(Swapchain& swapchain, Timeouts timeouts) {
  if (swapchain.plan.uses(kPresentTiming)) timing_ = std::make_unique<PresentTiming>(device_, swapchain);
  const DriverWait::Driver driver{
      [this, &swapchain](uint64_t id, Nanos timeout) { return callDriver(swapchain, id, timeout); },
      [this] { return device_.confirmLost(); }};
  if (swapchain.plan.uses(kPresentWait | kPresentWait2))
    wait_ = std::make_unique<DriverWait>(driver, proven_ ? 0 : timeouts.first);
  swapchain_ = &swapchain;
  timeouts_ = timeouts;
  probeId_ = samples_ = 0;
  cancelled_ = false;
}

void DisplayWatch::detach() {
  wait_.reset();
  timing_.reset();
}

void DisplayWatch::cancel() {
  cancelled_ = true;
  thread_.waker()();
}

bool DisplayWatch::hasSeen(uint64_t serial) {
  if (lastSeen_ >= serial) return true;
  queueIsWaiting_ = true;
  return lastSeen_ >= serial;
}

bool DisplayWatch::takesTargetTime() {
  if (targetsFailed_ || !timing_) return false;
  if (timing_->canReadClock()) return true;
  targetsFailed_ = true;
  device_.host.events->post({swapchainId_, ScheduleFellBackEvent{}});
  return false;
}

void DisplayWatch::prepare(Request& request) {
  if (surface_.target->hasFeedback && compositorWorks_) {
    request.feedback = std::make_shared<Feedback>(thread_.waker());
    surface_.target->askWhenShown(request.feedback);
  }
  // Results are matched by id, and read once a wait or the compositor has said that they are due.
  request.timed =
      timing_ && request.id != 0 && (request.feedback || usesDriverWait(request)) && timing_->reserve();
}

void DisplayWatch::follow(Request& request) {
  if (request.result < 0 && request.timed && !request.enqueued) timing_->unreserve();
  const bool sent = request.result >= 0 && !request.withdrawn();
  const bool byFence = sent && !request.feedback && !usesDriverWait(request);
  const uint64_t id = sent ? request.id : 0;
  // Only the last resort reads the frame, so no other keeps it from being used again.
  if (byFence) {
    request.frame->users++;
  } else {
    request.frame = nullptr;
  }
  const bool quick = !sent || byFence;
  // Drivers build their waits on the compositor's feedback, and would wake for each of its other events too.
  std::function<bool()> ready;
  if (request.feedback && !quick)
    ready = [this, feedback = request.feedback] {
      return cancelled_ || !compositorWorks_ || feedback->poll() != nullptr;
    };
  WaitThread::Wait wait = [this, request = std::move(request)](Nanos timeout) {
    return poll(request, timeout);
  };
  if (quick) {
    thread_.tryOrPush(std::move(wait));
  } else {
    thread_.push(std::move(wait), std::move(ready));
  }
  if (id != 0 && wait_ && !driverWorks_ && compositorWorks_ && now() >= probeAt_) probe(id);
}

void DisplayWatch::probe(uint64_t id) {
  probeAt_ = now() + kProbeInterval;
  const uint64_t earlier = std::exchange(probeId_, id);
  if (earlier == 0) return;
  thread_.push([this, earlier](Nanos) {
    const bool passed = !cancelled_ && stuckOn_ == nullptr && compositorWorks_ && !driverWorks_ &&
                        wait_->wait(earlier, 0) == VK_SUCCESS;
    proven_ = proven_ || passed;
    probesPassed_ = passed ? probesPassed_ + 1 : 0;
    if (probesPassed_ < probesToPass_) return true;
    probesPassed_ = 0;
    probesToPass_ = std::min(2 * probesToPass_, kMostProbes);
    setWorking(driverWorks_, true);
    return true;
  });
}

VkResult DisplayWatch::callDriver(const Swapchain& swapchain, uint64_t id, Nanos timeout) {
  Nanos calledAt = calledAt_ = now();
  const VkResult result = swapchain.waitForPresent(device_, id, timeout);
  if (calledAt_.compare_exchange_strong(calledAt, kNoTime)) return result;
  // Another thread has taken over. From the next line on, this object may be gone.
  stuckOn_ = nullptr;
  throw Error(VK_TIMEOUT, "vkWaitForPresentKHR");
}

Nanos DisplayWatch::supervise() {
  if (!wait_ || timeouts_.later == 0 || idle()) return kNoTime;
  Nanos calledAt = calledAt_;
  if (calledAt != supervisedCall_) callTimeout_ = Timeout(kStuckCall);
  supervisedCall_ = calledAt;
  if (calledAt == kNoTime || now() - calledAt < Timeout::kLongestLook) return now() + kStuckCall / 4;
  const auto takeOver = [&] {
    stuckOn_ = swapchain_;
    const bool taken = calledAt_.compare_exchange_strong(calledAt, kNoTime);
    if (taken) setWorking(driverWorks_, false);
    if (!taken) stuckOn_ = nullptr;
    return taken;
  };
  if (callTimeout_.runOut()) attempt([&] { thread_.replaceIf(takeOver); });
  return now() + Timeout::kLongestLook;
}

bool DisplayWatch::poll(const Request& request, Nanos timeout) {
  DisplaySample sample = await(request, timeout);
  if (sample.result == VK_TIMEOUT) return false;
  waitTimeout_.reset();
  if (sample.source == TimeSource::PresentWait) lastWaitedFor_ = request.serial;
  if (sample.result == VK_SUCCESS && sample.source != TimeSource::Queue && !request.withdrawn()) {
    sample.observedAt = now();
    sharpen(request, sample);
    if (sample.time != kNoTime) noteRefresh(sample);
  }
  lastSeen_ = request.serial;
  if (queueIsWaiting_.exchange(false)) queue_->wake();
  device_.host.events->post({swapchainId_, PresentedEvent{.serial = request.serial,
                                                          .result = sample.result,
                                                          .status = static_cast<int64_t>(sample.status),
                                                          .source = static_cast<int64_t>(sample.source),
                                                          .refresh = sample.refresh,
                                                          .time = sample.time,
                                                          .observedAt = sample.observedAt}});
  if (request.frame != nullptr) request.frame->users--;
  return true;
}

// The best of the three ways of learning that a frame was presented. VK_TIMEOUT means not yet.
DisplayWatch::DisplaySample DisplayWatch::await(const Request& request, Nanos timeout) {
  if (request.result < 0) return {request.result};
  if (request.withdrawn()) return {.status = request.status};
  if (device_.lost()) return {VK_ERROR_DEVICE_LOST};
  if (cancelled_) return {VK_ERROR_OUT_OF_DATE_KHR};

  const Feedback::Report* report = request.feedback && compositorWorks_ ? request.feedback->poll() : nullptr;
  if (report != nullptr && report->outcome == Feedback::Outcome::Lost) return {VK_ERROR_SURFACE_LOST_KHR};
  if (report != nullptr && report->outcome == Feedback::Outcome::Silent) {
    driverWorks_ = false;
    setWorking(compositorWorks_, false);
  }

  // The driver's wait is built on the same report, so it would not end either.
  if (report != nullptr && report->outcome == Feedback::Outcome::Unreported)
    return {.source = TimeSource::Queue, .time = request.returnedAt};
  if (request.frame == nullptr && usesDriverWait(request)) {
    const VkResult result = awaitDriver(request, timeout);
    if (result != VK_SUCCESS) return {result};
    return {.source = TimeSource::PresentWait, .time = now(), .refresh = surface_.target->refresh};
  }
  if (report != nullptr && compositorWorks_) return {};
  // This frame was not kept for its fence, so all that is known is when it was handed over.
  if (request.frame == nullptr) return {.source = TimeSource::Queue, .time = request.returnedAt};
  const Frame& frame = *request.frame;
  if (frame.renderedAt == kNoTime && !device_.waitForFence(frame.renderFence.get(), timeout))
    return {VK_TIMEOUT};
  if (device_.lost()) return {VK_ERROR_DEVICE_LOST};
  const Nanos renderedAt = frame.renderedAt;
  return {.source = TimeSource::Queue,
          .time = renderedAt == kNoTime ? now() : std::max(renderedAt, request.returnedAt)};
}

VkResult DisplayWatch::awaitDriver(const Request& request, Nanos timeout) {
  const VkResult result = surface_.explain(wait_->wait(request.id, timeout));
  if (result == VK_SUCCESS) {
    proven_ = true;
    probesToPass_ = kFewestProbes;
  }
  if (result != VK_TIMEOUT) return result;
  if (!waitTimeout_ && proven_ && timeouts_.later != 0) waitTimeout_.emplace(timeouts_.later);
  if (wait_->gaveUp() || (waitTimeout_ && waitTimeout_->runOut())) setWorking(driverWorks_, false);
  return result;
}

void DisplayWatch::setWorking(std::atomic<bool>& mechanism, bool works) {
  const std::lock_guard lock(reporting_);
  if (mechanism.exchange(works) == works) return;
  device_.host.events->post(
      {swapchainId_, WaitChangedEvent{.driverWorks = driverWorks_, .compositorWorks = compositorWorks_}});
}

// Replaces the time of a presented frame with one from a better source, where there is one.
void DisplayWatch::sharpen(const Request& request, DisplaySample& sample) {
  const PresentTiming::Result timing =
      timing_ ? timing_->read(request.id, request.timed) : PresentTiming::Result{};
  if (timing.time != kNoTime) {
    sample.source = TimeSource::PresentTiming;
    sample.time = timing.time;
    if (timing.refresh != 0) sample.refresh = timing.refresh;
  } else if (request.feedback) {
    const Feedback::Report& report = *request.feedback->poll();
    if (report.outcome == Feedback::Outcome::Discarded) sample.status = PresentStatus::Replaced;
    sample.source = TimeSource::Compositor;
    sample.time = report.time;
    sample.refresh = report.refresh;
  }
}

// A wait returns late and never early, so where refreshes are fixed its earliest returns show their phase.
// A swapchain's first frame says nothing of that, since Mesa 25 shows it by setting the mode.
void DisplayWatch::noteRefresh(const DisplaySample& sample) {
  const Nanos gap = sample.time - lastRefreshAt_;
  Nanos late = 0;
  if (++samples_ > 2 && sample.source == TimeSource::PresentWait && surface_.target->scansOut &&
      sample.refresh > 0 && gap < kSecond && gap % sample.refresh < sample.refresh / 2) {
    const Nanos drift = sample.refresh / 64 + gap / 1000;
    late = std::max<Nanos>(gap % sample.refresh - drift, 0);
  }
  lastRefreshAt_ = sample.time - late;
}

}  // namespace vkp
