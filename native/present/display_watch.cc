#include "present/display_watch.h"

#include <algorithm>

namespace vkp {

DisplayWatch::DisplayWatch(Device& device, const Surface& surface, uint32_t swapchainId)
    : device_(device), surface_(surface), swapchainId_(swapchainId), lane_(device.host, "vkp-presented") {}

void DisplayWatch::attach(Chain& chain, Nanos patience) {
  if (chain.plan.uses(kPresentTiming)) timing_ = std::make_unique<PresentTiming>(device_, chain);
  if (chain.plan.uses(kPresentWait | kPresentWait2))
    wait_ = std::make_unique<DriverWait>(device_, chain, patience);
  cancelled_ = false;
}

void DisplayWatch::detach() {
  wait_.reset();
  timing_.reset();
}

void DisplayWatch::prepare(Request& request) {
  if (surface_.window) request.feedback = surface_.window->beforePresent(request.frame->chain->plan.extent);
  if (fellBack_) request.feedback.reset();
  // Results are matched by id, and read once a wait or the compositor has said that they are due.
  request.timed =
      timing_ && request.id != 0 && (request.feedback || usesDriverWait(request)) && timing_->reserve();
}

void DisplayWatch::follow(Request& request) {
  if (request.result < 0 && request.timed && !request.enqueued) timing_->unreserve();
  const bool quick = request.result < 0 || !(request.feedback || usesDriverWait(request));
  // Without feedback, the last resort is the frame's own fence.
  if (!request.feedback) request.frame->users++;
  Lane::Wait wait = [this, request = std::move(request)](Nanos timeout) { return poll(request, timeout); };
  if (quick) {
    lane_.tryOrPush(std::move(wait));
  } else {
    lane_.push(std::move(wait));
  }
}

bool DisplayWatch::poll(const Request& request, Nanos timeout) {
  // While there is time for it, and not between the wait's end and JavaScript.
  if (request.timed && request.result >= 0) timing_->calibrate();
  Sighting sighting = await(request, timeout);
  if (sighting.result == VK_TIMEOUT) return false;
  if (sighting.result == VK_SUCCESS && sighting.source != TimeSource::Queue) {
    sighting.observedAt = now();
    sharpen(request, sighting);
  }
  device_.host.events->post({.kind = EventKind::Presented,
                             .target = swapchainId_,
                             .subject = request.serial,
                             .code = sighting.result,
                             .a = static_cast<int64_t>(sighting.source),
                             .b = sighting.replaced ? 1 : 0,
                             .c = sighting.refresh,
                             .time = sighting.time,
                             .otherTime = sighting.observedAt});
  if (!request.feedback) request.frame->users--;
  if (request.feedback && sighting.source == TimeSource::PresentTiming) {
    // Feedback that was not needed still shows that the compositor is not silent.
    device_.host.events->flush();
    request.feedback->wait(0);
  }
  return true;
}

// The best of the three ways of learning that a frame was presented. VK_TIMEOUT means not yet.
DisplayWatch::Sighting DisplayWatch::await(const Request& request, Nanos timeout) {
  if (request.result < 0) return {request.result};
  if (device_.lost()) return {VK_ERROR_DEVICE_LOST};
  if (cancelled_) return {VK_ERROR_OUT_OF_DATE_KHR};

  if (usesDriverWait(request)) {
    const VkResult result = surface_.explain(wait_->wait(request.id, timeout));
    if (result == VK_SUCCESS) return {.source = TimeSource::PresentWait, .time = now()};
    // Drivers build their waits on the compositor's feedback.
    if (wait_->gaveUp() ||
        (request.feedback && request.feedback->wait(0).outcome == Feedback::Outcome::Silent))
      fallBack();
    return {result};
  }
  if (request.feedback && !fellBack_) {
    const Feedback::Outcome outcome = request.feedback->wait(timeout).outcome;
    if (outcome == Feedback::Outcome::Silent) fallBack();
    if (outcome == Feedback::Outcome::Silent || outcome == Feedback::Outcome::Pending) return {VK_TIMEOUT};
    return {outcome == Feedback::Outcome::Lost ? VK_ERROR_SURFACE_LOST_KHR : VK_SUCCESS};
  }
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
  device_.host.events->post({.kind = EventKind::WaitFellBack, .target = swapchainId_});
}

// Replaces the time of a presented frame with one from a better source, where there is one.
void DisplayWatch::sharpen(const Request& request, Sighting& sighting) {
  if (timing_ && !request.timed) timing_->discardUpTo(request.id);
  const PresentTiming::Result timing =
      request.timed ? timing_->read(request.id, kWaitSlice) : PresentTiming::Result{};
  if (timing.time != kNoTime) {
    sighting.source = TimeSource::PresentTiming;
    sighting.time = timing.time;
    sighting.refresh = timing.refresh;
  } else if (request.feedback) {
    const Feedback::Report report = request.feedback->wait(kWaitSlice);
    sighting.replaced = report.outcome == Feedback::Outcome::Discarded;
    if (!sighting.replaced && report.outcome != Feedback::Outcome::Presented) return;
    sighting.source = TimeSource::Compositor;
    sighting.time = report.time;
    sighting.refresh = report.refresh;
  }
}

}  // namespace vkp
