#pragma once

#include "window/wayland/api.h"
#include "window/window.h"

namespace vkp {

// What makes a surface a window. The window's thread only, but for requests that go with a commit.
class WaylandToplevel {
 public:
  // In the compositor's units, with the title bar if that is ours. A zero length leaves the choice to us.
  struct Configuration {
    Size size;
    bool fullscreen = false;
    bool maximized = false;
    bool imposed = false;  // fullscreen, maximized or tiled
    bool resizing = false;
    bool active = false;
    bool suspended = false;
    bool decorated = false;  // by the compositor
  };

  class Owner {
   public:
    // The owner must acknowledge the serial.
    virtual void onConfigure(const Configuration& configuration, uint32_t serial) = 0;
    virtual void onMaximizeRequested(bool on) = 0;
    virtual void onCloseRequested() = 0;

   protected:
    ~Owner() = default;
  };

  // `decorator` may be null.
  WaylandToplevel(Owner& owner, xdg_wm_base* shell, zxdg_decoration_manager_v1* decorator,
                  wl_surface* surface, const Window::Options& options);
  WaylandToplevel(const WaylandToplevel&) = delete;

  xdg_surface* role() const { return role_.get(); }
  xdg_toplevel* proxy() const { return toplevel_.get(); }
  Owner& owner() const { return owner_; }
  bool maximized() const { return proposed_.maximized; }
  void setFullscreen(bool on, wl_output* output);
  void setMaximized(bool on);
  // From the next commit on. An empty size frees it.
  void fixSize(Size size);

 private:
  void propose(Size size, const wl_array& states);

  Owner& owner_;
  Proxy<xdg_surface> role_;
  Proxy<xdg_toplevel> toplevel_;
  Proxy<zxdg_toplevel_decoration_v1> decoration_{nullptr, zxdg_toplevel_decoration_v1_destroy};
  Configuration proposed_;
  Size fixed_;
};

}  // namespace vkp
