#pragma once

#include <array>
#include <deque>
#include <mutex>

#include "window/wayland/frame_look.h"
#include "window/wayland/toplevel.h"

namespace vkp {

// A title bar and edges to resize by, where the compositor draws none. They are ours and not libdecor's,
// whose GTK plugin works only on a process's main thread.
class WaylandFrame {
 public:
  struct Makers {
    wl_compositor* compositor;
    wl_subcompositor* subcompositor;
    wl_shm* memory;
  };

  // A press or a release, of the DOM's button.
  struct Click {
    wl_seat* seat;
    uint32_t serial;
    uint32_t time;
    int button;
    bool down;
  };

  WaylandFrame(Makers makers, wl_surface* parent, WaylandToplevel& toplevel, bool resizable);

  // The queue thread, around a present. The frame changes with that commit. An empty size hides it.
  void reshape(Size content, int scale, bool maximized);
  void onCommitted();

  // All the rest is the window's thread's. This one throws if titles cannot be drawn.
  void setTitle(const std::string& title, int scale);
  void setActive(bool active);
  // Where a pointer or a finger is on one of our surfaces; null for on none. Returns the cursor's names.
  std::vector<std::string> point(wl_surface* surface, double x, double y);
  // At the place that was last pointed at.
  void click(const Click& click);

 private:
  struct Piece {
    Proxy<wl_surface> surface{nullptr, wl_surface_destroy};
    Proxy<wl_subsurface> role{nullptr, wl_subsurface_destroy};
    // Never written again, and kept until the compositor must have a later one.
    std::deque<Proxy<wl_buffer>> buffers;
  };

  void draw(size_t piece);
  Proxy<wl_buffer> share(const std::vector<uint32_t>& pixels, Size size) const;

  wl_shm* memory_;
  WaylandToplevel& toplevel_;
  std::mutex mutex_;
  FrameLook look_;
  std::array<Piece, 4> pieces_;
  bool awaitsCommit_ = false;

  std::optional<std::pair<std::string, int>> lettered_;
  FrameLook::Part pointed_ = FrameLook::None;
  FrameLook::Part pressed_ = FrameLook::None;
  std::pair<int, int> at_;  // from the title bar's corner
  std::optional<uint32_t> barPressedAt_;
};

}  // namespace vkp
