#pragma once

#include "window/wayland/api.h"
#include "window/window.h"

struct wl_cursor_theme;

namespace vkp {

// Shows the theme's cursors. The window's thread only.
class WaylandCursor {
 public:
  // Both throw if libwayland-cursor cannot be loaded.
  static void load();
  WaylandCursor(wl_compositor* compositor, wl_shm* memory);

  // `serial` is that of the pointer's entering.
  void show(wl_pointer* pointer, uint32_t serial, const Cursor& cursor, int scale);

 private:
  wl_shm* memory_;
  Proxy<wl_cursor_theme> theme_;
  int themeScale_ = 0;
  Proxy<wl_surface> surface_;
};

}  // namespace vkp
