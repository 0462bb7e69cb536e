#pragma once

#include <algorithm>

#include "core/clock.h"

namespace vkp {

// A time limit that a process does not use up by being stopped or starved: of the time between two
// looks, at most kLongestLook counts. One thread at a time.
class Timeout {
 public:
  static constexpr Nanos kLongestLook = 100 * kMillisecond;

  explicit Timeout(Nanos limit) : left_(limit) {}

  // The first call starts it.
  bool runOut() {
    const Nanos time = now();
    if (lookedAt_ != kNoTime) left_ -= std::min(time - lookedAt_, kLongestLook);
    lookedAt_ = time;
    return left_ <= 0;
  }

 private:
  Nanos left_;
  Nanos lookedAt_ = kNoTime;
};

}  // namespace vkp
