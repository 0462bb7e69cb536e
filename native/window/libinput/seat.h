#pragma once

#include "window/key_repeat.h"
#include "window/libinput/api.h"
#include "window/window.h"

namespace vkp {

// The machine's input devices, for direct displays: a window that has input and nothing else. It knows of no
// display, so lib/input/seat.ts places what it says. Positions run from 0 to 1, and their `text` is the
// output that udev ties their device to. A mouse's moves are nudges.
class LibinputSeat final : public Window {
 public:
  LibinputSeat(const Host& host, const Options& options);

  VkSurfaceKHR createSurface(const Instance& /*instance*/) override { return VK_NULL_HANDLE; }

 private:
  bool pump() override;
  int openDevice(const char* path, int flags);
  void onKey(libinput_event_keyboard* event);
  void onPointer(libinput_event_type type, libinput_event_pointer* event, const std::string& output);
  void onTouch(libinput_event_type type, libinput_event_touch* event, const std::string& output);
  void send(Input event, std::optional<uint64_t> microseconds = {});

  const Libinput api_;
  std::optional<Keymap> keymap_;
  KeyRepeat repeat_;
  uint32_t modifiers_ = 0;
  std::unique_ptr<libinput, decltype(&libinput_unref)> context_;
};

}  // namespace vkp
