#include <xcb/randr.h>

#include <span>

#include "window/x11/connection.h"

namespace vkp {
namespace {

struct Randr {
  Library library{"libxcb-randr.so.0", "ERR_VK_NO_DISPLAY", onDebian("libxcb-randr0")};
  VKP_IMPORT(xcb_get_atom_name);
  VKP_IMPORT(xcb_get_atom_name_name);
  VKP_IMPORT(xcb_get_atom_name_reply);
  VKP_IMPORT(xcb_randr_get_crtc_info);
  VKP_IMPORT(xcb_randr_get_crtc_info_reply);
  VKP_IMPORT(xcb_randr_get_monitors);
  VKP_IMPORT(xcb_randr_get_monitors_monitors_iterator);
  VKP_IMPORT(xcb_randr_get_monitors_reply);
  VKP_IMPORT(xcb_randr_get_output_info);
  VKP_IMPORT(xcb_randr_get_output_info_reply);
  VKP_IMPORT(xcb_randr_get_screen_resources_current);
  VKP_IMPORT(xcb_randr_get_screen_resources_current_modes);
  VKP_IMPORT(xcb_randr_get_screen_resources_current_reply);
  VKP_IMPORT(xcb_randr_monitor_info_next);
  VKP_IMPORT(xcb_randr_monitor_info_outputs);
};

double refreshHzOf(const X11Connection& x, const Randr& randr, const xcb_randr_monitor_info_t& monitor) {
  const auto screen = x.await(randr.xcb_randr_get_screen_resources_current_reply,
                              randr.xcb_randr_get_screen_resources_current(x.handle, x.screen->root));
  if (!screen || monitor.nOutput == 0) return 0;
  const auto output =
      x.await(randr.xcb_randr_get_output_info_reply,
              randr.xcb_randr_get_output_info(x.handle, *randr.xcb_randr_monitor_info_outputs(&monitor),
                                              screen->config_timestamp));
  if (!output || output->crtc == XCB_NONE) return 0;
  const auto crtc = x.await(randr.xcb_randr_get_crtc_info_reply,
                            randr.xcb_randr_get_crtc_info(x.handle, output->crtc, screen->config_timestamp));
  for (const auto& mode :
       std::span(randr.xcb_randr_get_screen_resources_current_modes(screen.get()), screen->num_modes)) {
    double dots = static_cast<double>(mode.htotal) * mode.vtotal;
    if ((mode.mode_flags & XCB_RANDR_MODE_FLAG_DOUBLE_SCAN) != 0) dots *= 2;
    if ((mode.mode_flags & XCB_RANDR_MODE_FLAG_INTERLACE) != 0) dots /= 2;
    if (crtc && mode.id == crtc->mode && dots > 0) return mode.dot_clock / dots;
  }
  return 0;
}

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
                        scale,
                        refreshHzOf(x, randr, *each.data)});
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
