#include "present/display_watch.h"

#include <algorithm>

namespace vkp {

DisplayWatch::DisplayWatch(Device& device, const Surface& surface, uint32_t swapchainId,
                           std::shared_ptr<Mailbox> queue)
    : device_(device),
      surface_(surface),
      swapchainId_(swapchainId),
      queue_(std::move(queue)),
      thread_(device.host, "vkp-presented") {}

void DisplayWatch::attach(Swapchain& swapchain, Nanos patience) {
  if (swapchain.plan.uses(kPresentTiming)) timing_ = std::make_unique<PresentTiming>(device_, swapchain);
  const DriverWait::Driver driver{[this, &swapchain](uint64_t id, Nanos timeout) {
                                    return swapchain.waitForPresent(device_, id, timeout);
                                  },
                                  [this] { return device_.confirmLost(); }};
  if (swapchain.plan.uses(kPresentWait | kPresentWait2))
    wait_ = std::make_unique<DriverWait>(driver, patience);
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
  if (surface_.target->hasFeedback && !fellBack_) {
    request.feedback = std::make_shared<Feedback>(thread_.waker());
    surface_.target->askWhenShown(request.feedback);
  }
  // Results are matched by id, and read once a wait or the compositor has said that they are due.
  request.timed =
      timing_ && request.id != 0 && (request.feedback || usesDriverWait(request)) && timing_->reserve();
}

void DisplayWatch::follow(Request& request) {
  if (request.result < 0 && request.timed && !request.enqueued) timing_->unreserve();
  const bool quick = request.result < 0 || !(request.feedback || usesDriverWait(request));
  // Without feedback, the last resort is the frame's own fence.
  if (!request.feedback) request.frame->users++;
  // Drivers build their waits on the compositor's feedback, and would wake for each of its other events too.
  std::function<bool()> ready;
  if (request.feedback && !quick)
    ready = [this, feedback = request.feedback] {
      return cancelled_ || fellBack_ || feedback->poll() != nullptr;
    };
  WaitThread::Wait wait = [this, request = std::move(request)](Nanos timeout) {
    return poll(request, timeout);
  };
  if (quick) {
    thread_.tryOrPush(std::move(wait));
  } else {
    thread_.push(std::move(wait), std::move(ready));
  }
}

bool DisplayWatch::poll(const Request& request, Nanos timeout) {
  Sighting sighting = await(request, timeout);
  if (sighting.result == VK_TIMEOUT) return false;
  if (sighting.source == TimeSource::PresentWait) lastWaitedFor_ = request.serial;
  if (sighting.result == VK_SUCCESS && sighting.source != TimeSource::Queue) {
    sighting.observedAt = now();
    sharpen(request, sighting);
    if (sighting.time != kNoTime) lastShownAt_ = sighting.time;
  }
  lastSeen_ = request.serial;
  if (queueIsWaiting_.exchange(false)) queue_->wake();
  const auto status = sighting.replaced ? PresentStatus::Replaced : PresentStatus::Presented;
  device_.host.events->post({swapchainId_, PresentedEvent{.serial = request.serial,
                                                          .result = sighting.result,
                                                          .status = static_cast<int64_t>(status),
                                                          .source = static_cast<int64_t>(sighting.source),
                                                          .refresh = sighting.refresh,
                                                          .time = sighting.time,
                                                          .observedAt = sighting.observedAt}});
  if (!request.feedback) request.frame->users--;
  return true;
}

// The best of the three ways of learning that a frame was presented. VK_TIMEOUT means not yet.
DisplayWatch::Sighting DisplayWatch::await(const Request& request, Nanos timeout) {
  if (request.result < 0) return {request.result};
  if (device_.lost()) return {VK_ERROR_DEVICE_LOST};
  if (cancelled_) return {VK_ERROR_OUT_OF_DATE_KHR};

  const Feedback::Report* report = request.feedback && !fellBack_ ? request.feedback->poll() : nullptr;
  if (report != nullptr && report->outcome == Feedback::Outcome::Lost) return {VK_ERROR_SURFACE_LOST_KHR};
  if (report != nullptr && report->outcome == Feedback::Outcome::Silent) fallBack();

  if (usesDriverWait(request)) {
    const VkResult result = surface_.explain(wait_->wait(request.id, timeout));
    if (result == VK_SUCCESS)
      return {.source = TimeSource::PresentWait, .time = now(), .refresh = surface_.target->refresh};
    if (wait_->gaveUp()) fallBack();
    return {result};
  }
  if (report != nullptr && !fellBack_) return {};
  // This frame was not kept for its fence, so all that is known is when it was handed over.
  if (request.feedback) return {.source = TimeSource::Queue, .time = request.returnedAt};
  const Frame& frame = *request.frame;
  if (frame.renderedAt == kNoTime && !device_.waitForFence(frame.renderFence.get(), timeout))
    return {VK_TIMEOUT};
  if (device_.lost()) return {VK_ERROR_DEVICE_LOST};
  const Nanos renderedAt = frame.renderedAt;
  return {.source = TimeSource::Queue,
          .time = renderedAt == kNoTime ? now() : std::max(renderedAt, request.returnedAt)};
}

void DisplayWatch::fallBack() {
  fellBack_ = true;
  device_.host.events->post({swapchainId_, WaitChangedEvent{}});
}

// Replaces the time of a presented frame with one from a better source, where there is one.
void DisplayWatch::sharpen(const Request& request, Sighting& sighting) {
  if (timing_ && !request.timed) timing_->discardUpTo(request.id);
  const PresentTiming::Result timing =
      request.timed ? timing_->read(request.id, kWaitSlice) : PresentTiming::Result{};
  if (timing.time != kNoTime) {
    sighting.source = TimeSource::PresentTiming;
    sighting.time = timing.time;
    if (timing.refresh != 0) sighting.refresh = timing.refresh;
  } else if (request.feedback) {
    const Feedback::Report& report = *request.feedback->poll();
    sighting.replaced = report.outcome == Feedback::Outcome::Discarded;
    sighting.source = TimeSource::Compositor;
    sighting.time = report.time;
    sighting.refresh = report.refresh;
  }
}

}  // namespace vkp
