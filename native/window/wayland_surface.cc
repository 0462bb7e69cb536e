#include "window/wayland_surface.h"

#include <vulkan/vulkan_wayland.h>

#include <bit>

namespace vkp {

WaylandSurface::WaylandSurface(const Host& host, const Options& options) : Window(host, options.id) {
  use(std::bit_cast<wl_display*>(options.foreignDisplay), std::bit_cast<wl_surface*>(options.foreignWindow));
  update({options.width, options.height});
}

void WaylandSurface::use(wl_display* display, wl_surface* surface) {
  display_ = display;
  surface_ = surface;
  hasFeedback = presentation_.emplace(display).offered();
}

VkSurfaceKHR WaylandSurface::createSurface(const Instance& instance) {
  instance.need(VK_KHR_WAYLAND_SURFACE_EXTENSION_NAME);
  const VkWaylandSurfaceCreateInfoKHR info{
      .sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, .display = display_, .surface = surface_};
  const auto create =
      reinterpret_cast<PFN_vkCreateWaylandSurfaceKHR>(instance.find("vkCreateWaylandSurfaceKHR"));
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(create(instance.handle, &info, nullptr, &surface), "vkCreateWaylandSurfaceKHR");
  return surface;
}

bool WaylandSurface::alive() {
  return wayland().wl_display_get_error(display_) == 0 && !hungUp(wayland().wl_display_get_fd(display_));
}

std::shared_ptr<Feedback> WaylandSurface::beforePresent(VkExtent2D /*extent*/) {
  return presentation_ ? presentation_->request(surface_) : nullptr;
}

}  // namespace vkp
