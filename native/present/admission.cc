#include "present/admission.h"

#include <algorithm>

namespace vkp {
namespace {

using For = Admission::Hold::For;

// Frames that are further apart than this have no cadence that anyone sees. Nor have those whose gaps differ
// by more than rounding to milliseconds explains.
constexpr Nanos kLongestBeat = 100 * kMillisecond;
constexpr Nanos kUnsteady = 2 * kMillisecond;

// Too late for that refresh, even where a frame may come up to the last moment, and well ahead of the next.
Nanos clearOf(Nanos refresh, Nanos period) { return refresh + period / 32; }

Admission::Hold settle(Request& request, Vote vote) {
  if (vote == Vote::Cancel || vote == Vote::Replace)
    request.status = vote == Vote::Cancel ? PresentStatus::Cancelled : PresentStatus::Replaced;
  return {};
}

}  // namespace

bool Admission::admit(Request& request, const Request* next, bool timedOut, bool closing) {
  Hold hold = judge(request, next);
  if (hold.reason != For::Nothing && !request.awaitsProducers &&
      (closing || (timedOut && hold.reason != For::Barrier))) {
    request.result = VK_ERROR_OUT_OF_DATE_KHR;
    // It still fills its set, or the group's later frames would be paired wrongly.
    if (!closing && request.gate && request.ticket == 0)
      request.ticket = request.gate->arrive(Vote::Show, request.serial, request.place);
    hold = {};
  }
  if (hold.reason == For::Display) hold.time = hold_.reason == For::Display ? hold_.time : now();
  hold_ = hold;
  return hold_.reason == For::Nothing;
}

void Admission::commit(Request& request) {
  lastSent_ = request.serial;
  lastFifoFrame.reset();
  Nanos& at = request.schedule.at;
  const Nanos hysteresis = cadence_.hysteresis;
  const bool onGrid = at != kNoTime && hysteresis != 0 && knowsRefreshes();
  lastBeat_ = at == kNoTime || lastTimedAt_ == kNoTime ? 0 : at - lastTimedAt_;
  lastTimedAt_ = at;
  if (!onGrid) return;
  const Nanos offset = refreshFor(at) - at;
  if (std::abs(offset) < cadence_.period / 2 - hysteresis) return;
  lean_ = offset > 0 ? 1 : -1;
  // A driver that was given the time itself would round it either way.
  at += offset;
}

Admission::Hold Admission::judge(Request& request, const Request* next) {
  if (request.awaitsProducers) return {For::Display};
  if (request.result < 0 || request.withdrawn()) return {};
  const auto verdict = request.gate ? request.gate->judge(request.ticket) : Gate::Verdict::Pass;
  // When the barrier has failed, showing the frame would put it out of step with the group.
  if (verdict == Gate::Verdict::Drop) {
    request.result = VK_ERROR_OUT_OF_DATE_KHR;
    return {};
  }
  const bool inGroup = verdict == Gate::Verdict::Hold;
  if (request.ticket != 0 && inGroup) return {For::Barrier};
  if (request.ticket != 0) return judgeReleased(request, next);

  const Nanos beat = request.schedule.at - lastTimedAt_;
  if (beat <= 0 || beat > kLongestBeat || (lastBeat_ != 0 && std::abs(beat - lastBeat_) > kUnsteady))
    lean_ = 0;
  Vote vote = request.cancelled ? Vote::Cancel : superseded(request, next) ? Vote::Replace : Vote::Show;
  // The driver's barrier counts presents, and knows no way for its members to agree on leaving one out.
  if (request.frame->swapchain->plan.uses(kPresentBarrier)) vote = Vote::Show;
  if (vote != Vote::Show && !inGroup) return settle(request, vote);

  if (vote == Vote::Show && inGroup && hasRefresh(request)) vote = Vote::Timed;
  // Displays that are out of phase leave no one moment that suits them all. So a film's set is released a
  // period ahead, and each member then waits for its own refresh.
  if (vote == Vote::Timed && groupIsTimed_) {
    const Nanos due = releaseTime(request.schedule) - cadence_.period;
    const bool waits = now() < due && (!request.frame->swapchain->finished || request.outlivesSwapchain);
    return waits ? Hold{For::Time, due} : awaitGroup(request, vote);
  }
  Hold hold = vote == Vote::Show || vote == Vote::Timed ? awaitTime(request) : Hold{};
  if (hold.reason == For::Nothing && vote != Vote::Cancel) hold = awaitCompositor(request);
  if (hold.reason == For::Nothing && request.result >= 0 && inGroup) hold = awaitGroup(request, vote);
  return hold;
}

Admission::Hold Admission::judgeReleased(Request& request, const Request* next) {
  // A gate that was opened has no outcome, and a frame that was cancelled must not be shown for that.
  const Vote outcome = request.vote == Vote::Cancel ? Vote::Cancel : request.gate->outcome(request.ticket);
  if (outcome == Vote::Cancel || outcome == Vote::Replace) return settle(request, outcome);
  groupIsTimed_ = outcome == Vote::Timed;
  // A timed set is released early, which is no time to show a frame that a later one has overtaken.
  if (request.vote == Vote::Replace && groupIsTimed_ && now() < request.schedule.at)
    return settle(request, Vote::Replace);
  if (request.vote != Vote::Timed) return {};
  if (request.passedAt == kNoTime) request.passedAt = now();
  // If the group was in time, it is this display that is behind, and it catches up by itself.
  if (groupIsTimed_ && request.passedAt < refreshFor(request.schedule.at) && superseded(request, next))
    return settle(request, Vote::Replace);
  const Hold hold = awaitTime(request);
  return hold.reason == For::Nothing ? awaitCompositor(request) : hold;
}

// True for a frame that is timed for a refresh, and is not far behind it.
bool Admission::hasRefresh(const Request& request) const {
  const Nanos at = request.schedule.at;
  return at != kNoTime && knowsRefreshes() && cadence_.lead == Cadence::kNoLead &&
         now() < at + 2 * cadence_.period;
}

// True if the next frame is due by the first refresh that this one could have.
bool Admission::superseded(const Request& request, const Request* next) const {
  if (next == nullptr || next->result < 0 || next->awaitsProducers || request.schedule.at == kNoTime ||
      next->schedule.at == kNoTime)
    return false;
  const Nanos lead = cadence_.lead;
  if (next->schedule.at <= std::max(request.schedule.at, now() + std::max<Nanos>(lead, 0))) return true;
  if (lead != Cadence::kNoLead || !knowsRefreshes()) return false;
  const Nanos period = cadence_.period;
  return refreshFor(next->schedule.at) <
         std::max(refreshFor(request.schedule.at), refreshAfter(now())) + period / 2;
}

Admission::Hold Admission::awaitTime(Request& request) {
  Schedule& schedule = request.schedule;
  if (schedule.at == kNoTime || (request.frame->swapchain->finished && !request.outlivesSwapchain)) return {};
  // A lead is given only where the driver's target times have been seen to miss.
  if (schedule.byDriver && (!display_.takesTargetTime() || cadence_.lead != Cadence::kNoLead))
    schedule.byDriver = false;
  if (const Nanos due = releaseTime(schedule); now() < due) return {For::Time, due};
  return schedule.contested && !display_.hasSeen(lastSent_) ? Hold{For::Display} : Hold{};
}

Nanos Admission::releaseTime(const Schedule& schedule) const {
  const Nanos period = cadence_.period;
  // The driver gets the frame no sooner than it needs it, so that it can still be withdrawn.
  if (schedule.byDriver && !schedule.contested) return schedule.at - std::max(2 * period, 40 * kMillisecond);
  if (const Nanos lead = cadence_.lead; lead != Cadence::kNoLead) return schedule.at - lead;
  return knowsRefreshes() ? clearOf(refreshFor(schedule.at) - period, period) : schedule.at;
}

Nanos Admission::refreshAfter(Nanos time) const {
  const Nanos period = std::max<Nanos>(cadence_.period, 1);
  return time - ((time - display_.lastRefreshAt()) % period + period) % period + period;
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
Admission::Hold Admission::awaitGroup(Request& request, Vote vote) {
  if (request.frame->renderedAt == kNoTime) return {For::Barrier};
  if (request.schedule.unsafeLead != 0 && (vote == Vote::Show || (vote == Vote::Timed && !groupIsTimed_))) {
    // Else a member that had once missed a refresh would stay a frame behind.
    if (!display_.hasSeen(lastSent_)) return {For::Display};
    if (request.safeAt == kNoTime) {
      const Nanos ready = request.safeAt = now();
      if (knowsRefreshes() && refreshAfter(ready) - ready < request.schedule.unsafeLead)
        request.safeAt = clearOf(refreshAfter(ready), cadence_.period);
    }
    if (now() < request.safeAt) return {For::Time, request.safeAt};
  }
  request.ticket = request.gate->arrive(request.vote = vote, request.serial, request.place);
  return {For::Barrier};
}

}  // namespace vkp
