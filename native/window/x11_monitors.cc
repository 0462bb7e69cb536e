#include <xcb/randr.h>

#include "window/x11_connection.h"

namespace vkp {
namespace {

struct Randr {
  Library library{"libxcb-randr.so.0", "ERR_VK_NO_DISPLAY", "libxcb-randr0"};
  VKP_IMPORT(xcb_get_atom_name);
  VKP_IMPORT(xcb_get_atom_name_name);
  VKP_IMPORT(xcb_get_atom_name_reply);
  VKP_IMPORT(xcb_randr_get_monitors);
  VKP_IMPORT(xcb_randr_get_monitors_monitors_iterator);
  VKP_IMPORT(xcb_randr_get_monitors_reply);
  VKP_IMPORT(xcb_randr_monitor_info_next);
};

void addRandrMonitors(const X11Connection& x, Scale scale, std::vector<Monitor>& monitors) {
  static const Randr randr;
  const auto reply =
      x.await(randr.xcb_randr_get_monitors_reply, randr.xcb_randr_get_monitors(x.handle, x.screen->root, 1));
  if (!reply) return;
  for (auto each = randr.xcb_randr_get_monitors_monitors_iterator(reply.get()); each.rem > 0;
       randr.xcb_randr_monitor_info_next(&each)) {
    const auto name =
        x.await(randr.xcb_get_atom_name_reply, randr.xcb_get_atom_name(x.handle, each.data->name));
    if (!name) continue;
    monitors.push_back({{randr.xcb_get_atom_name_name(name.get()), name->name_len},
                        each.data->x,
                        each.data->y,
                        each.data->width,
                        each.data->height,
                        scale});
  }
}

}  // namespace

std::vector<Monitor> x11Monitors(const X11Connection& connection) {
  const Scale scale = connection.scale();
  std::vector<Monitor> monitors;
  // A request of an extension that the server lacks would end the connection.
  if (connection.hasExtension("RANDR")) attempt([&] { addRandrMonitors(connection, scale, monitors); });
  if (monitors.empty())
    monitors.push_back(
        {"screen", 0, 0, connection.screen->width_in_pixels, connection.screen->height_in_pixels, scale});
  return monitors;
}

}  // namespace vkp
