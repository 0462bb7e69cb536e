#pragma once

#include <bitset>

#include "window/keymap.h"
#include "window/x11/connection.h"

namespace vkp {

// The keyboard, for one window. The window's thread only.
class X11Keyboard {
 public:
  static constexpr uint32_t kEvents = XCB_EVENT_MASK_KEY_PRESS | XCB_EVENT_MASK_KEY_RELEASE;

  X11Keyboard(const X11Connection& connection, InputQueue& queue, const std::string& locale);

  // Ignores what is not the keyboard's.
  void handle(const xcb_generic_event_t& event);
  void onFocusChanged();
  // After another program's grab, during which keys may have been let go unheard.
  void releaseWhatIsUp();

  std::string lacks;

 private:
  void useXkb(const std::string& locale);
  void onKey(const xcb_key_press_event_t& event, bool down);

  const X11Connection& x_;
  InputQueue& queue_;
  std::optional<Keymap> keymap_;
  uint8_t xkbEvent_ = 0;
  bool layoutIsStale_ = true;
  std::bitset<256> held_;
};

}  // namespace vkp
