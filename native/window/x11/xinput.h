// libxcb-xinput, loaded at run time.
#pragma once

#include <xcb/xinput.h>

#include <cmath>

#include "window/x11/connection.h"

namespace vkp {

struct XInput {
  Library library{"libxcb-xinput.so.0", "ERR_VK_UNSUPPORTED", onDebian("libxcb-xinput0")};
  VKP_IMPORT(xcb_input_button_press_axisvalues);
  VKP_IMPORT(xcb_input_button_press_valuator_mask);
  VKP_IMPORT(xcb_input_device_class_next);
  VKP_IMPORT(xcb_input_raw_button_press_axisvalues);
  VKP_IMPORT(xcb_input_raw_button_press_axisvalues_raw);
  VKP_IMPORT(xcb_input_raw_button_press_valuator_mask);
  VKP_IMPORT(xcb_input_xi_device_info_classes_iterator);
  VKP_IMPORT(xcb_input_xi_device_info_next);
  VKP_IMPORT(xcb_input_xi_query_device);
  VKP_IMPORT(xcb_input_xi_query_device_infos_iterator);
  VKP_IMPORT(xcb_input_xi_query_device_reply);
  VKP_IMPORT(xcb_input_xi_query_version);
  VKP_IMPORT(xcb_input_xi_query_version_reply);
  VKP_IMPORT(xcb_input_xi_select_events);
  VKP_IMPORT(xcb_input_xi_ungrab_device);

  // Of all master devices.
  void select(const X11Connection& x, xcb_window_t window, uint32_t events) const {
    const struct {
      xcb_input_event_mask_t head;
      uint32_t events;
    } mask{{XCB_INPUT_DEVICE_ALL_MASTER, 1}, events};
    xcb_input_xi_select_events(x.handle, window, 1, &mask.head);
  }

  // Calls `visit` with the id of a device, and each of its classes in turn.
  template <class Visit>
  void eachClass(const X11Connection& x, uint16_t which, Visit visit) const {
    const auto reply = x.await(xcb_input_xi_query_device_reply, xcb_input_xi_query_device(x.handle, which));
    if (!reply) return;
    for (auto device = xcb_input_xi_query_device_infos_iterator(reply.get()); device.rem > 0;
         xcb_input_xi_device_info_next(&device)) {
      for (auto each = xcb_input_xi_device_info_classes_iterator(device.data); each.rem > 0;
           xcb_input_device_class_next(&each))
        visit(device.data->deviceid, *each.data);
    }
  }
};

// Loads the library the first time, or throws ERR_VK_UNSUPPORTED.
inline const XInput& xInput() {
  static const XInput functions;
  return functions;
}

inline double valueOf(xcb_input_fp3232_t number) { return number.integral + std::ldexp(number.frac, -32); }

}  // namespace vkp
