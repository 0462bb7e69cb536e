#include "window/wayland/seat.h"

namespace vkp {

void WaylandSeats::offer(const Global& global) {
  static constexpr wl_seat_listener kListener{
      .capabilities =
          [](void* data, wl_seat*, uint32_t capabilities) {
            Seat& seat = *static_cast<Seat*>(data);
            seat.capabilities = capabilities;
            // One that comes back is a new device.
            if ((capabilities & WL_SEAT_CAPABILITY_KEYBOARD) == 0) seat.keyboard.reset();
            if ((capabilities & WL_SEAT_CAPABILITY_POINTER) == 0) seat.pointer.reset();
            if ((capabilities & WL_SEAT_CAPABILITY_TOUCH) == 0) seat.touch.reset();
            const bool points = (capabilities & (WL_SEAT_CAPABILITY_POINTER | WL_SEAT_CAPABILITY_TOUCH)) != 0;
            if (points && !std::exchange(seat.all.canPoint_, true)) seat.all.onPointable_();
          },
      .name = kIgnore};
  // Version 5, of 2016, groups a wheel's events.
  if (global.interface == wl_seat_interface.name && global.version >= 5) {
    Seat& seat = seats_.emplace_back(*this, global.name, shared_);
    global.bindTo(seat.proxy, wl_seat_interface, 8);
    seat.context.seat = seat.proxy.get();
    wl_seat_add_listener(seat.proxy.get(), &kListener, &seat);
  }
  global.bindTo(memory_, wl_shm_interface, 1);
  global.bindTo(constraints_, zwp_pointer_constraints_v1_interface, 1);
  global.bindTo(relative_, zwp_relative_pointer_manager_v1_interface, 1);
}

void WaylandSeats::remove(uint32_t global) {
  std::erase_if(seats_, [&](const Seat& seat) { return seat.global == global; });
}

void WaylandSeats::attach(wl_compositor* compositor, wl_surface* surface) {
  compositor_ = compositor;
  shared_.surface = surface;
}

void WaylandSeats::attach(WaylandFrame& frame) { shared_.frame = &frame; }

void WaylandSeats::openDevices(Seat& seat) {
  const auto keep = [&](auto& device, uint32_t capability, bool wanted, auto&&... arguments) {
    if (wanted && !device && (seat.capabilities & capability) != 0)
      device.emplace(seat.context, arguments...);
  };
  if (locale_ && !seat.keymap) attempt([&] { seat.keymap.emplace(*locale_); });
  const bool clickable = locale_ || shared_.frame != nullptr;
  keep(seat.keyboard, WL_SEAT_CAPABILITY_KEYBOARD, locale_.has_value(),
       seat.keymap ? &*seat.keymap : nullptr);
  keep(seat.pointer, WL_SEAT_CAPABILITY_POINTER, clickable || cursor_ || locked_);
  keep(seat.touch, WL_SEAT_CAPABILITY_TOUCH, clickable);
  if (seat.pointer && locked_) seat.pointer->lock(constraints_.get(), relative_.get());
  if (seat.pointer && !locked_) seat.pointer->unlock();
}

std::string WaylandSeats::listen(const std::string& locale) {
  if (locale_) return {};
  locale_ = locale;
  for (Seat& seat : seats_) {
    if (seat.pointer) seat.pointer->announce();
  }
  sendRequests();
  const auto error = attempt(Keymap::load);
  return error ? error->what() : "";
}

void WaylandSeats::setCursor(const Cursor& cursor) {
  if (!cursor.names.empty()) WaylandCursor::load();
  cursor_ = cursor;
}

void WaylandSeats::setPointerLock(bool on) {
  if (on && !(constraints_ && relative_))
    throw Error("ERR_VK_UNSUPPORTED",
                "This compositor cannot lock the pointer: it lacks pointer constraints or relative motion.");
  locked_ = on;
}

void WaylandSeats::sendRequests() {
  for (Seat& seat : seats_) {
    openDevices(seat);
    showCursor(seat);
  }
}

Nanos WaylandSeats::repeatKeys() {
  Nanos next = kNoTime;
  for (Seat& seat : seats_) {
    if (seat.keyboard) next = earlier(next, seat.keyboard->repeat());
  }
  return next;
}

// The cursor keeps whatever shape it had, until the surface that it enters sets one.
void WaylandSeats::showCursor(Seat& seat) {
  const auto serial = seat.pointer ? seat.pointer->enterSerial() : std::nullopt;
  if (!seat.pointer || !serial) return;
  Cursor cursor = theme_;
  cursor.names = seat.pointer->overFrame();
  if (cursor.names.empty() && !seat.pointer->isHeld())
    cursor.names = cursor_ ? cursor_->names : std::vector<std::string>{"default", "left_ptr"};
  const int scale = shared_.window.state().scale.ceiling();
  if (std::exchange(seat.shown, {*serial, scale, cursor.names}) == seat.shown) return;
  if (cursor.names.empty()) {
    wl_pointer_set_cursor(seat.pointer->proxy(), *serial, nullptr, 0, 0);
    return;
  }
  if (!seat.painter && memory_) attempt([&] { seat.painter.emplace(compositor_, memory_.get()); });
  if (seat.painter) seat.painter->show(seat.pointer->proxy(), *serial, cursor, scale);
}

}  // namespace vkp
