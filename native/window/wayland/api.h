// libwayland-client, loaded at run time, and the generated protocol code bound to it.
#pragma once

#include <wayland-client-core.h>

#include <algorithm>
#include <memory>
#include <string_view>

#include "core/clock.h"
#include "core/library.h"

namespace vkp {

struct Wayland {
  Library library{"libwayland-client.so.0", "ERR_VK_NO_DISPLAY", onDebian("libwayland-client0")};
  VKP_IMPORT(wl_display_cancel_read);
  VKP_IMPORT(wl_display_connect);
  VKP_IMPORT(wl_display_create_queue);
  VKP_IMPORT(wl_display_disconnect);
  VKP_IMPORT(wl_display_dispatch_pending);
  VKP_IMPORT(wl_display_dispatch_queue_pending);
  VKP_IMPORT(wl_display_flush);
  VKP_IMPORT(wl_display_get_error);
  VKP_IMPORT(wl_display_get_fd);
  VKP_IMPORT(wl_display_prepare_read);
  VKP_IMPORT(wl_display_prepare_read_queue);
  VKP_IMPORT(wl_display_read_events);
  VKP_IMPORT(wl_display_roundtrip);
  VKP_IMPORT(wl_display_roundtrip_queue);
  VKP_IMPORT(wl_event_queue_destroy);
  VKP_IMPORT(wl_proxy_add_listener);
  VKP_IMPORT(wl_proxy_create_wrapper);
  VKP_IMPORT(wl_proxy_destroy);
  VKP_IMPORT(wl_proxy_get_user_data);
  VKP_IMPORT(wl_proxy_get_version);
  VKP_IMPORT(wl_proxy_marshal_flags);
  VKP_IMPORT(wl_proxy_set_queue);
  VKP_IMPORT(wl_proxy_set_user_data);
  VKP_IMPORT(wl_proxy_wrapper_destroy);
};

// Loads the library the first time, or throws ERR_VK_NO_DISPLAY.
inline const Wayland& wayland() {
  static const Wayland functions;
  return functions;
}

}  // namespace vkp

// The generated headers call these by name.
#define wl_proxy_add_listener vkp::wayland().wl_proxy_add_listener
#define wl_proxy_destroy vkp::wayland().wl_proxy_destroy
#define wl_proxy_get_user_data vkp::wayland().wl_proxy_get_user_data
#define wl_proxy_get_version vkp::wayland().wl_proxy_get_version
#define wl_proxy_marshal_flags vkp::wayland().wl_proxy_marshal_flags
#define wl_proxy_set_user_data vkp::wayland().wl_proxy_set_user_data

#include <wayland-protocols.h>

namespace vkp {

// Owns a protocol object, with the function that destroys it.
template <class Object>
using Proxy = std::unique_ptr<Object, void (*)(Object*)>;

struct Global {
  // Binds it, if it is of the interface that is wanted.
  template <class Object>
  bool bindTo(Proxy<Object>& proxy, const wl_interface& wanted, uint32_t newest) const {
    if (proxy || interface != wanted.name) return false;
    proxy.reset(static_cast<Object*>(wl_registry_bind(registry, name, &wanted, std::min(version, newest))));
    return true;
  }

  wl_registry* registry;
  uint32_t name;
  std::string_view interface;
  uint32_t version;
};

// Stands in for an event that needs no handling; libwayland aborts on a null handler.
constexpr auto kIgnore = [](auto...) {};

}  // namespace vkp
