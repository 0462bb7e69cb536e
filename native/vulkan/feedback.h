#pragma once

#include <atomic>
#include <functional>

#include "core/clock.h"

namespace vkp {

// A compositor's word on one present. The window's thread settles it, once. Nothing here blocks.
class Feedback {
 public:
  // Silent: this compositor takes frames, but has never said that it showed one.
  // Unreported: it has said so of others, and has painted since this one came.
  enum class Outcome : uint8_t { Done, Discarded, Silent, Unreported, Lost };
  struct Report {
    Outcome outcome = Outcome::Done;
    Nanos time = kNoTime;
    Nanos refresh = 0;
  };

  explicit Feedback(std::function<void()> wake) : wake_(std::move(wake)) {}

  // Any thread. If it returns null, `wake` is called once there is a report.
  const Report* poll() {
    awaited_ = true;
    return settled_ ? &report_ : nullptr;
  }

  void settle(const Report& report) {
    report_ = report;
    settled_ = true;
    if (awaited_) wake_();
  }

 private:
  const std::function<void()> wake_;
  Report report_;
  std::atomic<bool> awaited_ = false;
  std::atomic<bool> settled_ = false;
};

}  // namespace vkp
