#include "window/wayland/colour.h"

#include <unistd.h>

namespace vkp {
namespace {

WaylandColour& colourOf(void* data) { return *static_cast<WaylandColour*>(data); }

}  // namespace

void WaylandColour::offer(const Global& global) {
  global.bindTo(manager_, wp_color_manager_v1_interface, 1);
  global.bindTo(compositor_, wl_compositor_interface, 1);
  global.bindTo(subcompositor_, wl_subcompositor_interface, 1);
}

bool WaylandColour::watch(wl_surface* surface) {
  static constexpr wp_color_management_surface_feedback_v1_listener kListener{
      [](void* data, auto...) { colourOf(data).ask(); }};
  surface_ = surface;
  if (manager_) feedback_.reset(wp_color_manager_v1_get_surface_feedback(manager_.get(), surface));
  if (!feedback_) return false;
  wp_color_management_surface_feedback_v1_add_listener(feedback_.get(), &kListener, this);
  ask();
  return true;
}

void WaylandColour::ask() {
  static constexpr wp_image_description_v1_listener kListener{
      .failed = kIgnore, .ready = [](void* data, auto...) { colourOf(data).readDescription(); }};
  information_.reset();
  description_.reset(wp_color_management_surface_feedback_v1_get_preferred(feedback_.get()));
  if (description_) wp_image_description_v1_add_listener(description_.get(), &kListener, this);
}

// By the room above white, and not by the curve: KWin prefers a plain gamma on an HDR monitor too.
void WaylandColour::readDescription() {
  static constexpr wp_image_description_info_v1_listener kListener{
      .done =
          [](void* data, auto...) {
            WaylandColour& self = colourOf(data);
            const auto [white, signal, monitor] = self.nits_;
            self.information_.reset();
            self.changed_(white != 0 && (monitor != 0 ? monitor : signal) > white);
          },
      .icc_file = [](void*, wp_image_description_info_v1*, int32_t file, uint32_t) { close(file); },
      .primaries = kIgnore,
      .primaries_named = kIgnore,
      .tf_power = kIgnore,
      .tf_named = kIgnore,
      .luminances =
          [](void* data, wp_image_description_info_v1*, uint32_t, uint32_t most, uint32_t reference) {
            colourOf(data).nits_.signal = most;
            colourOf(data).nits_.white = reference;
          },
      .target_primaries = kIgnore,
      .target_luminance = [](void* data, wp_image_description_info_v1*, uint32_t,
                             uint32_t most) { colourOf(data).nits_.monitor = most; },
      .target_max_cll = kIgnore,
      .target_max_fall = kIgnore};
  nits_ = {};
  information_.reset(wp_image_description_v1_get_information(description_.get()));
  if (information_) wp_image_description_info_v1_add_listener(information_.get(), &kListener, this);
}

// Weston 16 stops drawing a surface whose colours change, until something makes it list its views anew.
// Restacking a subsurface does, with the same commit, even if that never had a buffer and is gone by then.
void WaylandColour::expectChange() const {
  if (!feedback_ || !compositor_ || !subcompositor_) return;
  const Proxy<wl_surface> child(wl_compositor_create_surface(compositor_.get()), wl_surface_destroy);
  if (!child) return;
  const Proxy<wl_subsurface> role(
      wl_subcompositor_get_subsurface(subcompositor_.get(), child.get(), surface_), wl_subsurface_destroy);
  if (role) wl_subsurface_place_below(role.get(), surface_);
}

}  // namespace vkp
