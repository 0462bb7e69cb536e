#include "window/wayland/pointer.h"

#include <linux/input-event-codes.h>

#include <array>

namespace vkp {
namespace {

using Kind = Input::Kind;

// In the order of the DOM's numbers.
constexpr std::array<uint32_t, 5> kButtons{BTN_LEFT, BTN_MIDDLE, BTN_RIGHT, BTN_SIDE, BTN_EXTRA};

WaylandPointer& pointerOf(void* data) { return *static_cast<WaylandPointer*>(data); }

}  // namespace

WaylandPointer::WaylandPointer(wl_seat* seat, const SeatContext& context, std::function<void()> onEnter)
    : context_(context), onEnter_(std::move(onEnter)), proxy_(wl_seat_get_pointer(seat), wl_pointer_release) {
  static constexpr wl_pointer_listener kListener{
      .enter =
          [](void* data, wl_pointer*, uint32_t serial, wl_surface* surface, wl_fixed_t x, wl_fixed_t y) {
            WaylandPointer& pointer = pointerOf(data);
            if (surface != pointer.context_.surface) return;
            pointer.serial_ = serial;
            pointer.x_ = wl_fixed_to_double(x);
            pointer.y_ = wl_fixed_to_double(y);
            pointer.context_.send(pointer.here(Kind::Enter));
            pointer.onEnter_();
          },
      .leave = [](void* data, wl_pointer*, uint32_t, wl_surface*) { pointerOf(data).leave(); },
      .motion =
          [](void* data, wl_pointer*, uint32_t time, wl_fixed_t x, wl_fixed_t y) {
            WaylandPointer& pointer = pointerOf(data);
            if (!pointer.serial_ || pointer.lock_) return;
            pointer.x_ = wl_fixed_to_double(x);
            pointer.y_ = wl_fixed_to_double(y);
            pointer.context_.send(pointer.here(Kind::Move).happenedAt(time));
          },
      .button =
          [](void* data, wl_pointer*, uint32_t, uint32_t time, uint32_t button, uint32_t state) {
            pointerOf(data).onButton(time, button, state == WL_POINTER_BUTTON_STATE_PRESSED);
          },
      .axis =
          [](void* data, wl_pointer*, uint32_t time, uint32_t axis, wl_fixed_t value) {
            pointerOf(data).scroll_[axis & 1].units += wl_fixed_to_double(value);
            pointerOf(data).scrollTime_ = time;
          },
      .frame = [](void* data, wl_pointer*) { pointerOf(data).endFrame(); },
      .axis_source = kIgnore,
      .axis_stop = kIgnore,
      .axis_discrete = [](void* data, wl_pointer*, uint32_t axis,
                          int32_t steps) { pointerOf(data).scroll_[axis & 1].steps += steps; },
      .axis_value120 = [](void* data, wl_pointer*, uint32_t axis,
                          int32_t value) { pointerOf(data).scroll_[axis & 1].steps += value / 120.0; }};
  wl_pointer_add_listener(proxy_.get(), &kListener, this);
}

void WaylandPointer::leave() {
  if (std::exchange(serial_, std::nullopt)) context_.send(here(Kind::Leave));
}

void WaylandPointer::onButton(uint32_t time, uint32_t button, bool down) {
  Input input = here(Kind::Button).happenedAt(time);
  input.code = static_cast<int>(std::find(kButtons.begin(), kButtons.end(), button) - kButtons.begin());
  input.down = down;
  if (serial_ && input.code < static_cast<int>(kButtons.size())) context_.send(input);
}

void WaylandPointer::endFrame() {
  const auto take = [&](Scroll& axis) {
    const auto [units, steps] = std::exchange(axis, {});
    return steps != 0 ? steps * kWheelStep / context_.window.state().scale.value() : units;
  };
  const double x = take(scroll_[1]);
  const double y = take(scroll_[0]);
  if (!serial_ || (x == 0 && y == 0)) return;
  context_.send(Input{.kind = Kind::Wheel, .x = x, .y = y}.happenedAt(scrollTime_));
}

void WaylandPointer::lock(zwp_pointer_constraints_v1* constraints,
                          zwp_relative_pointer_manager_v1* relative) {
  static constexpr zwp_relative_pointer_v1_listener kListener{[](void* data, zwp_relative_pointer_v1*,
                                                                 uint32_t high, uint32_t low, wl_fixed_t x,
                                                                 wl_fixed_t y, auto...) {
    const uint64_t microseconds = uint64_t{high} << 32 | low;
    Input nudge{.kind = Kind::Nudge, .x = wl_fixed_to_double(x), .y = wl_fixed_to_double(y)};
    if (pointerOf(data).serial_)
      pointerOf(data).context_.send(nudge.happenedAt(static_cast<uint32_t>(microseconds / 1000)));
  }};
  if (lock_) return;
  lock_.reset(zwp_pointer_constraints_v1_lock_pointer(constraints, context_.surface, proxy(), nullptr,
                                                      ZWP_POINTER_CONSTRAINTS_V1_LIFETIME_PERSISTENT));
  relative_.reset(zwp_relative_pointer_manager_v1_get_relative_pointer(relative, proxy()));
  zwp_relative_pointer_v1_add_listener(relative_.get(), &kListener, this);
}

void WaylandPointer::unlock() {
  relative_.reset();
  lock_.reset();
}

// TypeScript ignores the ids that it has not seen go down, which are those on libdecor's surfaces.
WaylandTouch::WaylandTouch(wl_seat* seat, const SeatContext& context)
    : context_(context), proxy_(wl_seat_get_touch(seat), wl_touch_release) {
  static constexpr auto kContext = [](void* data) -> const SeatContext& {
    return static_cast<WaylandTouch*>(data)->context_;
  };
  static constexpr wl_touch_listener kListener{
      .down =
          [](void* data, wl_touch*, uint32_t, uint32_t time, wl_surface* surface, int32_t id, wl_fixed_t x,
             wl_fixed_t y) {
            if (surface == kContext(data).surface)
              kContext(data).send(
                  Input{Kind::Touch, id, true, wl_fixed_to_double(x), wl_fixed_to_double(y)}.happenedAt(
                      time));
          },
      .up =
          [](void* data, wl_touch*, uint32_t, uint32_t time, int32_t id) {
            kContext(data).send(Input{Kind::Touch, id}.happenedAt(time));
          },
      .motion =
          [](void* data, wl_touch*, uint32_t time, int32_t id, wl_fixed_t x, wl_fixed_t y) {
            kContext(data).send(
                Input{Kind::TouchMove, id, true, wl_fixed_to_double(x), wl_fixed_to_double(y)}.happenedAt(
                    time));
          },
      .frame = kIgnore,
      .cancel = [](void* data, wl_touch*) { kContext(data).send({Kind::TouchCancel}); },
      .shape = kIgnore,
      .orientation = kIgnore};
  wl_touch_add_listener(proxy_.get(), &kListener, this);
}

}  // namespace vkp
