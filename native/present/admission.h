#pragma once

#include "present/display_watch.h"

namespace vkp {

// What lib/swapchain/timing.ts has learnt of a swapchain's display. The JS thread writes it, and the queue
// thread reads it each time that it looks at a held frame.
struct Cadence {
  static constexpr Nanos kNoLead = -1;

  std::atomic<Nanos> period = 0;  // 0 until it is known
  // From a hand-over to the display, for one that shows a frame without waiting for a refresh.
  std::atomic<Nanos> lead = kNoLead;
  // A time that is this near to the middle between two refreshes goes the same way as the last such time.
  std::atomic<Nanos> hysteresis = 0;
};

// Decides when a swapchain's oldest present may go to the driver: once its time has come, the compositor is
// ready for it, and its barrier lets it. This last step of scheduling is here, since it needs the latest
// refresh, of which busy JavaScript would hear too late. The queue thread only; nothing here blocks.
class Admission {
 public:
  // Why a present is held.
  struct Hold {
    enum class For : uint8_t { Nothing, Time, Display, Barrier };
    For reason = For::Nothing;
    // For a time: until when. For the display: since when.
    Nanos time = kNoTime;
  };

  Admission(DisplayWatch& display, const Cadence& cadence) : display_(display), cadence_(cadence) {}

  // Returns whether the request goes now: to the driver, with an error, or withdrawn. `next` is the present
  // that follows it, or null. With `timedOut`, one that waits for its time or for the display ends as out of
  // date; with `closing`, any that waits does.
  bool admit(Request& request, const Request* next, bool timedOut, bool closing);
  const Hold& hold() const { return hold_; }
  // An admitted request is about to go to the driver.
  void commit(Request& request);

  // Set where the driver would block until the compositor has used the FIFO frame before.
  std::shared_ptr<Feedback> lastFifoFrame;

 private:
  Hold judge(Request& request, const Request* next);
  Hold judgeReleased(Request& request, const Request* next);
  Hold awaitTime(Request& request);
  Hold awaitCompositor(Request& request);
  Hold awaitGroup(Request& request, Vote vote);
  bool superseded(const Request& request, const Request* next) const;
  bool hasRefresh(const Request& request) const;
  bool knowsRefreshes() const { return cadence_.period != 0 && display_.lastRefreshAt() != kNoTime; }
  Nanos refreshAfter(Nanos time) const;
  Nanos refreshFor(Nanos at) const {
    return refreshAfter(at + lean_ * cadence_.hysteresis - cadence_.period / 2);
  }
  Nanos releaseTime(const Schedule& schedule) const;

  DisplayWatch& display_;
  const Cadence& cadence_;
  Hold hold_;
  uint64_t lastSent_ = 0;
  Nanos lastTimedAt_ = kNoTime;
  Nanos lastBeat_ = 0;
  bool groupIsTimed_ = false;  // every member's frame was, in the last set that was shown
  int lean_ = 0;               // which way the last ambiguous time went: -1 or 1, and 0 without a cadence
};

}  // namespace vkp
