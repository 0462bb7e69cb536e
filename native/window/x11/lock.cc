#include "window/x11/lock.h"

namespace vkp {
namespace {

bool notBefore(uint32_t sequence, uint32_t other) { return static_cast<int32_t>(sequence - other) >= 0; }

}  // namespace

bool X11Lock::take(uint32_t events, bool raw) {
  const auto was = x_.await(xcb().xcb_query_pointer_reply, xcb().xcb_query_pointer(x_.handle, id_));
  const xcb_cursor_t none = makeX11Cursor(x_, {});
  const auto grab = xcb().xcb_grab_pointer(x_.handle, 0, id_, events, XCB_GRAB_MODE_ASYNC,
                                           XCB_GRAB_MODE_ASYNC, id_, none, XCB_CURRENT_TIME);
  xcb().xcb_free_cursor(x_.handle, none);
  raw_ = raw;
  if (raw) xInput().select(x_, x_.screen->root, XCB_INPUT_XI_EVENT_MASK_RAW_MOTION);
  const auto reply = x_.await(xcb().xcb_grab_pointer_reply, grab);
  if (!was || !reply || reply->status != XCB_GRAB_STATUS_SUCCESS) {
    if (raw) xInput().select(x_, x_.screen->root, 0);
    return false;
  }
  held_ = true;
  from_ = grab.sequence;
  origin_ = {was->win_x, was->win_y};
  axes_.clear();
  at_ = aimedAt_ = {static_cast<double>(was->root_x), static_cast<double>(was->root_y)};
  if (raw) return true;
  // The middle of what is on the screen, since the pointer cannot be put anywhere else.
  const auto middle = [](int corner, int length, int screen) {
    return (std::max(0, -corner) + std::min(length, screen - corner)) / 2;
  };
  home_ = {middle(was->root_x - was->win_x, window_.state().width, x_.screen->width_in_pixels),
           middle(was->root_y - was->win_y, window_.state().height, x_.screen->height_in_pixels)};
  last_.reset();
  warp_ = warp(home_);
  return true;
}

void X11Lock::release() {
  if (!std::exchange(held_, false)) return;
  if (raw_) xInput().select(x_, x_.screen->root, 0);
  warp(origin_);
  until_ = xcb().xcb_ungrab_pointer(x_.handle, XCB_CURRENT_TIME).sequence;
}

bool X11Lock::covers(uint32_t sequence) const {
  return (held_ || (until_ && !notBefore(sequence, *until_))) && notBefore(sequence, from_);
}

uint32_t X11Lock::warp(std::pair<int, int> to) const {
  return xcb()
      .xcb_warp_pointer(x_.handle, XCB_NONE, id_, 0, 0, 0, 0, static_cast<int16_t>(to.first),
                        static_cast<int16_t>(to.second))
      .sequence;
}

std::array<X11Lock::Axis, 2>& X11Lock::axesOf(uint16_t device) {
  const auto [found, isNew] = axes_.try_emplace(device);
  std::array<Axis, 2>& axes = found->second;
  if (!isNew) return axes;
  xInput().eachClass(x_, device, [&](int, const xcb_input_device_class_t& each) {
    const auto& valuator = reinterpret_cast<const xcb_input_valuator_class_t&>(each);
    if (each.type != XCB_INPUT_DEVICE_CLASS_TYPE_VALUATOR || valuator.number > 1 ||
        valuator.mode != XCB_INPUT_VALUATOR_MODE_ABSOLUTE)
      return;
    const double range = valueOf(valuator.max) - valueOf(valuator.min);
    const int pixels = valuator.number == 0 ? x_.screen->width_in_pixels : x_.screen->height_in_pixels;
    axes.at(valuator.number).pixelsPerUnit = range > 0 ? pixels / range : 1;
  });
  return axes;
}

void X11Lock::onRawMotion(const xcb_input_raw_motion_event_t& event) {
  endMotion();
  if (!covers(event.full_sequence) || event.valuators_len == 0) return;
  const uint32_t mask = *xInput().xcb_input_raw_button_press_valuator_mask(&event);
  const xcb_input_fp3232_t* values = xInput().xcb_input_raw_button_press_axisvalues_raw(&event);
  const xcb_input_fp3232_t* accelerated = xInput().xcb_input_raw_button_press_axisvalues(&event);
  RawMotion motion{event.sourceid, event.time};
  bool mayBePlace = (mask & 3) == 3;
  for (size_t i = 0; i < motion.values.size(); i++) {
    if ((mask >> i & 1) == 0) continue;
    const double value = valueOf(*values++);
    auto& [pixelsPerUnit, last] = axesOf(event.sourceid).at(i);
    motion.values.at(i) =
        pixelsPerUnit == 0 ? value : (value - std::exchange(last, value).value_or(value)) * pixelsPerUnit;
    // A place is never accelerated.
    mayBePlace = value == valueOf(*accelerated++) && mayBePlace && pixelsPerUnit == 0 && value >= 0;
  }
  if (mayBePlace) {
    undecided_ = motion;
  } else {
    sendingPlaces_.erase(motion.device);
    nudge(motion.values, motion.time);
  }
}

// At the window's edge both readings may fit, and the device is then taken to go on as before.
void X11Lock::decide(const RawMotion& motion, Point corner, Point now) {
  const auto leadsHere = [&](Point aim) {
    const auto fits = [&](size_t axis, int length, int screen) {
      const double first = std::max(corner.at(axis), 0.0);
      const double last = std::max(std::min<double>(corner.at(axis) + length, screen) - 1, first);
      return std::abs(std::clamp(aim.at(axis), first, last) - now.at(axis)) <= 1;
    };
    return fits(0, window_.state().width, x_.screen->width_in_pixels) &&
           fits(1, window_.state().height, x_.screen->height_in_pixels);
  };
  const auto [x, y] = motion.values;
  if (leadsHere({at_[0] + x, at_[1] + y}) == leadsHere({x, y})) return;
  if (leadsHere({x, y})) {
    sendingPlaces_.insert(motion.device);
  } else {
    sendingPlaces_.erase(motion.device);
  }
}

void X11Lock::endMotion() {
  const auto motion = std::exchange(undecided_, std::nullopt);
  if (!motion) return;
  const auto [x, y] = motion->values;
  if (!sendingPlaces_.contains(motion->device)) return nudge({x, y}, motion->time);
  nudge({x - aimedAt_[0], y - aimedAt_[1]}, motion->time);
  aimedAt_ = {x, y};
}

void X11Lock::nudge(Point by, uint32_t time) {
  if (by[0] != 0 || by[1] != 0)
    window_.input.push(Input{.kind = Input::Kind::Nudge, .x = by[0], .y = by[1]}.happenedAt(time));
}

void X11Lock::onMove(Input move, Point onScreen, uint32_t sequence) {
  if (undecided_) decide(*undecided_, {onScreen[0] - move.x, onScreen[1] - move.y}, onScreen);
  if (!undecided_ || !sendingPlaces_.contains(undecided_->device)) aimedAt_ = onScreen;
  endMotion();
  at_ = onScreen;
  if (raw_ || !held_) return;
  if (warp_ && notBefore(sequence, *warp_)) {
    warp_.reset();
    last_ = home_;
  }
  const auto [lastX, lastY] = std::exchange(last_, {{move.x, move.y}}).value_or(std::pair{move.x, move.y});
  if (!warp_ && (move.x != home_.first || move.y != home_.second)) warp_ = warp(home_);
  move.kind = Input::Kind::Nudge;
  move.x -= lastX;
  move.y -= lastY;
  if (move.x != 0 || move.y != 0) window_.input.push(move);
}

}  // namespace vkp
