#pragma once

#include "core/timeout.h"
#include "present/display_watch.h"

namespace vkp {

// Decides when a swapchain's oldest present may go to the driver: once its time has come, the
// compositor is ready for it, and its barrier lets it. The queue thread only; nothing here blocks.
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

  // Returns whether the request goes now, to the driver or with an error. With `impatient`, one that
  // waits for its time or for the display ends as out of date; with `closing`, any that waits does.
  bool admit(Request& request, bool impatient, bool closing);
  const Hold& hold() const { return hold_; }

  // Set where the driver would block until the compositor has used the FIFO frame before.
  std::shared_ptr<Feedback> lastFifoFrame;

 private:
  Hold judge(Request& request);
  Hold awaitTime(Request& request);
  Hold awaitCompositor(Request& request);
  Hold awaitGroup(Request& request);

  DisplayWatch& display_;
  const Cadence& cadence_;
  Hold hold_;
};

}  // namespace vkp
