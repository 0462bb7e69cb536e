#pragma once

#include <optional>

#include "window/wayland_presentation.h"

namespace vkp {

// A wl_surface to present to. On its own it stands for another toolkit's window, whose connection
// and surface the caller vouches for.
class WaylandSurface : public Window {
 public:
  WaylandSurface(const Host& host, const Options& options);

  VkSurfaceKHR createSurface(const Instance& instance) override;
  bool alive() override;
  std::shared_ptr<Feedback> beforePresent(VkExtent2D extent) override;

 protected:
  WaylandSurface(const Host& host, uint32_t id) : Window(host, id) {}
  void use(wl_display* display, wl_surface* surface);

  wl_display* display_ = nullptr;
  wl_surface* surface_ = nullptr;
  std::optional<WaylandPresentation> presentation_;
};

}  // namespace vkp
