#pragma once

#include "window/wayland/frame.h"
#include "window/window.h"

namespace vkp {

// What all of a window's seats share.
struct SeatsContext {
  Window& window;
  wl_surface* surface = nullptr;
  WaylandFrame* frame = nullptr;
  int focusedKeyboards = 0;
};

// What one seat's devices share.
struct SeatContext {
  // Adds the modifiers, and turns the position from the compositor's units into pixels.
  void send(Input input) const {
    const double scale = input.kind == Input::Kind::Nudge ? 1 : all.window.state().scale.value();
    input.x *= scale;
    input.y *= scale;
    input.modifiers = modifiers;
    all.window.input.push(input);
  }

  SeatsContext& all;
  wl_seat* seat = nullptr;
  uint32_t modifiers = 0;
};

}  // namespace vkp
