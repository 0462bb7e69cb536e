#pragma once

#include "core/platform.h"

namespace vkp {

using platform::now;

constexpr Nanos kMicrosecond = 1'000;
constexpr Nanos kMillisecond = 1'000'000;
constexpr Nanos kSecond = 1'000'000'000;
constexpr Nanos kForever = -1;
// A moment that was not observed.
constexpr Nanos kNoTime = 0;

// Of two moments, either of which may be kNoTime.
constexpr Nanos earlier(Nanos one, Nanos other) {
  return one == kNoTime || (other != kNoTime && other < one) ? other : one;
}

// What to add to a reading of another clock to put it on ours. `read` returns that clock's present
// value. The tightest of three brackets wins, so that being preempted once does not skew the result.
template <class Read>
Nanos offsetFrom(Read read) {
  Nanos tightest = INT64_MAX;
  Nanos offset = 0;
  for (int attempt = 0; attempt < 3; attempt++) {
    const Nanos before = now();
    const Nanos theirs = read();
    const Nanos width = now() - before;
    if (width < tightest) {
      tightest = width;
      // A reading between two of ours is, as far as can be told, of our own clock under another name.
      offset = theirs >= before && theirs <= before + width ? 0 : before + width / 2 - theirs;
    }
  }
  return offset;
}

}  // namespace vkp
