#pragma once

#include <optional>

#include "window/wayland/api.h"
#include "window/window.h"

namespace vkp {

// What makes a surface a window. The window's thread only, but for acknowledge().
class WaylandToplevel {
 public:
  // In the compositor's units, and of the content alone. A zero length leaves the choice to us.
  struct Configuration {
    Size size;
    bool fullscreen = false;
    bool imposed = false;  // fullscreen, maximized or tiled
    bool resizing = false;
    bool suspended = false;
  };

  class Owner {
   public:
    // With a serial, the owner must acknowledge() it.
    virtual void onConfigure(const Configuration& configuration, std::optional<uint32_t> serial) = 0;
    virtual void onCloseRequested() = 0;
    // The decorations have changed, which shows only with the surface's next commit.
    virtual void onCommitWanted() = 0;

   protected:
    ~Owner() = default;
  };

  // With the compositor's decorations, if it has a `decorator` and they are wanted.
  static std::unique_ptr<WaylandToplevel> plain(Owner& owner, xdg_wm_base* shell,
                                                zxdg_decoration_manager_v1* decorator, wl_surface* surface,
                                                const Window::Options& options);
  // With libdecor's. Throws if that cannot be had.
  static std::unique_ptr<WaylandToplevel> decorated(Owner& owner, wl_display* display, wl_surface* surface,
                                                    const Window::Options& options);
  virtual ~WaylandToplevel() = default;

  // Asks for the first configuration.
  virtual void map() = 0;
  virtual void setTitle(const std::string& title) = 0;
  virtual void setFullscreen(bool on, wl_output* output) = 0;
  // The size that the content has from now on, and the one that it has when none is imposed.
  virtual void setSize(Size content, Size floating) = 0;
  virtual void acknowledge(uint32_t /*serial*/) {}
};

}  // namespace vkp
