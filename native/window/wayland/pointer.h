#pragma once

#include <optional>

#include "window/wayland/seat_context.h"

namespace vkp {

// A seat's mouse. The window's thread only.
class WaylandPointer {
 public:
  explicit WaylandPointer(const SeatContext& context);
  WaylandPointer(const WaylandPointer&) = delete;
  ~WaylandPointer() { leave(); }

  wl_pointer* proxy() const { return proxy_.get(); }
  // Set while it is over our surface or its frame.
  std::optional<uint32_t> enterSerial() const { return serial_; }
  // The names of the frame's cursor, while it is over that.
  const std::vector<std::string>& overFrame() const { return frameCursor_; }
  // A compositor may put a lock off, as while a button is down, and the motion still counts.
  bool isHeld() const { return inside() && lock_ && (lockActive_ || context_.all.focusedKeyboards > 0); }
  // Tells a new listener that it is here, if it is.
  void announce() const;
  void lock(zwp_pointer_constraints_v1* constraints, zwp_relative_pointer_manager_v1* relative);
  void unlock();

 private:
  struct Scroll {
    double units = 0;
    double steps = 0;
  };

  Input here(Input::Kind kind) const { return {.kind = kind, .x = x_, .y = y_}; }
  bool inside() const { return over_ != nullptr && over_ == context_.all.surface; }
  void moveTo(wl_fixed_t x, wl_fixed_t y);
  void leave();
  void onButton(uint32_t serial, uint32_t time, uint32_t button, bool down);
  void endFrame();

  const SeatContext& context_;
  Proxy<wl_pointer> proxy_;
  Proxy<zwp_locked_pointer_v1> lock_{nullptr, zwp_locked_pointer_v1_destroy};
  Proxy<zwp_relative_pointer_v1> relative_{nullptr, zwp_relative_pointer_v1_destroy};
  bool lockActive_ = false;
  std::optional<uint32_t> serial_;
  wl_surface* over_ = nullptr;
  std::vector<std::string> frameCursor_;
  double x_ = 0;
  double y_ = 0;
  Scroll scroll_[2];  // vertical, horizontal
  uint32_t scrollTime_ = 0;
};

// A seat's touch screen. The window's thread only.
class WaylandTouch {
 public:
  explicit WaylandTouch(const SeatContext& context);
  WaylandTouch(const WaylandTouch&) = delete;
  ~WaylandTouch() { context_.send({Input::Kind::TouchCancel}); }

 private:
  void leaveFrame();

  const SeatContext& context_;
  Proxy<wl_touch> proxy_;
  // The finger that is on the frame, and on which of its surfaces.
  std::optional<int> onFrame_;
  wl_surface* touched_ = nullptr;
};

}  // namespace vkp
