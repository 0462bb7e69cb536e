#pragma once

#include <optional>

#include "window/keymap.h"
#include "window/wayland/api.h"

namespace vkp {

// A seat's keyboard. On Wayland, repeating a key is the client's job. The window's thread only.
class WaylandKeyboard {
 public:
  // `keymap` is null without libxkbcommon. `modifiers` is kept up to date, for the pointer too.
  WaylandKeyboard(wl_seat* seat, Keymap* keymap, InputQueue& queue, uint32_t& modifiers);
  WaylandKeyboard(const WaylandKeyboard&) = delete;
  ~WaylandKeyboard() { setFocused(false); }

  // Repeats the held key if that is due, and returns when it will be next, or kNoTime.
  Nanos repeat();

 private:
  void onKeymap(int fd, uint32_t size);
  void onKey(uint32_t time, int code, bool down);
  void setFocused(bool focused);
  void send(Input key);

  Keymap* keymap_;
  InputQueue& queue_;
  uint32_t& modifiers_;
  Proxy<wl_keyboard> proxy_;
  bool focused_ = false;
  Nanos repeatDelay_ = 500 * kMillisecond;
  Nanos repeatInterval_ = 40 * kMillisecond;  // 0 for no repeats
  int repeating_ = 0;
  Nanos repeatAt_ = kNoTime;
};

}  // namespace vkp
