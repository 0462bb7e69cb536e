#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/events.h"

namespace vkp {

// What the window system said. lib/input/translator.ts gives it the DOM's form.
struct Input {
  using Kind = InputKind;

  // Takes the server's time in milliseconds, where that is on our clock.
  Input& happenedAt(uint32_t milliseconds);

  Kind kind;
  int code = 0;  // the DOM's number of a button, a touch's id, or a key's evdev code
  bool down = false;
  double x = 0;  // in pixels; for Nudge and Wheel, how far
  double y = 0;
  uint32_t modifiers = 0;  // as X11 and XKB have them
  bool repeat = false;
  uint32_t keysym = 0;
  uint32_t character = 0;
  std::string text;
  Nanos time = now();
  bool timeIsServers = false;
};

// One notch of a wheel, in pixels.
constexpr double kWheelStep = 120;

// A window's input, until JavaScript takes it. Any thread; nothing here blocks.
class InputQueue {
 public:
  using Interest = InputInterest;

  InputQueue(std::shared_ptr<EventSink> events, uint32_t window)
      : events_(std::move(events)), window_(window) {}

  void setInterest(Interest interest);
  // The first after each take() is announced with a WindowInput event.
  void push(const Input& input);
  std::vector<Input> take();

 private:
  bool merge(const Input& input);

  const std::shared_ptr<EventSink> events_;
  const uint32_t window_;
  std::mutex mutex_;
  Interest interest_ = Interest::None;
  bool announced_ = false;
  std::vector<Input> waiting_;
};

}  // namespace vkp
