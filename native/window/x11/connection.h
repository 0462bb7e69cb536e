#pragma once

#include <xcb/xcb.h>

#include <cstdlib>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/library.h"
#include "window/window.h"

namespace vkp {

struct Xcb {
  Library library{"libxcb.so.1", "ERR_VK_NO_DISPLAY", onDebian("libxcb1")};
  VKP_IMPORT(xcb_change_hosts_checked);
  VKP_IMPORT(xcb_change_property);
  VKP_IMPORT(xcb_change_window_attributes);
  VKP_IMPORT(xcb_close_font);
  VKP_IMPORT(xcb_configure_window);
  VKP_IMPORT(xcb_connect_to_display_with_auth_info);
  VKP_IMPORT(xcb_connection_has_error);
  VKP_IMPORT(xcb_create_colormap);
  VKP_IMPORT(xcb_create_cursor);
  VKP_IMPORT(xcb_create_gc);
  VKP_IMPORT(xcb_create_glyph_cursor);
  VKP_IMPORT(xcb_create_pixmap);
  VKP_IMPORT(xcb_create_window);
  VKP_IMPORT(xcb_depth_next);
  VKP_IMPORT(xcb_depth_visuals);
  VKP_IMPORT(xcb_disconnect);
  VKP_IMPORT(xcb_flush);
  VKP_IMPORT(xcb_force_screen_saver);
  VKP_IMPORT(xcb_free_cursor);
  VKP_IMPORT(xcb_free_gc);
  VKP_IMPORT(xcb_free_pixmap);
  VKP_IMPORT(xcb_generate_id);
  VKP_IMPORT(xcb_get_file_descriptor);
  VKP_IMPORT(xcb_get_geometry);
  VKP_IMPORT(xcb_get_geometry_reply);
  VKP_IMPORT(xcb_get_property);
  VKP_IMPORT(xcb_get_property_reply);
  VKP_IMPORT(xcb_get_property_value);
  VKP_IMPORT(xcb_get_property_value_length);
  VKP_IMPORT(xcb_get_screen_saver);
  VKP_IMPORT(xcb_get_screen_saver_reply);
  VKP_IMPORT(xcb_get_setup);
  VKP_IMPORT(xcb_get_window_attributes);
  VKP_IMPORT(xcb_get_window_attributes_reply);
  VKP_IMPORT(xcb_grab_pointer);
  VKP_IMPORT(xcb_grab_pointer_reply);
  VKP_IMPORT(xcb_intern_atom);
  VKP_IMPORT(xcb_intern_atom_reply);
  VKP_IMPORT(xcb_map_window);
  VKP_IMPORT(xcb_open_font);
  VKP_IMPORT(xcb_poll_for_event);
  VKP_IMPORT(xcb_poll_for_queued_event);
  VKP_IMPORT(xcb_poly_point);
  VKP_IMPORT(xcb_query_extension);
  VKP_IMPORT(xcb_query_extension_reply);
  VKP_IMPORT(xcb_query_keymap);
  VKP_IMPORT(xcb_query_keymap_reply);
  VKP_IMPORT(xcb_query_pointer);
  VKP_IMPORT(xcb_query_pointer_reply);
  VKP_IMPORT(xcb_request_check);
  VKP_IMPORT(xcb_screen_allowed_depths_iterator);
  VKP_IMPORT(xcb_screen_next);
  VKP_IMPORT(xcb_send_event);
  VKP_IMPORT(xcb_setup_roots_iterator);
  VKP_IMPORT(xcb_ungrab_pointer);
  VKP_IMPORT(xcb_unmap_window);
  VKP_IMPORT(xcb_warp_pointer);
};

// Loads libxcb the first time, or throws ERR_VK_NO_DISPLAY.
const Xcb& xcb();

struct Free {
  void operator()(void* memory) const { std::free(memory); }
};
template <class Reply>
using XcbReply = std::unique_ptr<Reply, Free>;

// Without the bit that marks an event as sent by another client.
inline uint8_t typeOf(const xcb_generic_event_t& event) { return event.response_type & 0x7f; }

struct X11Visual {
  xcb_visualid_t id;
  uint8_t depth;
};

// A connection to an X server. xcb lets any thread use it; each query is a round trip.
class X11Connection {
 public:
  // Without a cookie, xcb looks for one in the user's authority file.
  explicit X11Connection(const std::string& display, std::string cookie = {});
  X11Connection(const X11Connection&) = delete;
  ~X11Connection() { xcb().xcb_disconnect(handle); }

  // Waits for the reply to a request. Null if the request failed.
  template <class Reply, class Cookie>
  XcbReply<Reply> await(Reply* (*receive)(xcb_connection_t*, Cookie, xcb_generic_error_t**),
                        Cookie cookie) const {
    xcb_generic_error_t* error = nullptr;
    XcbReply<Reply> reply(receive(handle, cookie, &error));
    std::free(error);
    return reply;
  }

  xcb_atom_t atom(const std::string& name) const;
  std::string property(xcb_window_t window, xcb_atom_t name) const;
  XcbReply<xcb_get_geometry_reply_t> geometry(xcb_window_t window) const;
  XcbReply<xcb_query_extension_reply_t> extension(const std::string& name) const;
  bool hasExtension(const std::string& name) const { return extension(name) != nullptr; }
  // From Xft.dpi, the setting that desktops share.
  Scale scale() const;
  // `wanted` if it has 8 bits for each colour, else one that has, if any.
  std::optional<X11Visual> eightBitVisual(xcb_visualid_t wanted) const;
  // Counts as the user's activity, for savers and for DPMS. Returns how soon that is due again.
  Nanos putOffSaver() const;
  // As `xhost +si:localuser:NAME` does, for this process's user.
  void admitUser() const;
  bool broken() const { return xcb().xcb_connection_has_error(handle) != 0; }
  int fd() const { return fd_; }

  xcb_connection_t* handle;
  xcb_screen_t* screen = nullptr;

 private:
  int fd_;
};

// RandR's monitors, or the whole screen where the server or the system has no RandR.
std::vector<Monitor> x11Monitors(const X11Connection& connection);

}  // namespace vkp
