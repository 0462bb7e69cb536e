#pragma once

#include <mutex>
#include <optional>

#include "window/wayland/frame.h"

namespace vkp {

// What goes with the driver's commits. One that does not match the last acknowledged size, or is no multiple
// of the scale, is a fatal protocol error. So both wait here for the first image that was made for them.
// The window's thread and the presenting one meet here.
class WaylandCommits {
 public:
  // What an image must be like, and the size in the compositor's units that it stands for.
  struct Layout {
    WindowState state;
    Size units;
    bool framed = false;
    bool imposed = false;

    bool operator==(const Layout&) const = default;
  };

  enum class Turn {
    Now,
    AfterThisPresent,
    AfterNextPresent,  // which the program must be asked for
  };

  // `viewport` may be null.
  void attach(wl_surface* surface, wp_viewport* viewport, xdg_surface* role);
  void attach(WaylandFrame& frame);
  // Forgets the role and the frame. Images may still come.
  void detach();

  // Returns whether the frame comes or goes.
  bool want(const Layout& layout, std::optional<uint32_t> serial);
  // Keeps the window's shape until release(), and says when a request for a state can be sent. With
  // `commitFirst`, that is only after all that has been sent by now is committed.
  Turn hold(bool commitFirst);
  // Returns whether an image of the wanted size came during the hold, so that another is needed.
  bool release();
  void watchNextPresent();
  Layout applied();

  void beforePresent(Size pixels);
  // Returns whether hold() or watchNextPresent() waits for this.
  bool afterPresent();

 private:
  struct Order {
    uint32_t serial;
    Layout layout;
  };
  enum class OwnCommit { None, Due, Made };

  void acknowledge(uint32_t serial);
  void apply(const Layout& layout, Size pixels);
  void commitIfDue();

  std::mutex mutex_;
  wl_surface* surface_ = nullptr;
  wp_viewport* viewport_ = nullptr;
  xdg_surface* role_ = nullptr;
  WaylandFrame* frame_ = nullptr;

  Layout wanted_;
  Layout applied_;
  int bufferScale_ = 1;
  Size destination_{-1, -1};
  bool configured_ = false;
  std::optional<uint32_t> unacknowledged_;
  std::optional<Order> first_;  // until any is acknowledged

  bool holding_ = false;
  bool heldBack_ = false;
  bool watched_ = false;
  OwnCommit ownCommit_ = OwnCommit::None;
  bool presenting_ = false;
  // By the last present, whose image may not have been committed.
  bool acknowledged_ = false;
  bool rescaled_ = false;
};

}  // namespace vkp
