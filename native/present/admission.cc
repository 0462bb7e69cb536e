#include "present/admission.h"

namespace vkp {

using For = Admission::Hold::For;

bool Admission::admit(Request& request, bool impatient, bool closing) {
  Hold next = judge(request);
  if (next.reason != For::Nothing && (closing || (impatient && next.reason != For::Barrier))) {
    request.result = VK_ERROR_OUT_OF_DATE_KHR;
    // It still fills its set, or the group's later frames would be paired wrongly.
    if (!closing && request.gate) request.ticket = request.gate->arrive();
    next = {};
  }
  if (next.reason == For::Display) next.time = hold_.reason == For::Display ? hold_.time : now();
  hold_ = next;
  return hold_.reason == For::Nothing;
}

Admission::Hold Admission::judge(Request& request) {
  if (request.result < 0) return {};
  const auto verdict = request.gate ? request.gate->judge(request.ticket) : Gate::Verdict::Pass;
  // When the barrier has failed, showing the frame would put it out of step with the group.
  if (verdict == Gate::Verdict::Drop) {
    request.result = VK_ERROR_OUT_OF_DATE_KHR;
    return {};
  }
  if (request.ticket != 0) return {verdict == Gate::Verdict::Hold ? For::Barrier : For::Nothing};

  Hold hold = awaitTime(request);
  if (hold.reason == For::Nothing) hold = awaitCompositor(request);
  if (hold.reason == For::Nothing && request.result >= 0 && verdict == Gate::Verdict::Hold)
    hold = awaitGroup(request);
  return hold;
}

Admission::Hold Admission::awaitTime(Request& request) {
  Schedule& schedule = request.schedule;
  if (schedule.at == kNoTime || request.frame->swapchain->finished) return {};
  // A lead is given only where the driver's target times have been seen to miss.
  if (schedule.byDriver && (!display_.takesTargetTime() || cadence_.lead != Cadence::kNoLead))
    schedule.byDriver = false;
  const Nanos due = schedule.releaseTime(cadence_, display_.lastRefreshAt());
  return now() < due ? Hold{For::Time, due} : Hold{};
}

Admission::Hold Admission::awaitCompositor(Request& request) {
  if (!lastFifoFrame || request.frame->swapchain->finished) return {};
  const Feedback::Report* report = lastFifoFrame->poll();
  if (report == nullptr) return {For::Display};
  if (report->outcome == Feedback::Outcome::Lost) request.result = VK_ERROR_SURFACE_LOST_KHR;
  return {};
}

// A member tells its group of a frame only when nothing but the group holds it. So whichever member is
// last has chosen a moment that suits them all, and they need not agree on one.
Admission::Hold Admission::awaitGroup(Request& request) {
  if (request.frame->renderedAt == kNoTime) return {For::Barrier};
  if (request.schedule.unsafeLead != 0) {
    // Else a member that had once missed a refresh would stay a frame behind.
    if (!display_.hasSeen(request.serial - 1)) return {For::Display};
    if (request.safeAt == kNoTime)
      request.safeAt = request.schedule.safeTime(cadence_, display_.lastRefreshAt(), now());
    if (now() < request.safeAt) return {For::Time, request.safeAt};
  }
  request.ticket = request.gate->arrive();
  return {For::Barrier};
}

}  // namespace vkp
