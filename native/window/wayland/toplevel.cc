#include "window/wayland/toplevel.h"

#include <span>

namespace vkp {
namespace {

// Of xdg-shell 6, which is newer than the oldest supported protocol files.
constexpr uint32_t kSuspended = 9;

class XdgToplevel final : public WaylandToplevel {
 public:
  XdgToplevel(Owner& owner, xdg_wm_base* shell, zxdg_decoration_manager_v1* decorator, wl_surface* surface,
              const Window::Options& options)
      : owner_(owner),
        surface_(surface),
        resizable_(options.resizable),
        role_(xdg_wm_base_get_xdg_surface(shell, surface), xdg_surface_destroy),
        toplevel_(xdg_surface_get_toplevel(role_.get()), xdg_toplevel_destroy) {
    static constexpr auto kSelf = [](void* data) -> XdgToplevel& { return *static_cast<XdgToplevel*>(data); };
    static constexpr xdg_surface_listener kRole{[](void* data, xdg_surface*, uint32_t serial) {
      kSelf(data).owner_.onConfigure(kSelf(data).proposed_, serial);
    }};
    static constexpr xdg_toplevel_listener kToplevel{
        .configure =
            [](void* data, xdg_toplevel*, int32_t width, int32_t height, wl_array* states) {
              kSelf(data).propose({width, height}, {static_cast<const uint32_t*>(states->data),
                                                    states->size / sizeof(uint32_t)});
            },
        .close = [](void* data, xdg_toplevel*) { kSelf(data).owner_.onCloseRequested(); },
        .configure_bounds = kIgnore,
        .wm_capabilities = kIgnore};
    xdg_surface_add_listener(role_.get(), &kRole, this);
    xdg_toplevel_add_listener(toplevel_.get(), &kToplevel, this);
    xdg_toplevel_set_app_id(toplevel_.get(), options.appId.c_str());
    if (decorator == nullptr) return;
    decoration_.reset(zxdg_decoration_manager_v1_get_toplevel_decoration(decorator, toplevel_.get()));
    zxdg_toplevel_decoration_v1_set_mode(decoration_.get(),
                                         options.decorations ? ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE
                                                             : ZXDG_TOPLEVEL_DECORATION_V1_MODE_CLIENT_SIDE);
  }

  void map() override { wl_surface_commit(surface_); }
  void setTitle(const std::string& title) override { xdg_toplevel_set_title(toplevel_.get(), title.c_str()); }
  void acknowledge(uint32_t serial) override { xdg_surface_ack_configure(role_.get(), serial); }

  void setFullscreen(bool on, wl_output* output) override {
    if (on) {
      xdg_toplevel_set_fullscreen(toplevel_.get(), output);
    } else {
      xdg_toplevel_unset_fullscreen(toplevel_.get());
    }
  }

  void setSize(Size /*content*/, Size floating) override {
    if (resizable_) return;
    // The driver may commit between any two requests, and a minimum above the maximum is fatal.
    xdg_toplevel_set_max_size(toplevel_.get(), 0, 0);
    xdg_toplevel_set_min_size(toplevel_.get(), floating.width, floating.height);
    xdg_toplevel_set_max_size(toplevel_.get(), floating.width, floating.height);
  }

 private:
  void propose(Size size, std::span<const uint32_t> states) {
    const auto has = [&](uint32_t state) {
      return std::find(states.begin(), states.end(), state) != states.end();
    };
    proposed_ = {size, has(XDG_TOPLEVEL_STATE_FULLSCREEN), false, has(XDG_TOPLEVEL_STATE_RESIZING),
                 has(kSuspended)};
    for (const uint32_t state : states) {
      if (state != XDG_TOPLEVEL_STATE_ACTIVATED && state != XDG_TOPLEVEL_STATE_RESIZING &&
          state != kSuspended)
        proposed_.imposed = true;
    }
  }

  Owner& owner_;
  wl_surface* surface_;
  const bool resizable_;
  Proxy<xdg_surface> role_;
  Proxy<xdg_toplevel> toplevel_;
  Proxy<zxdg_toplevel_decoration_v1> decoration_{nullptr, zxdg_toplevel_decoration_v1_destroy};
  Configuration proposed_;
};

}  // namespace

std::unique_ptr<WaylandToplevel> WaylandToplevel::plain(Owner& owner, xdg_wm_base* shell,
                                                        zxdg_decoration_manager_v1* decorator,
                                                        wl_surface* surface, const Window::Options& options) {
  return std::make_unique<XdgToplevel>(owner, shell, decorator, surface, options);
}

}  // namespace vkp
