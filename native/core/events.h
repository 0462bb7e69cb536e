#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/clock.h"
#include "core/numbers.generated.h"

namespace vkp {

// One of the structs that lib/native/events.ts describes, on its way to JavaScript.
struct Event {
  Event() = default;
  // `target` is the device, swapchain or window, by the id that TypeScript gave it.
  template <class Fields>
  Event(uint32_t target, const Fields& given)
      : kind(Fields::kKind), target(target), times(Fields::kTimes), fields(given.fields()) {
    if constexpr (requires { given.result; }) failed = given.result < 0;
  }

  EventKind kind{};
  bool failed = false;
  uint32_t target = 0;
  uint32_t times = 0;  // a bit for each field that is a moment
  EventFields fields{};
};

// The way back to JavaScript. Any thread may call it; it never blocks and keeps the order of calls.
class EventSink {
 public:
  virtual ~EventSink() = default;

  // Stores an event without waking JavaScript, so that several share one wake-up.
  virtual void post(const Event& event) = 0;
  virtual void postBytes(const Event& event, std::vector<uint8_t> bytes) = 0;
  // Wakes JavaScript if anything stored is worth it. Call it before anything that may block.
  virtual void flush() = 0;

  void send(const Event& event) {
    post(event);
    flush();
  }
};

}  // namespace vkp
