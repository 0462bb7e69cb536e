#pragma once

#include <algorithm>
#include <atomic>

#include "core/clock.h"

namespace vkp {

// What lib/swapchain/timing.ts has learnt of a swapchain's display. The JS thread writes it, and the queue
// thread reads it each time that it looks at a held frame.
struct Cadence {
  static constexpr Nanos kNoLead = -1;

  std::atomic<Nanos> period = 0;  // 0 until it is known
  // From a hand-over to the display, for one that shows a frame without waiting for a refresh.
  std::atomic<Nanos> lead = kNoLead;
};

// When a present should go, as that file has worked it out. Only the last step is here, since that needs the
// latest refresh, of which busy JavaScript would hear too late.
struct Schedule {
  Nanos at = kNoTime;  // the frame is for the refresh nearest to this
  // In a barrier: a frame that is ready within this time of a refresh waits for that to pass, as
  // only some members would make it. 0 where the display does not pace the frames.
  Nanos unsafeLead = 0;
  bool byDriver = false;  // `at` goes to the driver as a target time
  bool contested = false;

  // `shown` is the time of any recent refresh, or kNoTime.
  Nanos releaseTime(const Cadence& cadence, Nanos shown) const {
    const Nanos period = cadence.period;
    // The driver gets the frame no sooner than it needs it, so that closing can still drop it.
    if (byDriver) return at - std::max(2 * period, 40 * kMillisecond);
    if (const Nanos lead = cadence.lead; lead != Cadence::kNoLead) return at - lead;
    if (period == 0 || shown == kNoTime) return at;
    return clearOf(refreshAfter(period, shown, at - period / 2) - period, period);
  }

  Nanos safeTime(const Cadence& cadence, Nanos shown, Nanos ready) const {
    const Nanos period = cadence.period;
    if (period == 0 || shown == kNoTime) return ready;
    const Nanos next = refreshAfter(period, shown, ready);
    return next - ready < unsafeLead ? clearOf(next, period) : ready;
  }

 private:
  static Nanos refreshAfter(Nanos period, Nanos shown, Nanos time) {
    const Nanos phase = ((time - shown) % period + period) % period;
    return time - phase + period;
  }

  // Too late for that refresh, even where a frame may come up to the last moment, and well ahead of the next.
  static Nanos clearOf(Nanos refresh, Nanos period) { return refresh + period / 32; }
};

}  // namespace vkp
