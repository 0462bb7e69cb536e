#pragma once

#include "window/wayland/cursor.h"
#include "window/wayland/keyboard.h"
#include "window/wayland/pointer.h"

namespace vkp {

// The compositor's first seat. Its devices are opened only once something needs them, so that a
// window without input is sent none. The window's thread only.
class WaylandSeat {
 public:
  explicit WaylandSeat(Window& window) : context_{window} {}

  void offer(const Global& global);
  void attach(wl_compositor* compositor, wl_surface* surface);
  // Whether anybody could click on a title bar.
  bool canPoint() const {
    return (capabilities_ & (WL_SEAT_CAPABILITY_POINTER | WL_SEAT_CAPABILITY_TOUCH)) != 0;
  }

  // As Window has them.
  std::string listen(const std::string& locale);
  void setCursor(const Cursor& cursor);
  void setPointerLock(bool on);
  // Does what is due, and returns when more will be, or kNoTime.
  Nanos tick() { return keyboard_ ? keyboard_->repeat() : kNoTime; }

 private:
  void openDevices();
  void showCursor();

  SeatContext context_;
  wl_compositor* compositor_ = nullptr;
  Proxy<wl_seat> seat_{nullptr, wl_seat_destroy};
  Proxy<wl_shm> memory_{nullptr, wl_shm_destroy};
  Proxy<zwp_pointer_constraints_v1> constraints_{nullptr, zwp_pointer_constraints_v1_destroy};
  Proxy<zwp_relative_pointer_manager_v1> relative_{nullptr, zwp_relative_pointer_manager_v1_destroy};
  uint32_t capabilities_ = 0;
  bool listening_ = false;
  bool locked_ = false;
  std::optional<Cursor> cursor_;
  std::optional<Keymap> keymap_;
  std::optional<WaylandCursor> painter_;
  std::optional<WaylandKeyboard> keyboard_;
  std::optional<WaylandPointer> pointer_;
  std::optional<WaylandTouch> touch_;
};

}  // namespace vkp
