#include "wayland_toolkit.h"

#include <string.h>
#include <wayland-client-core.h>

#include "wayland-protocols.h"

static struct wl_display* display;
static struct wl_registry* registry;
static struct wl_compositor* compositor;
static struct xdg_wm_base* shell;
static struct wl_surface* surface;
static struct xdg_surface* role;
static struct xdg_toplevel* toplevel;

// NOLINTBEGIN(misc-unused-parameters): listeners must take them.
static void onGlobal(void* data, struct wl_registry* from, uint32_t name, const char* interface,
                     uint32_t version) {
  if (strcmp(interface, "wl_compositor") == 0)
    compositor = wl_registry_bind(from, name, &wl_compositor_interface, 4);
  if (strcmp(interface, "xdg_wm_base") == 0) shell = wl_registry_bind(from, name, &xdg_wm_base_interface, 1);
}

static void onConfigure(void* data, struct xdg_surface* from, uint32_t serial) {
  xdg_surface_ack_configure(from, serial);
}
// NOLINTEND(misc-unused-parameters)

void* toolkitConnect(const char* name) {
  static const struct wl_registry_listener listener = {.global = onGlobal};
  display = wl_display_connect(name);
  registry = wl_display_get_registry(display);
  wl_registry_add_listener(registry, &listener, NULL);
  wl_display_roundtrip(display);
  return display;
}

void* toolkitOpenWindow(void) {
  static const struct xdg_surface_listener listener = {.configure = onConfigure};
  surface = wl_compositor_create_surface(compositor);
  role = xdg_wm_base_get_xdg_surface(shell, surface);
  xdg_surface_add_listener(role, &listener, NULL);
  toplevel = xdg_surface_get_toplevel(role);
  wl_surface_commit(surface);
  wl_display_roundtrip(display);
  return surface;
}

int toolkitClose(void) {
  xdg_toplevel_destroy(toplevel);
  xdg_surface_destroy(role);
  wl_surface_destroy(surface);
  xdg_wm_base_destroy(shell);
  wl_compositor_destroy(compositor);
  wl_registry_destroy(registry);
  const int healthy = wl_display_roundtrip(display) >= 0;
  wl_display_disconnect(display);
  return healthy;
}
