#pragma once

#include <functional>

#include "window/wayland/api.h"

namespace vkp {

// What a compositor with colour management says of a surface's monitor. The driver tells it of the
// surface's own colours. All but expectChange() is for the thread that dispatches its objects' queue.
class WaylandColour {
 public:
  // `changed` is given whether the monitor shows HDR, each time that the compositor says.
  explicit WaylandColour(std::function<void(bool)> changed) : changed_(std::move(changed)) {}

  void offer(const Global& global);
  // After the globals. Returns whether an answer is due, which takes two round trips.
  bool watch(wl_surface* surface);
  // Any thread, before a commit that changes the surface's colours.
  void expectChange() const;

 private:
  void ask();
  void readDescription();

  const std::function<void(bool)> changed_;
  wl_surface* surface_ = nullptr;
  Proxy<wp_color_manager_v1> manager_{nullptr, wp_color_manager_v1_destroy};
  Proxy<wl_compositor> compositor_{nullptr, wl_compositor_destroy};
  Proxy<wl_subcompositor> subcompositor_{nullptr, wl_subcompositor_destroy};
  Proxy<wp_color_management_surface_feedback_v1> feedback_{nullptr,
                                                           wp_color_management_surface_feedback_v1_destroy};
  Proxy<wp_image_description_v1> description_{nullptr, wp_image_description_v1_destroy};
  Proxy<wp_image_description_info_v1> information_{nullptr, wp_image_description_info_v1_destroy};
  struct Nits {
    uint32_t white, signal, monitor;
  } nits_{};
};

}  // namespace vkp
