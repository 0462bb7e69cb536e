#pragma once

#include <cstdint>
#include <ctime>

namespace vkp {

// A duration, or a moment on CLOCK_MONOTONIC: the clock behind process.hrtime.bigint().
using Nanos = int64_t;

constexpr Nanos kMicrosecond = 1'000;
constexpr Nanos kMillisecond = 1'000'000;
constexpr Nanos kSecond = 1'000'000'000;
constexpr Nanos kForever = -1;

inline Nanos now(clockid_t clock = CLOCK_MONOTONIC) {
  timespec time{};
  clock_gettime(clock, &time);
  return time.tv_sec * kSecond + time.tv_nsec;
}

inline timespec toTimespec(Nanos duration) {
  return {.tv_sec = duration / kSecond, .tv_nsec = duration % kSecond};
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
      offset = before + width / 2 - theirs;
    }
  }
  return offset;
}

}  // namespace vkp
