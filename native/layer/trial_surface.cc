#include "layer/trial_surface.h"

#include <vulkan/vulkan_wayland.h>
#include <vulkan/vulkan_xcb.h>

#include "window/socket.h"

namespace vkp::layer {
namespace {

std::string variable(const char* name) {
  const char* value = secure_getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

TrialSurface::TrialSurface(const NextInstance& instance) : instance_(instance) {
  // WAYLAND_SOCKET is good for one connection, which is the program's.
  if (instance.hasWayland && !variable("WAYLAND_DISPLAY").empty() && variable("WAYLAND_SOCKET").empty())
    attempt([&] { tryWayland(); });
  // Another machine's X server may take minutes to refuse.
  if (handle == VK_NULL_HANDLE && instance.hasX11 && variable("DISPLAY").starts_with(":"))
    attempt([&] { tryX11(); });
}

TrialSurface::~TrialSurface() {
  if (handle != VK_NULL_HANDLE) instance_.vk.DestroySurfaceKHR(instance_.handle, handle, nullptr);
}

void TrialSurface::tryWayland() {
  static constexpr wl_registry_listener kGlobals{
      [](void* data, wl_registry* registry, uint32_t name, const char* interface, uint32_t version) {
        Global{registry, name, interface, version}.bindTo(static_cast<TrialSurface*>(data)->compositor_,
                                                          wl_compositor_interface, 4);
      },
      kIgnore};
  display_ = {wayland().wl_display_connect(nullptr), wayland().wl_display_disconnect};
  if (!display_) return;
  const Proxy<wl_registry> registry(wl_display_get_registry(display_.get()), wl_registry_destroy);
  wl_registry_add_listener(registry.get(), &kGlobals, this);
  // The program may itself be that compositor, and not be serving yet.
  wayland().wl_display_flush(display_.get());
  if (!awaitInput(wayland().wl_display_get_fd(display_.get()), 2 * kSecond)) return;
  wayland().wl_display_roundtrip(display_.get());
  if (!compositor_) return;
  surface_.reset(wl_compositor_create_surface(compositor_.get()));
  const VkWaylandSurfaceCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
                                           .display = display_.get(),
                                           .surface = surface_.get()};
  const auto create = instance_.surfaceMakers.at("vkCreateWaylandSurfaceKHR");
  if (create != nullptr)
    reinterpret_cast<PFN_vkCreateWaylandSurfaceKHR>(create)(instance_.handle, &info, nullptr, &handle);
}

void TrialSurface::tryX11() {
  // Kept for good, since a server resets when its last client goes, which would turn the program away.
  static const X11Connection& x = *new X11Connection(variable("DISPLAY"));
  const VkXcbSurfaceCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                       .connection = x.handle,
                                       .window = xcb().xcb_generate_id(x.handle)};
  constexpr int kSide = 64;
  xcb().xcb_create_window(x.handle, XCB_COPY_FROM_PARENT, info.window, x.screen->root, 0, 0, kSide, kSide, 0,
                          XCB_WINDOW_CLASS_INPUT_OUTPUT, XCB_COPY_FROM_PARENT, 0, nullptr);
  const auto create = instance_.surfaceMakers.at("vkCreateXcbSurfaceKHR");
  if (create != nullptr)
    reinterpret_cast<PFN_vkCreateXcbSurfaceKHR>(create)(instance_.handle, &info, nullptr, &handle);
}

}  // namespace vkp::layer
