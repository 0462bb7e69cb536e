#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/clock.h"
#include "core/numbers.generated.h"

namespace vkp {

// lib/native/numbers.ts says which fields each kind uses.
struct Event {
  EventKind kind;
  uint32_t target = 0;   // the device, swapchain or window, by the id that TypeScript gave it
  uint64_t subject = 0;  // a present's serial number, or a frame's slot
  int32_t code = 0;      // a VkResult
  int64_t a = 0;
  int64_t b = 0;
  int64_t c = 0;
  Nanos time = kNoTime;
  Nanos otherTime = kNoTime;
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
