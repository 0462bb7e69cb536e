#include <xcb/xcb_cursor.h>

#include "window/x11/lock.h"

namespace vkp {
namespace {

struct XcbCursor {
  Library library{"libxcb-cursor.so.0", "ERR_VK_UNSUPPORTED", onDebian("libxcb-cursor0")};
  VKP_IMPORT(xcb_cursor_context_free);
  VKP_IMPORT(xcb_cursor_context_new);
  VKP_IMPORT(xcb_cursor_load_cursor);
};

xcb_cursor_t fromTheme(const X11Connection& x, const Cursor& cursor) {
  static const XcbCursor themes;
  xcb_cursor_context_t* context = nullptr;
  if (themes.xcb_cursor_context_new(x.handle, x.screen, &context) < 0) return XCB_NONE;
  xcb_cursor_t found = XCB_NONE;
  for (const std::string& name : cursor.names) {
    if (found == XCB_NONE) found = themes.xcb_cursor_load_cursor(context, name.c_str());
  }
  themes.xcb_cursor_context_free(context);
  return found;
}

xcb_cursor_t fromFont(const X11Connection& x, uint16_t glyph) {
  const xcb_font_t font = xcb().xcb_generate_id(x.handle);
  const xcb_cursor_t cursor = xcb().xcb_generate_id(x.handle);
  constexpr std::string_view kName = "cursor";
  xcb().xcb_open_font(x.handle, font, kName.size(), kName.data());
  xcb().xcb_create_glyph_cursor(x.handle, cursor, font, font, glyph, glyph + 1, 0, 0, 0, UINT16_MAX,
                                UINT16_MAX, UINT16_MAX);
  xcb().xcb_close_font(x.handle, font);
  return cursor;
}

xcb_cursor_t blank(const X11Connection& x) {
  const xcb_pixmap_t pixel = xcb().xcb_generate_id(x.handle);
  const xcb_gcontext_t pen = xcb().xcb_generate_id(x.handle);
  const xcb_cursor_t cursor = xcb().xcb_generate_id(x.handle);
  const xcb_point_t origin{};
  xcb().xcb_create_pixmap(x.handle, 1, pixel, x.screen->root, 1, 1);
  xcb().xcb_create_gc(x.handle, pen, pixel, 0, nullptr);
  xcb().xcb_poly_point(x.handle, XCB_COORD_MODE_ORIGIN, pixel, pen, 1, &origin);
  xcb().xcb_create_cursor(x.handle, cursor, pixel, pixel, 0, 0, 0, 0, 0, 0, 0, 0);
  xcb().xcb_free_gc(x.handle, pen);
  xcb().xcb_free_pixmap(x.handle, pixel);
  return cursor;
}

}  // namespace

xcb_cursor_t makeX11Cursor(const X11Connection& connection, const Cursor& cursor) {
  if (cursor.names.empty()) return blank(connection);
  xcb_cursor_t themed = XCB_NONE;
  attempt([&] { themed = fromTheme(connection, cursor); });
  return themed != XCB_NONE ? themed : fromFont(connection, cursor.glyph);
}

}  // namespace vkp
