#include "window/x11/connection.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <span>

namespace vkp {

const Xcb& xcb() {
  static const Xcb functions;
  return functions;
}

X11Connection::X11Connection(const std::string& display, std::string cookie) {
  std::string scheme = "MIT-MAGIC-COOKIE-1";
  xcb_auth_info_t authority{static_cast<int>(scheme.size()), scheme.data(), static_cast<int>(cookie.size()),
                            cookie.data()};
  int number = 0;
  handle = xcb().xcb_connect_to_display_with_auth_info(display.c_str(), cookie.empty() ? nullptr : &authority,
                                                       &number);
  if (broken()) {
    xcb().xcb_disconnect(handle);
    throw Error("ERR_VK_NO_DISPLAY", "No X server accepts a connection at \"" + display + "\"");
  }
  fd_ = xcb().xcb_get_file_descriptor(handle);
  auto screens = xcb().xcb_setup_roots_iterator(xcb().xcb_get_setup(handle));
  for (; number > 0; number--) xcb().xcb_screen_next(&screens);
  screen = screens.data;
}

void X11Connection::admitUser() const {
  const std::string user = std::string("localuser") + '\0' + "#" + std::to_string(geteuid());
  const auto request =
      xcb().xcb_change_hosts_checked(handle, XCB_HOST_MODE_INSERT, XCB_FAMILY_SERVER_INTERPRETED, user.size(),
                                     reinterpret_cast<const uint8_t*>(user.data()));
  if (XcbReply<xcb_generic_error_t>(xcb().xcb_request_check(handle, request)) || broken())
    throw Error("ERR_VK_NO_DISPLAY", "The X server would not admit this user.");
}

xcb_atom_t X11Connection::atom(const std::string& name) const {
  const auto reply =
      await(xcb().xcb_intern_atom_reply, xcb().xcb_intern_atom(handle, 0, name.size(), name.data()));
  return reply ? reply->atom : xcb_atom_t{XCB_ATOM_NONE};
}

std::string X11Connection::property(xcb_window_t window, xcb_atom_t name) const {
  constexpr uint32_t kMostWords = 1 << 16;
  const auto reply =
      await(xcb().xcb_get_property_reply,
            xcb().xcb_get_property(handle, 0, window, name, XCB_GET_PROPERTY_TYPE_ANY, 0, kMostWords));
  if (!reply) return {};
  return {static_cast<const char*>(xcb().xcb_get_property_value(reply.get())),
          static_cast<size_t>(xcb().xcb_get_property_value_length(reply.get()))};
}

XcbReply<xcb_get_geometry_reply_t> X11Connection::geometry(xcb_window_t window) const {
  return await(xcb().xcb_get_geometry_reply, xcb().xcb_get_geometry(handle, window));
}

XcbReply<xcb_query_extension_reply_t> X11Connection::extension(const std::string& name) const {
  auto reply =
      await(xcb().xcb_query_extension_reply, xcb().xcb_query_extension(handle, name.size(), name.data()));
  return reply && reply->present != 0 ? std::move(reply) : nullptr;
}

Scale X11Connection::scale() const {
  const std::string resources = std::string("\n").append(property(screen->root, XCB_ATOM_RESOURCE_MANAGER));
  const std::string key = "\nXft.dpi:";
  const size_t found = resources.find(key);
  if (found == std::string::npos) return {};
  const double dpi = std::strtod(resources.c_str() + found + key.size(), nullptr);
  constexpr long kPlainDpi = 96;
  return Scale::of(static_cast<int>(std::clamp(std::lround(dpi), kPlainDpi, 4 * kPlainDpi)), kPlainDpi);
}

Nanos X11Connection::putOffSaver() const {
  // A desktop's own saver waits for a minute at the least.
  constexpr Nanos kUsual = 20 * kSecond;
  xcb().xcb_force_screen_saver(handle, XCB_SCREEN_SAVER_RESET);
  const auto saver = await(xcb().xcb_get_screen_saver_reply, xcb().xcb_get_screen_saver(handle));
  return saver && saver->timeout > 0 ? std::min(kUsual, saver->timeout * kSecond / 2) : kUsual;
}

std::optional<X11Visual> X11Connection::eightBitVisual(xcb_visualid_t wanted) const {
  std::optional<X11Visual> best;
  for (auto each = xcb().xcb_screen_allowed_depths_iterator(screen); each.rem > 0;
       xcb().xcb_depth_next(&each)) {
    const uint8_t depth = each.data->depth;
    for (const xcb_visualtype_t& visual :
         std::span(xcb().xcb_depth_visuals(each.data), each.data->visuals_len)) {
      if (visual.green_mask != 0xff00) continue;
      if (visual.visual_id == wanted) return X11Visual{wanted, depth};
      // Depth 24 before 32, whose alpha a compositor would heed.
      if (visual._class == XCB_VISUAL_CLASS_TRUE_COLOR && visual.red_mask == 0xff0000 &&
          (!best || depth < best->depth))
        best = {visual.visual_id, depth};
    }
  }
  return best;
}

}  // namespace vkp
