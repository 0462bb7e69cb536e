#include "window/wayland/requests.h"

namespace vkp {
namespace {

// Weston answers a request only after the round trip that came with it.
constexpr int kRoundTripsForAnswer = 2;

}  // namespace

void WaylandRequests::setFullscreen(bool on, const std::string& monitor) {
  wishes_[0] = {State::Fullscreen, on, monitor};
  advance();
}

void WaylandRequests::setMaximized(bool on) {
  wishes_[1] = {State::Maximized, on, ""};
  advance();
}

bool WaylandRequests::awaitsFullscreen() const {
  const auto enters = [](const std::optional<Wish>& wish) {
    return wish && wish->state == State::Fullscreen && wish->on;
  };
  return enters(wishes_[0]) || enters(out_);
}

bool WaylandRequests::isMet(const Wish& wish) const {
  return current_ &&
         (wish.state == State::Fullscreen ? current_->fullscreen : current_->maximized) == wish.on;
}

void WaylandRequests::onConfigure(const WaylandToplevel::Configuration& configuration) {
  current_ = configuration;
  if (out_ && isMet(*out_)) {
    out_.reset();
    roundTrip_.reset();
  }
  advance();
}

// A driver may commit after its present has returned, so a request may have been ignored all the same.
void WaylandRequests::onPresented() {
  for (auto& wish : wishes_) {
    if (!wish || wish->stage != Stage::Unanswered) continue;
    wish->stage = Stage::Unsent;
    wish->repeated = true;
  }
  advance();
}

WaylandRequests::Wish* WaylandRequests::nextToSend() {
  for (auto& wish : wishes_) {
    if (wish && wish->stage != Stage::Unsent && isMet(*wish)) wish.reset();
  }
  for (auto& wish : wishes_) {
    if (out_ || !wish || wish->stage != Stage::Unsent) continue;
    // Maximizing waits for fullscreen to end. Weston 10 would order a size that it then takes for an error.
    if (wish->state == State::Fullscreen || !current_ || !current_->fullscreen) return &*wish;
  }
  return nullptr;
}

void WaylandRequests::advance() {
  parts_.followLimits();
  while (Wish* wish = nextToSend()) {
    // Also for a wish that is met already, which a compositor answers with an order all the same.
    const bool answered = current_.has_value();
    if (answered) {
      // The limits of a fixed size must be gone before the request comes, which takes a commit.
      const auto turn = parts_.commits.hold(!parts_.resizable && awaitsFullscreen());
      if (turn == WaylandCommits::Turn::AfterNextPresent) parts_.askForFrame();
      if (turn != WaylandCommits::Turn::Now) return;
      out_ = *wish;
    }
    send(*wish);
    if (answered) awaitAnswer(kRoundTripsForAnswer);
  }
  if (!out_ && parts_.commits.release()) parts_.askForFrame();
}

void WaylandRequests::send(Wish& wish) {
  wish.stage = Stage::Sent;
  if (wish.state == State::Maximized) return parts_.toplevel.setMaximized(wish.on);
  // Weston 10 and Mutter 43 lose the size of a maximized window that has had no image of that size.
  const bool unseen = current_ && current_->maximized && !parts_.commits.applied().state.maximized;
  if (unseen && wish.on && !current_->fullscreen) {
    parts_.toplevel.setMaximized(false);
    if (!wishes_[1]) wishes_[1] = {State::Maximized, true, ""};
  }
  parts_.toplevel.setFullscreen(wish.on, parts_.outputs.find(wish.monitor));
  if (unseen && !wish.on) parts_.toplevel.setMaximized(true);
}

void WaylandRequests::awaitAnswer(int roundTrips) {
  static constexpr wl_callback_listener kListener{
      [](void* data, wl_callback*, uint32_t) { static_cast<WaylandRequests*>(data)->onRoundTrip(); }};
  roundTripsLeft_ = roundTrips;
  roundTrip_.reset(wl_display_sync(parts_.display));
  wl_callback_add_listener(roundTrip_.get(), &kListener, this);
}

void WaylandRequests::onRoundTrip() {
  if (roundTripsLeft_ > 1) return awaitAnswer(roundTripsLeft_ - 1);
  out_.reset();
  for (auto& wish : wishes_) {
    if (!wish || wish->stage != Stage::Sent || wish->repeated) continue;
    wish->stage = Stage::Unanswered;
    parts_.commits.watchNextPresent();
  }
  advance();
}

}  // namespace vkp
