#pragma once

#include <set>

#include "window/key_repeat.h"
#include "window/wayland/seat_context.h"

namespace vkp {

// A seat's keyboard. On Wayland, repeating a key is the client's job. The window's thread only.
class WaylandKeyboard {
 public:
  // `keymap` is null without libxkbcommon. The context's modifiers are kept up to date, for the pointer too.
  WaylandKeyboard(SeatContext& context, Keymap* keymap);
  WaylandKeyboard(const WaylandKeyboard&) = delete;
  ~WaylandKeyboard() { setFocused(false); }

  // Repeats the held key if that is due, and returns when it will be next, or kNoTime.
  Nanos repeat();

 private:
  void onKeymap(int fd, uint32_t size);
  void onKey(uint32_t time, int code, bool down);
  void setFocused(bool focused);
  void send(Input key);

  SeatContext& context_;
  Keymap* keymap_;
  Proxy<wl_keyboard> proxy_;
  bool focused_ = false;
  std::set<int> held_;
  KeyRepeat repeat_;
};

}  // namespace vkp
