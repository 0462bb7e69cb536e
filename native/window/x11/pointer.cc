#include "window/x11/pointer.h"

namespace vkp {
namespace {

using Kind = Input::Kind;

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
    xInput().select(x_, id_,
                    XCB_INPUT_XI_EVENT_MASK_BUTTON_PRESS | XCB_INPUT_XI_EVENT_MASK_BUTTON_RELEASE |
                        XCB_INPUT_XI_EVENT_MASK_MOTION | XCB_INPUT_XI_EVENT_MASK_ENTER |
                        XCB_INPUT_XI_EVENT_MASK_LEAVE | XCB_INPUT_XI_EVENT_MASK_DEVICE_CHANGED |
                        XCB_INPUT_XI_EVENT_MASK_TOUCH_BEGIN | XCB_INPUT_XI_EVENT_MASK_TOUCH_UPDATE |
                        XCB_INPUT_XI_EVENT_MASK_TOUCH_END);
    findScrollers();
  });
  return error ? error->what() : "";
}

// A scroller's value is a running total, which goes on while the pointer is over other windows.
void X11Pointer::findScrollers() {
  scrollers_.clear();
  std::map<std::pair<int, int>, double> values;
  xInput().eachClass(x_, XCB_INPUT_DEVICE_ALL, [&](int device, const xcb_input_device_class_t& each) {
    if (each.type == XCB_INPUT_DEVICE_CLASS_TYPE_VALUATOR) {
      const auto& valuator = reinterpret_cast<const xcb_input_valuator_class_t&>(each);
      values[{device, valuator.number}] = valueOf(valuator.value);
    } else if (each.type == XCB_INPUT_DEVICE_CLASS_TYPE_SCROLL) {
      const auto& scroll = reinterpret_cast<const xcb_input_scroll_class_t&>(each);
      const std::pair<int, int> key{device, scroll.number};
      Scroller scroller{scroll.scroll_type == XCB_INPUT_SCROLL_TYPE_HORIZONTAL, valueOf(scroll.increment)};
      if (values.contains(key)) scroller.last = values[key];
      if (scroller.step != 0) scrollers_[key] = scroller;
    }
  });
}

void X11Pointer::handle(const xcb_generic_event_t& event) {
  const uint8_t type = typeOf(event);
  const auto& core = reinterpret_cast<const xcb_button_press_event_t&>(event);
  if (type == XCB_MOTION_NOTIFY) {
    onMove(fromCore(Kind::Move, core), {static_cast<double>(core.root_x), static_cast<double>(core.root_y)},
           event.full_sequence);
  } else if (type == XCB_BUTTON_PRESS || type == XCB_BUTTON_RELEASE) {
    Input input = fromCore(Kind::Button, core);
    input.down = type == XCB_BUTTON_PRESS;
    onButton(input, core.detail, event.full_sequence);
  } else if (type == XCB_ENTER_NOTIFY || type == XCB_LEAVE_NOTIFY) {
    const auto& crossing = reinterpret_cast<const xcb_enter_notify_event_t&>(event);
    onCrossing(fromCore(type == XCB_ENTER_NOTIFY ? Kind::Enter : Kind::Leave, crossing), crossing.mode,
               event.full_sequence);
  } else if (type == XCB_GE_GENERIC) {
    const auto& extended = reinterpret_cast<const xcb_input_button_press_event_t&>(event);
    if (extended.extension == xInput_) handleXInput(extended.event_type, extended);
  }
}

// Only the head of `event` is valid for every type.
void X11Pointer::handleXInput(uint16_t type, const xcb_input_button_press_event_t& event) {
  if (type == XCB_INPUT_DEVICE_CHANGED || type == XCB_INPUT_ENTER) findScrollers();
  if (type == XCB_INPUT_RAW_MOTION)
    lock_.onRawMotion(reinterpret_cast<const xcb_input_raw_motion_event_t&>(event));
  if (type == XCB_INPUT_DEVICE_CHANGED || type == XCB_INPUT_RAW_MOTION) return;
  if (type == XCB_INPUT_ENTER || type == XCB_INPUT_LEAVE) {
    const auto& crossing = reinterpret_cast<const xcb_input_enter_event_t&>(event);
    onCrossing(fromXInput(type == XCB_INPUT_ENTER ? Kind::Enter : Kind::Leave, crossing), crossing.mode,
               event.full_sequence);
    return;
  }
  Input input = fromXInput(Kind::Move, event);
  if (type >= XCB_INPUT_TOUCH_BEGIN) {
    input.kind = type == XCB_INPUT_TOUCH_UPDATE ? Kind::TouchMove : Kind::Touch;
    input.code = static_cast<int>(event.detail);
    input.down = type != XCB_INPUT_TOUCH_END;
    window_.input.push(input);
  } else if (type == XCB_INPUT_MOTION) {
    onMove(input, {std::ldexp(event.root_x, -16), std::ldexp(event.root_y, -16)}, event.full_sequence);
    scroll(event, input);
  } else if ((event.flags & XCB_INPUT_POINTER_EVENT_FLAGS_POINTER_EMULATED) == 0) {
    input.kind = Kind::Button;
    input.down = type == XCB_INPUT_BUTTON_PRESS;
    if (input.down) pressedOn_ = event.deviceid;
    onButton(input, event.detail, event.full_sequence);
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

void X11Pointer::onMove(const Input& input, X11Lock::Point onScreen, uint32_t sequence) {
  if (lock_.covers(sequence)) {
    lock_.onMove(input, onScreen, sequence);
  } else {
    window_.input.push(input);
  }
}

// X11's buttons are left, middle, right, the wheel's up, down, left and right, and then back and forward.
void X11Pointer::onButton(Input input, uint32_t button, uint32_t sequence) {
  lock_.endMotion();
  if (button == 0 || button > 9) return;
  // The pointer may have been here since before anybody listened.
  if (Input move = input; input.down && !lock_.covers(sequence)) {
    move.kind = Kind::Move;
    window_.input.push(move);
  }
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
void X11Pointer::onCrossing(const Input& input, uint8_t mode, uint32_t sequence) {
  if (input.kind == Kind::Leave && lock_.covers(sequence)) return;
  if (mode == XCB_NOTIFY_MODE_UNGRAB) heldButtons_ = 0;
  const bool passing =
      mode == XCB_NOTIFY_MODE_GRAB || mode == XCB_INPUT_NOTIFY_MODE_PASSIVE_GRAB || heldButtons_ != 0;
  if (input.kind == Kind::Enter || !passing) window_.input.push(input);
}

bool X11Pointer::grab() {
  // A button that is down has grabbed the pointer for us through XInput, and a core grab cannot replace that.
  if (pressedOn_ != 0) xInput().xcb_input_xi_ungrab_device(x_.handle, XCB_CURRENT_TIME, pressedOn_);
  return lock_.take(kEvents, xInput_ != 0);
}

void X11Pointer::ungrab() {
  if (!lock_.held()) return;
  lock_.release();
  // Their totals have gone on meanwhile.
  if (xInput_ != 0) findScrollers();
}

}  // namespace vkp
