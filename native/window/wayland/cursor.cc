#include "window/wayland/cursor.h"

#include <wayland-cursor.h>

namespace vkp {
namespace {

struct CursorLibrary {
  Library library{"libwayland-cursor.so.0", "ERR_VK_UNSUPPORTED", onDebian("libwayland-cursor0")};
  VKP_IMPORT(wl_cursor_image_get_buffer);
  VKP_IMPORT(wl_cursor_theme_destroy);
  VKP_IMPORT(wl_cursor_theme_get_cursor);
  VKP_IMPORT(wl_cursor_theme_load);
};

const CursorLibrary& cursors() {
  static const CursorLibrary functions;
  return functions;
}

}  // namespace

void WaylandCursor::load() { cursors(); }

WaylandCursor::WaylandCursor(wl_compositor* compositor, wl_shm* memory)
    : memory_(memory),
      theme_(nullptr, cursors().wl_cursor_theme_destroy),
      surface_(wl_compositor_create_surface(compositor), wl_surface_destroy) {}

void WaylandCursor::show(wl_pointer* pointer, uint32_t serial, const Cursor& cursor, int scale) {
  if (std::exchange(themeScale_, scale) != scale)
    theme_.reset(cursors().wl_cursor_theme_load(cursor.theme.empty() ? nullptr : cursor.theme.c_str(),
                                                cursor.size * scale, memory_));
  for (const std::string& name : cursor.names) {
    const wl_cursor* found =
        theme_ ? cursors().wl_cursor_theme_get_cursor(theme_.get(), name.c_str()) : nullptr;
    if (found == nullptr) continue;
    wl_cursor_image* image = found->images[0];
    // A size that is no multiple of the scale is fatal.
    if (image->width % scale != 0 || image->height % scale != 0) scale = 1;
    wl_surface_set_buffer_scale(surface_.get(), scale);
    wl_surface_attach(surface_.get(), cursors().wl_cursor_image_get_buffer(image), 0, 0);
    wl_surface_damage(surface_.get(), 0, 0, INT32_MAX, INT32_MAX);
    wl_pointer_set_cursor(pointer, serial, surface_.get(), static_cast<int>(image->hotspot_x) / scale,
                          static_cast<int>(image->hotspot_y) / scale);
    wl_surface_commit(surface_.get());
    return;
  }
}

}  // namespace vkp
