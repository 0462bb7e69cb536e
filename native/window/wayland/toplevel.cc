#include "window/wayland/toplevel.h"

#include <span>

namespace vkp {
namespace {

// Of xdg-shell 6, which is newer than the oldest supported protocol files.
constexpr uint32_t kSuspended = 9;

WaylandToplevel& toplevelOf(void* data) { return *static_cast<WaylandToplevel*>(data); }

}  // namespace

WaylandToplevel::WaylandToplevel(Owner& owner, xdg_wm_base* shell, zxdg_decoration_manager_v1* decorator,
                                 wl_surface* surface, const Window::Options& options)
    : owner_(owner),
      role_(xdg_wm_base_get_xdg_surface(shell, surface), xdg_surface_destroy),
      toplevel_(xdg_surface_get_toplevel(role_.get()), xdg_toplevel_destroy) {
  static constexpr xdg_surface_listener kRole{[](void* data, xdg_surface*, uint32_t serial) {
    toplevelOf(data).owner_.onConfigure(toplevelOf(data).proposed_, serial);
  }};
  static constexpr xdg_toplevel_listener kToplevel{
      .configure =
          [](void* data, xdg_toplevel*, int32_t width, int32_t height, wl_array* states) {
            toplevelOf(data).propose({width, height}, *states);
          },
      .close = [](void* data, xdg_toplevel*) { toplevelOf(data).owner_.onCloseRequested(); },
      .configure_bounds = kIgnore,
      .wm_capabilities = kIgnore};
  static constexpr zxdg_toplevel_decoration_v1_listener kDecoration{
      [](void* data, zxdg_toplevel_decoration_v1*, uint32_t mode) {
        toplevelOf(data).proposed_.decorated = mode == ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE;
      }};
  xdg_surface_add_listener(role(), &kRole, this);
  xdg_toplevel_add_listener(proxy(), &kToplevel, this);
  xdg_toplevel_set_app_id(proxy(), options.appId.c_str());
  if (decorator == nullptr) return;
  proposed_.decorated = true;
  decoration_.reset(zxdg_decoration_manager_v1_get_toplevel_decoration(decorator, proxy()));
  zxdg_toplevel_decoration_v1_add_listener(decoration_.get(), &kDecoration, this);
  zxdg_toplevel_decoration_v1_set_mode(decoration_.get(), options.decorations
                                                              ? ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE
                                                              : ZXDG_TOPLEVEL_DECORATION_V1_MODE_CLIENT_SIDE);
}

void WaylandToplevel::setFullscreen(bool on, wl_output* output) {
  if (on) {
    xdg_toplevel_set_fullscreen(proxy(), output);
  } else {
    xdg_toplevel_unset_fullscreen(proxy());
  }
}

void WaylandToplevel::setMaximized(bool on) {
  (on ? xdg_toplevel_set_maximized : xdg_toplevel_unset_maximized)(proxy());
}

void WaylandToplevel::fixSize(Size size) {
  if (std::exchange(fixed_, size) == size) return;
  // The driver may commit between any two requests, and a minimum above the maximum is fatal.
  xdg_toplevel_set_max_size(proxy(), 0, 0);
  xdg_toplevel_set_min_size(proxy(), size.width, size.height);
  xdg_toplevel_set_max_size(proxy(), size.width, size.height);
}

void WaylandToplevel::propose(Size size, const wl_array& states) {
  proposed_ = {.size = size, .decorated = proposed_.decorated};
  for (const uint32_t state :
       std::span(static_cast<const uint32_t*>(states.data), states.size / sizeof(uint32_t))) {
    if (state == XDG_TOPLEVEL_STATE_ACTIVATED) {
      proposed_.active = true;
    } else if (state == XDG_TOPLEVEL_STATE_RESIZING) {
      proposed_.resizing = true;
    } else if (state == kSuspended) {
      proposed_.suspended = true;
    } else {
      proposed_.imposed = true;
      proposed_.fullscreen = proposed_.fullscreen || state == XDG_TOPLEVEL_STATE_FULLSCREEN;
      proposed_.maximized = proposed_.maximized || state == XDG_TOPLEVEL_STATE_MAXIMIZED;
    }
  }
}

}  // namespace vkp
