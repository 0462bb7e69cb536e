#include "window/x11/pointer.h"

#include <xcb/xinput.h>

#include <cmath>

namespace vkp {
namespace {

using Kind = Input::Kind;

struct XInput {
  Library library{"libxcb-xinput.so.0", "ERR_VK_UNSUPPORTED", onDebian("libxcb-xinput0")};
  VKP_IMPORT(xcb_input_button_press_axisvalues);
  VKP_IMPORT(xcb_input_button_press_valuator_mask);
  VKP_IMPORT(xcb_input_device_class_next);
  VKP_IMPORT(xcb_input_xi_device_info_classes_iterator);
  VKP_IMPORT(xcb_input_xi_device_info_next);
  VKP_IMPORT(xcb_input_xi_query_device);
  VKP_IMPORT(xcb_input_xi_query_device_infos_iterator);
  VKP_IMPORT(xcb_input_xi_query_device_reply);
  VKP_IMPORT(xcb_input_xi_query_version);
  VKP_IMPORT(xcb_input_xi_query_version_reply);
  VKP_IMPORT(xcb_input_xi_select_events);
};

const XInput& xInput() {
  static const XInput functions;
  return functions;
}

double valueOf(xcb_input_fp3232_t number) { return number.integral + std::ldexp(number.frac, -32); }

template <class Event>
Input fromCore(Kind kind, const Event& event) {
  return Input{kind,
               0,
               false,
               static_cast<double>(event.event_x),
               static_cast<double>(event.event_y),
               event.state & 0xffU}
      .happenedAt(event.time);
}

template <class Event>
Input fromXInput(Kind kind, const Event& event) {
  return Input{
      kind, 0, false, std::ldexp(event.event_x, -16), std::ldexp(event.event_y, -16), event.mods.effective}
      .happenedAt(event.time);
}

}  // namespace

std::string X11Pointer::useXInput() {
  const auto error = attempt([&] {
    const auto extension = x_.extension("XInputExtension");
    const auto version = extension ? x_.await(xInput().xcb_input_xi_query_version_reply,
                                              xInput().xcb_input_xi_query_version(x_.handle, 2, 2))
                                   : nullptr;
    if (!version || version->minor_version < 2)
      throw Error("ERR_VK_UNSUPPORTED", "The X server has no XInput 2.2");
    xInput_ = extension->major_opcode;
    const struct {
      xcb_input_event_mask_t head;
      uint32_t events;
    } mask{{XCB_INPUT_DEVICE_ALL_MASTER, 1},
           XCB_INPUT_XI_EVENT_MASK_BUTTON_PRESS | XCB_INPUT_XI_EVENT_MASK_BUTTON_RELEASE |
               XCB_INPUT_XI_EVENT_MASK_MOTION | XCB_INPUT_XI_EVENT_MASK_ENTER |
               XCB_INPUT_XI_EVENT_MASK_LEAVE | XCB_INPUT_XI_EVENT_MASK_DEVICE_CHANGED |
               XCB_INPUT_XI_EVENT_MASK_TOUCH_BEGIN | XCB_INPUT_XI_EVENT_MASK_TOUCH_UPDATE |
               XCB_INPUT_XI_EVENT_MASK_TOUCH_END};
    xInput().xcb_input_xi_select_events(x_.handle, id_, 1, &mask.head);
    findScrollers();
  });
  return error ? error->what() : "";
}

// A scroller's value is a running total, which goes on while the pointer is over other windows.
void X11Pointer::findScrollers() {
  scrollers_.clear();
  const auto reply = x_.await(xInput().xcb_input_xi_query_device_reply,
                              xInput().xcb_input_xi_query_device(x_.handle, XCB_INPUT_DEVICE_ALL));
  if (!reply) return;
  for (auto device = xInput().xcb_input_xi_query_device_infos_iterator(reply.get()); device.rem > 0;
       xInput().xcb_input_xi_device_info_next(&device)) {
    std::map<int, double> values;
    for (auto each = xInput().xcb_input_xi_device_info_classes_iterator(device.data); each.rem > 0;
         xInput().xcb_input_device_class_next(&each)) {
      if (each.data->type == XCB_INPUT_DEVICE_CLASS_TYPE_VALUATOR) {
        const auto& valuator = *reinterpret_cast<const xcb_input_valuator_class_t*>(each.data);
        values[valuator.number] = valueOf(valuator.value);
      } else if (each.data->type == XCB_INPUT_DEVICE_CLASS_TYPE_SCROLL) {
        const auto& scroll = *reinterpret_cast<const xcb_input_scroll_class_t*>(each.data);
        Scroller scroller{scroll.scroll_type == XCB_INPUT_SCROLL_TYPE_HORIZONTAL, valueOf(scroll.increment)};
        if (values.contains(scroll.number)) scroller.last = values[scroll.number];
        if (scroller.step != 0) scrollers_[{device.data->deviceid, scroll.number}] = scroller;
      }
    }
  }
}

void X11Pointer::handle(const xcb_generic_event_t& event) {
  const uint8_t type = typeOf(event);
  const auto& core = reinterpret_cast<const xcb_button_press_event_t&>(event);
  if (type == XCB_MOTION_NOTIFY) {
    onMove(fromCore(Kind::Move, core), event.full_sequence);
  } else if (type == XCB_BUTTON_PRESS || type == XCB_BUTTON_RELEASE) {
    Input input = fromCore(Kind::Button, core);
    input.down = type == XCB_BUTTON_PRESS;
    onButton(input, core.detail);
  } else if (type == XCB_ENTER_NOTIFY || type == XCB_LEAVE_NOTIFY) {
    const auto& crossing = reinterpret_cast<const xcb_enter_notify_event_t&>(event);
    onCrossing(fromCore(type == XCB_ENTER_NOTIFY ? Kind::Enter : Kind::Leave, crossing), crossing.mode);
  } else if (type == XCB_GE_GENERIC) {
    const auto& extended = reinterpret_cast<const xcb_input_button_press_event_t&>(event);
    if (extended.extension == xInput_) handleXInput(extended.event_type, extended);
  }
}

// Only the head of `event` is valid for every type.
void X11Pointer::handleXInput(uint16_t type, const xcb_input_button_press_event_t& event) {
  if (type == XCB_INPUT_DEVICE_CHANGED || type == XCB_INPUT_ENTER) findScrollers();
  if (type == XCB_INPUT_DEVICE_CHANGED) return;
  if (type == XCB_INPUT_ENTER || type == XCB_INPUT_LEAVE) {
    const auto& crossing = reinterpret_cast<const xcb_input_enter_event_t&>(event);
    onCrossing(fromXInput(type == XCB_INPUT_ENTER ? Kind::Enter : Kind::Leave, crossing), crossing.mode);
    return;
  }
  Input input = fromXInput(Kind::Move, event);
  if (type >= XCB_INPUT_TOUCH_BEGIN) {
    input.kind = type == XCB_INPUT_TOUCH_UPDATE ? Kind::TouchMove : Kind::Touch;
    input.code = static_cast<int>(event.detail);
    input.down = type != XCB_INPUT_TOUCH_END;
    window_.input.push(input);
  } else if (type == XCB_INPUT_MOTION) {
    onMove(input, event.full_sequence);
    scroll(event, input);
  } else if ((event.flags & XCB_INPUT_POINTER_EVENT_FLAGS_POINTER_EMULATED) == 0) {
    input.kind = Kind::Button;
    input.down = type == XCB_INPUT_BUTTON_PRESS;
    onButton(input, event.detail);
  }
}

void X11Pointer::scroll(const xcb_input_button_press_event_t& event, Input input) {
  const uint32_t* mask = xInput().xcb_input_button_press_valuator_mask(&event);
  const xcb_input_fp3232_t* values = xInput().xcb_input_button_press_axisvalues(&event);
  input.kind = Kind::Wheel;
  input.x = input.y = 0;
  for (int valuator = 0; valuator < event.valuators_len * 32; valuator++) {
    if ((mask[valuator / 32] >> (valuator % 32) & 1) == 0) continue;
    const double value = valueOf(*values++);
    const auto found = scrollers_.find({event.sourceid, valuator});
    if (found == scrollers_.end()) continue;
    auto& [horizontal, step, last] = found->second;
    (horizontal ? input.x : input.y) += (value - last.value_or(value)) / step * kWheelStep;
    last = value;
  }
  // An emulated motion stands for a wheel's button, which comes too.
  const bool emulated = (event.flags & XCB_INPUT_POINTER_EVENT_FLAGS_POINTER_EMULATED) != 0;
  if (!emulated && (input.x != 0 || input.y != 0)) window_.input.push(input);
}

void X11Pointer::onMove(Input input, uint32_t sequence) {
  if (!grabbed_) {
    window_.input.push(input);
    return;
  }
  const auto centreX = static_cast<int16_t>(window_.state().width / 2);
  const auto centreY = static_cast<int16_t>(window_.state().height / 2);
  if (warp_ && static_cast<int32_t>(sequence - *warp_) >= 0) {
    warp_.reset();
    last_ = {centreX, centreY};
  }
  const auto [lastX, lastY] =
      std::exchange(last_, {{input.x, input.y}}).value_or(std::pair{input.x, input.y});
  if (!warp_ && (input.x != centreX || input.y != centreY))
    warp_ = xcb().xcb_warp_pointer(x_.handle, XCB_NONE, id_, 0, 0, 0, 0, centreX, centreY).sequence;
  input.kind = Kind::Nudge;
  input.x -= lastX;
  input.y -= lastY;
  if (input.x != 0 || input.y != 0) window_.input.push(input);
}

// X11's buttons are left, middle, right, the wheel's up, down, left and right, and then back and forward.
void X11Pointer::onButton(Input input, uint32_t button) {
  if (button == 0 || button > 9) return;
  if (button >= 4 && button <= 7) {
    const double step = button % 2 == 0 ? -kWheelStep : kWheelStep;
    input.kind = Kind::Wheel;
    input.x = button >= 6 ? step : 0;
    input.y = button >= 6 ? 0 : step;
    if (input.down) window_.input.push(input);
    return;
  }
  input.code = static_cast<int>(button <= 3 ? button - 1 : button - 5);
  heldButtons_ = input.down ? heldButtons_ | 1U << button : heldButtons_ & ~(1U << button);
  window_.input.push(input);
}

// A window manager grabs each click for a moment. A drag leaves only when it ends, as on Wayland.
void X11Pointer::onCrossing(const Input& input, uint8_t mode) {
  if (mode == XCB_NOTIFY_MODE_UNGRAB) heldButtons_ = 0;
  const bool passing =
      mode == XCB_NOTIFY_MODE_GRAB || mode == XCB_INPUT_NOTIFY_MODE_PASSIVE_GRAB || heldButtons_ != 0;
  if (input.kind == Kind::Enter || !passing) window_.input.push(input);
}

bool X11Pointer::grab(xcb_cursor_t cursor) {
  const auto reply = x_.await(xcb().xcb_grab_pointer_reply,
                              xcb().xcb_grab_pointer(x_.handle, 0, id_, kEvents, XCB_GRAB_MODE_ASYNC,
                                                     XCB_GRAB_MODE_ASYNC, id_, cursor, XCB_CURRENT_TIME));
  grabbed_ = reply && reply->status == XCB_GRAB_STATUS_SUCCESS;
  last_.reset();
  if (grabbed_) {
    const WindowState& size = window_.state();
    warp_ = xcb()
                .xcb_warp_pointer(x_.handle, XCB_NONE, id_, 0, 0, 0, 0, size.width / 2, size.height / 2)
                .sequence;
  }
  return grabbed_;
}

void X11Pointer::ungrab() {
  if (std::exchange(grabbed_, false)) xcb().xcb_ungrab_pointer(x_.handle, XCB_CURRENT_TIME);
}

}  // namespace vkp
