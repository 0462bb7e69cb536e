#include "window/wayland/surface.h"

#include <vulkan/vulkan_wayland.h>

#include <bit>
#include <cerrno>

#include "window/socket.h"

namespace vkp {

WaylandSurface::WaylandSurface(const Host& host, const Options& options)
    : Window(host, options.id), foreign_(true) {
  use(std::bit_cast<wl_display*>(options.foreignDisplay), std::bit_cast<wl_surface*>(options.foreignWindow));
  update({options.width, options.height});
}

void WaylandSurface::use(wl_display* display, wl_surface* surface) {
  display_ = display;
  surface_ = surface;
  presentation_ = std::make_unique<WaylandPresentation>(
      display, surface, std::make_unique<WaylandColour>([this](bool isHdr) { setMonitorHdr(isHdr); }));
  hasFeedback = presentation_->offered();
  hasFifoProtocol = presentation_->hasFifoProtocol();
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

void WaylandSurface::askWhenShown(const std::shared_ptr<Feedback>& feedback) {
  presentation_->askWhenShown(feedback);
  if (foreign_) mailbox_.wake();
}

void WaylandSurface::askWhenUsed(const std::shared_ptr<Feedback>& feedback) {
  presentation_->askWhenUsed(feedback);
  if (foreign_) mailbox_.wake();
}

// Another toolkit's connection is read only while an answer is due.
bool WaylandSurface::pump() {
  presentation_->dispatch();
  if (presentation_->idle()) {
    mailbox_.sleep(kForever);
    return true;
  }
  if (wayland().wl_display_get_error(display_) != 0) return false;
  return wayland().wl_display_prepare_read_queue(display_, presentation_->queue()) != 0 || readEvents();
}

bool WaylandSurface::readEvents(Nanos until, bool needsRoom) {
  // Only now, when no other thread can read any more into our queue without this one.
  Nanos timeout = presentation_->dispatch();
  if (until != kNoTime)
    timeout = std::clamp<Nanos>(until - now(), 0, timeout == kForever ? INT64_MAX : timeout);
  const bool backlog = wayland().wl_display_flush(display_) < 0 && errno == EAGAIN;
  platform::Socket socket{.handle = wayland().wl_display_get_fd(display_),
                          .wantsToWrite = backlog || needsRoom};
  mailbox_.sleep(timeout, &socket);
  if (socket.readable) return wayland().wl_display_read_events(display_) >= 0;
  wayland().wl_display_cancel_read(display_);
  return true;
}

}  // namespace vkp
