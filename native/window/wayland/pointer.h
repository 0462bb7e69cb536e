#pragma once

#include <functional>
#include <optional>

#include "window/wayland/api.h"
#include "window/window.h"

namespace vkp {

// What a seat's devices share. The surface is ours; libdecor's get events on this connection too.
struct SeatContext {
  // Adds the modifiers, and turns the position from the compositor's units into pixels.
  void send(Input input) const {
    input.x *= window.state().scale.value();
    input.y *= window.state().scale.value();
    input.modifiers = modifiers;
    window.input.push(input);
  }

  Window& window;
  wl_surface* surface = nullptr;
  uint32_t modifiers = 0;
};

// A seat's mouse. The window's thread only.
class WaylandPointer {
 public:
  WaylandPointer(wl_seat* seat, const SeatContext& context, std::function<void()> onEnter);
  WaylandPointer(const WaylandPointer&) = delete;
  ~WaylandPointer() { leave(); }

  wl_pointer* proxy() const { return proxy_.get(); }
  // Set while it is over our surface.
  std::optional<uint32_t> enterSerial() const { return serial_; }
  void lock(zwp_pointer_constraints_v1* constraints, zwp_relative_pointer_manager_v1* relative);
  void unlock();

 private:
  struct Scroll {
    double units = 0;
    double steps = 0;
  };

  Input here(Input::Kind kind) const { return {.kind = kind, .x = x_, .y = y_}; }
  void leave();
  void onButton(uint32_t time, uint32_t button, bool down);
  void endFrame();

  const SeatContext& context_;
  const std::function<void()> onEnter_;
  Proxy<wl_pointer> proxy_;
  Proxy<zwp_locked_pointer_v1> lock_{nullptr, zwp_locked_pointer_v1_destroy};
  Proxy<zwp_relative_pointer_v1> relative_{nullptr, zwp_relative_pointer_v1_destroy};
  std::optional<uint32_t> serial_;
  double x_ = 0;
  double y_ = 0;
  Scroll scroll_[2];  // vertical, horizontal
  uint32_t scrollTime_ = 0;
};

// A seat's touch screen. The window's thread only.
class WaylandTouch {
 public:
  WaylandTouch(wl_seat* seat, const SeatContext& context);
  WaylandTouch(const WaylandTouch&) = delete;
  ~WaylandTouch() { context_.send({Input::Kind::TouchCancel}); }

 private:
  const SeatContext& context_;
  Proxy<wl_touch> proxy_;
};

}  // namespace vkp
