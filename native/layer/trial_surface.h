#pragma once

#include "layer/layer.h"
#include "window/wayland/api.h"
#include "window/x11/connection.h"

namespace vkp::layer {

// A window that is never shown, on a connection of its own, since many programs make their device first.
class TrialSurface {
 public:
  // Blocks on the display server.
  explicit TrialSurface(const NextInstance& instance);
  TrialSurface(const TrialSurface&) = delete;
  ~TrialSurface();

  VkSurfaceKHR handle = VK_NULL_HANDLE;  // null if no display server answers

 private:
  void tryWayland();
  void tryX11();

  const NextInstance& instance_;
  Proxy<wl_display> display_{nullptr, nullptr};
  Proxy<wl_compositor> compositor_{nullptr, wl_compositor_destroy};
  Proxy<wl_surface> surface_{nullptr, wl_surface_destroy};
};

}  // namespace vkp::layer
