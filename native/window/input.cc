#include "window/input.h"

#include <utility>

namespace vkp {
namespace {

using Kind = Input::Kind;

// A server whose times are further back than this has another clock.
constexpr uint32_t kLongestDelayMs = 10'000;

bool isMotion(Kind kind) {
  return kind == Kind::Move || kind == Kind::Nudge || kind == Kind::TouchMove || kind == Kind::Wheel;
}

}  // namespace

Input& Input::happenedAt(uint32_t milliseconds) {
  const Nanos oursMs = time / kMillisecond;
  const uint32_t delayMs = static_cast<uint32_t>(oursMs) - milliseconds;
  timeIsServers = delayMs < kLongestDelayMs;
  if (timeIsServers) time = (oursMs - delayMs) * kMillisecond;
  return *this;
}

void InputQueue::setInterest(Interest interest) {
  const std::lock_guard lock(mutex_);
  interest_ = interest;
}

void InputQueue::push(const Input& input) {
  std::unique_lock lock(mutex_);
  if (interest_ == Interest::None || waiting_.size() > kMostQueuedInputs) return;
  if (!merge(input)) waiting_.push_back(waiting_.size() == kMostQueuedInputs ? Input{Kind::Overflow} : input);
  // Such a move only tells where a later event happens.
  if (interest_ == Interest::AllButMoves && isMotion(input.kind) && input.kind != Kind::Wheel) return;
  if (std::exchange(announced_, true)) return;
  lock.unlock();
  events_->send({window_, WindowInputEvent{}});
}

// Never past another kind, since a wheel, like a button, is where the move before it went.
bool InputQueue::merge(const Input& input) {
  if (!isMotion(input.kind)) return false;
  bool passed = false;
  for (auto each = waiting_.rbegin(); each != waiting_.rend() && isMotion(each->kind); ++each) {
    // Smooth scrolling on X11 comes with moves that go nowhere.
    if (input.kind == Kind::Move && each->kind == Kind::Move && each->x == input.x && each->y == input.y)
      return true;
    passed = passed || each->kind != input.kind;
    if (each->kind != input.kind || each->code != input.code) continue;
    if (passed || each->modifiers != input.modifiers) return false;
    Input merged = input;
    if (input.kind == Kind::Nudge || input.kind == Kind::Wheel) {
      merged.x += each->x;
      merged.y += each->y;
    }
    waiting_.erase(std::next(each).base());
    waiting_.push_back(merged);
    return true;
  }
  return false;
}

std::vector<Input> InputQueue::take() {
  const std::lock_guard lock(mutex_);
  announced_ = false;
  return std::exchange(waiting_, {});
}

}  // namespace vkp
