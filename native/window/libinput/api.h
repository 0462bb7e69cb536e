// libinput and libudev, loaded at run time.
#pragma once

#include <libinput.h>

#include "core/library.h"

namespace vkp {

struct Udev {
  Library library{"libudev.so.1", "ERR_VK_UNSUPPORTED", onDebian("libudev1 udev")};
  VKP_IMPORT(udev_new);
  VKP_IMPORT(udev_unref);
};

struct Libinput {
  Library library{"libinput.so.10", "ERR_VK_UNSUPPORTED", onDebian("libinput10")};
  VKP_IMPORT(libinput_device_get_output_name);
  VKP_IMPORT(libinput_dispatch);
  VKP_IMPORT(libinput_event_destroy);
  VKP_IMPORT(libinput_event_get_device);
  VKP_IMPORT(libinput_event_get_keyboard_event);
  VKP_IMPORT(libinput_event_get_pointer_event);
  VKP_IMPORT(libinput_event_get_touch_event);
  VKP_IMPORT(libinput_event_get_type);
  VKP_IMPORT(libinput_event_keyboard_get_key);
  VKP_IMPORT(libinput_event_keyboard_get_key_state);
  VKP_IMPORT(libinput_event_keyboard_get_seat_key_count);
  VKP_IMPORT(libinput_event_keyboard_get_time_usec);
  VKP_IMPORT(libinput_event_pointer_get_absolute_x_transformed);
  VKP_IMPORT(libinput_event_pointer_get_absolute_y_transformed);
  VKP_IMPORT(libinput_event_pointer_get_button);
  VKP_IMPORT(libinput_event_pointer_get_dx);
  VKP_IMPORT(libinput_event_pointer_get_dy);
  VKP_IMPORT(libinput_event_pointer_get_scroll_value);
  VKP_IMPORT(libinput_event_pointer_get_scroll_value_v120);
  VKP_IMPORT(libinput_event_pointer_get_seat_button_count);
  VKP_IMPORT(libinput_event_pointer_get_time_usec);
  VKP_IMPORT(libinput_event_pointer_has_axis);
  VKP_IMPORT(libinput_event_touch_get_seat_slot);
  VKP_IMPORT(libinput_event_touch_get_time_usec);
  VKP_IMPORT(libinput_event_touch_get_x_transformed);
  VKP_IMPORT(libinput_event_touch_get_y_transformed);
  VKP_IMPORT(libinput_get_event);
  VKP_IMPORT(libinput_get_fd);
  VKP_IMPORT(libinput_log_set_handler);
  VKP_IMPORT(libinput_udev_assign_seat);
  VKP_IMPORT(libinput_udev_create_context);
  VKP_IMPORT(libinput_unref);
};

}  // namespace vkp
