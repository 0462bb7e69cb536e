#include "window/wayland/pointer.h"

#include <array>

#include "window/buttons.h"

namespace vkp {
namespace {

using Kind = Input::Kind;

WaylandPointer& pointerOf(void* data) { return *static_cast<WaylandPointer*>(data); }

}  // namespace

WaylandPointer::WaylandPointer(const SeatContext& context)
    : context_(context), proxy_(wl_seat_get_pointer(context.seat), wl_pointer_destroy) {
  static constexpr wl_pointer_listener kListener{
      .enter =
          [](void* data, wl_pointer*, uint32_t serial, wl_surface* surface, wl_fixed_t x, wl_fixed_t y) {
            WaylandPointer& pointer = pointerOf(data);
            pointer.serial_ = serial;
            pointer.over_ = surface;
            pointer.moveTo(x, y);
            pointer.announce();
          },
      .leave = [](void* data, wl_pointer*, uint32_t, wl_surface*) { pointerOf(data).leave(); },
      .motion =
          [](void* data, wl_pointer*, uint32_t time, wl_fixed_t x, wl_fixed_t y) {
            WaylandPointer& pointer = pointerOf(data);
            if (pointer.isHeld()) return;
            pointer.moveTo(x, y);
            if (pointer.inside()) pointer.context_.send(pointer.here(Kind::Move).happenedAt(time));
          },
      .button =
          [](void* data, wl_pointer*, uint32_t serial, uint32_t time, uint32_t button, uint32_t state) {
            pointerOf(data).onButton(serial, time, button, state == WL_POINTER_BUTTON_STATE_PRESSED);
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

void WaylandPointer::announce() const {
  if (inside()) context_.send(here(Kind::Enter));
}

void WaylandPointer::moveTo(wl_fixed_t x, wl_fixed_t y) {
  x_ = wl_fixed_to_double(x);
  y_ = wl_fixed_to_double(y);
  if (!inside() && context_.all.frame != nullptr) frameCursor_ = context_.all.frame->point(over_, x_, y_);
}

void WaylandPointer::leave() {
  if (inside()) context_.send(here(Kind::Leave));
  if (!frameCursor_.empty()) context_.all.frame->point(nullptr, 0, 0);
  frameCursor_.clear();
  serial_.reset();
  over_ = nullptr;
}

void WaylandPointer::onButton(uint32_t serial, uint32_t time, uint32_t button, bool down) {
  Input input = here(Kind::Button).happenedAt(time);
  input.code = static_cast<int>(std::find(kButtons.begin(), kButtons.end(), button) - kButtons.begin());
  input.down = down;
  if (inside() && input.code < static_cast<int>(kButtons.size())) context_.send(input);
  if (frameCursor_.empty()) return;
  context_.all.frame->point(over_, x_, y_);
  context_.all.frame->click({context_.seat, serial, time, input.code, down});
}

void WaylandPointer::endFrame() {
  const auto take = [&](Scroll& axis) {
    const auto [units, steps] = std::exchange(axis, {});
    return steps != 0 ? steps * kWheelStep / context_.all.window.state().scale.value() : units;
  };
  const double x = take(scroll_[1]);
  const double y = take(scroll_[0]);
  if (!inside() || (x == 0 && y == 0)) return;
  context_.send(Input{.kind = Kind::Wheel, .x = x, .y = y}.happenedAt(scrollTime_));
}

void WaylandPointer::lock(zwp_pointer_constraints_v1* constraints,
                          zwp_relative_pointer_manager_v1* relative) {
  static constexpr zwp_relative_pointer_v1_listener kListener{[](void* data, zwp_relative_pointer_v1*,
                                                                 uint32_t high, uint32_t low, wl_fixed_t,
                                                                 wl_fixed_t, wl_fixed_t x, wl_fixed_t y) {
    // The second pair is the device's own, before acceleration.
    const uint64_t microseconds = uint64_t{high} << 32 | low;
    Input nudge{.kind = Kind::Nudge, .x = wl_fixed_to_double(x), .y = wl_fixed_to_double(y)};
    if (pointerOf(data).isHeld())
      pointerOf(data).context_.send(nudge.happenedAt(static_cast<uint32_t>(microseconds / 1000)));
  }};
  static constexpr zwp_locked_pointer_v1_listener kLock{
      .locked = [](void* data, zwp_locked_pointer_v1*) { pointerOf(data).lockActive_ = true; },
      .unlocked = [](void* data, zwp_locked_pointer_v1*) { pointerOf(data).lockActive_ = false; }};
  if (lock_) return;
  lock_.reset(zwp_pointer_constraints_v1_lock_pointer(constraints, context_.all.surface, proxy(), nullptr,
                                                      ZWP_POINTER_CONSTRAINTS_V1_LIFETIME_PERSISTENT));
  zwp_locked_pointer_v1_add_listener(lock_.get(), &kLock, this);
  relative_.reset(zwp_relative_pointer_manager_v1_get_relative_pointer(relative, proxy()));
  zwp_relative_pointer_v1_add_listener(relative_.get(), &kListener, this);
}

void WaylandPointer::unlock() {
  relative_.reset();
  lock_.reset();
  lockActive_ = false;
}

// TypeScript ignores the ids that it has not seen go down, which are those on the frame.
WaylandTouch::WaylandTouch(const SeatContext& context)
    : context_(context), proxy_(wl_seat_get_touch(context.seat), wl_touch_destroy) {
  static constexpr auto kContext = [](void* data) -> const SeatContext& {
    return static_cast<WaylandTouch*>(data)->context_;
  };
  static constexpr wl_touch_listener kListener{
      .down =
          [](void* data, wl_touch*, uint32_t serial, uint32_t time, wl_surface* surface, int32_t id,
             wl_fixed_t x, wl_fixed_t y) {
            const SeatContext& seat = kContext(data);
            Input touch{Kind::Touch, id, true, wl_fixed_to_double(x), wl_fixed_to_double(y)};
            if (surface == seat.all.surface) {
              seat.send(touch.happenedAt(time));
            } else if (seat.all.frame != nullptr) {
              static_cast<WaylandTouch*>(data)->onFrame_ = id;
              static_cast<WaylandTouch*>(data)->touched_ = surface;
              seat.all.frame->point(surface, touch.x, touch.y);
              seat.all.frame->click({seat.seat, serial, time, 0, true});
            }
          },
      .up =
          [](void* data, wl_touch*, uint32_t serial, uint32_t time, int32_t id) {
            const SeatContext& seat = kContext(data);
            seat.send(Input{Kind::Touch, id}.happenedAt(time));
            if (static_cast<WaylandTouch*>(data)->onFrame_ != id) return;
            seat.all.frame->click({seat.seat, serial, time, 0, false});
            static_cast<WaylandTouch*>(data)->leaveFrame();
          },
      .motion =
          [](void* data, wl_touch*, uint32_t time, int32_t id, wl_fixed_t x, wl_fixed_t y) {
            if (const auto& self = *static_cast<WaylandTouch*>(data); self.onFrame_ == id)
              self.context_.all.frame->point(self.touched_, wl_fixed_to_double(x), wl_fixed_to_double(y));
            kContext(data).send(
                Input{Kind::TouchMove, id, true, wl_fixed_to_double(x), wl_fixed_to_double(y)}.happenedAt(
                    time));
          },
      .frame = kIgnore,
      .cancel =
          [](void* data, wl_touch*) {
            kContext(data).send({Kind::TouchCancel});
            static_cast<WaylandTouch*>(data)->leaveFrame();
          },
      .shape = kIgnore,
      .orientation = kIgnore};
  wl_touch_add_listener(proxy_.get(), &kListener, this);
}

void WaylandTouch::leaveFrame() {
  if (std::exchange(onFrame_, std::nullopt)) context_.all.frame->point(nullptr, 0, 0);
}

}  // namespace vkp
