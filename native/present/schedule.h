#pragma once

#include <algorithm>

#include "core/clock.h"

namespace vkp {

// When a present should go, as lib/swapchain/timing.ts has worked it out. Only the last step is here,
// since that needs the latest refresh, of which busy JavaScript would hear too late.
struct Schedule {
  Nanos at = kNoTime;  // the frame is for the refresh nearest to this
  Nanos period = 0;    // of the display, if its refreshes are known to be regular
  // In a barrier: a frame that is ready within this time of a refresh waits for that to pass, as
  // only some members would make it. 0 where the display does not pace the frames.
  Nanos unsafeLead = 0;
  bool byDriver = false;  // `at` goes to the driver as a target time

  // `shown` is the time of any recent refresh, or kNoTime.
  Nanos releaseTime(Nanos shown) const {
    // The driver gets the frame no sooner than it needs it, so that closing can still drop it.
    if (byDriver) return at - std::max(2 * period, 40 * kMillisecond);
    if (period == 0 || shown == kNoTime) return at;
    // At the refresh before. That is past the compositor's deadline for it, and well ahead of the next.
    return refreshAfter(shown, at - period / 2) - period;
  }

  Nanos safeTime(Nanos shown, Nanos ready) const {
    if (period == 0 || shown == kNoTime) return ready;
    const Nanos next = refreshAfter(shown, ready);
    return next - ready < unsafeLead ? next : ready;
  }

 private:
  Nanos refreshAfter(Nanos shown, Nanos time) const {
    const Nanos phase = ((time - shown) % period + period) % period;
    return time - phase + period;
  }
};

}  // namespace vkp
