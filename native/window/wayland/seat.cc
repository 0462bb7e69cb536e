#include "window/wayland/seat.h"

namespace vkp {

void WaylandSeat::offer(const Global& global) {
  static constexpr wl_seat_listener kListener{.capabilities =
                                                  [](void* data, wl_seat*, uint32_t capabilities) {
                                                    static_cast<WaylandSeat*>(data)->capabilities_ =
                                                        capabilities;
                                                    static_cast<WaylandSeat*>(data)->openDevices();
                                                  },
                                              .name = kIgnore};
  // Version 5, of 2016, groups a wheel's events.
  if (global.version >= 5 && global.bindTo(seat_, wl_seat_interface, 8))
    wl_seat_add_listener(seat_.get(), &kListener, this);
  global.bindTo(memory_, wl_shm_interface, 1);
  global.bindTo(constraints_, zwp_pointer_constraints_v1_interface, 1);
  global.bindTo(relative_, zwp_relative_pointer_manager_v1_interface, 1);
}

void WaylandSeat::attach(wl_compositor* compositor, wl_surface* surface) {
  compositor_ = compositor;
  context_.surface = surface;
}

void WaylandSeat::openDevices() {
  const auto keep = [&](auto& device, uint32_t capability, bool wanted, auto&&... arguments) {
    if (!wanted || (capabilities_ & capability) == 0) {
      device.reset();
    } else if (!device) {
      device.emplace(seat_.get(), arguments...);
    }
  };
  keep(keyboard_, WL_SEAT_CAPABILITY_KEYBOARD, listening_, keymap_ ? &*keymap_ : nullptr,
       context_.window.input, context_.modifiers);
  keep(pointer_, WL_SEAT_CAPABILITY_POINTER, listening_ || cursor_ || locked_, context_,
       [this] { showCursor(); });
  keep(touch_, WL_SEAT_CAPABILITY_TOUCH, listening_, context_);
  if (pointer_ && locked_) pointer_->lock(constraints_.get(), relative_.get());
  if (pointer_ && !locked_) pointer_->unlock();
}

std::string WaylandSeat::listen(const std::string& locale) {
  if (std::exchange(listening_, true)) return {};
  const auto error = attempt([&] { keymap_.emplace(locale); });
  // Opened again, so that its entering is heard of.
  pointer_.reset();
  openDevices();
  return error ? error->what() : "";
}

void WaylandSeat::setCursor(const Cursor& cursor) {
  if (!cursor.names.empty() && !painter_ && memory_) painter_.emplace(compositor_, memory_.get());
  cursor_ = cursor;
  openDevices();
  showCursor();
}

void WaylandSeat::setPointerLock(bool on) {
  if (on && !(constraints_ && relative_))
    throw Error("ERR_VK_UNSUPPORTED",
                "This compositor cannot lock the pointer: it lacks pointer constraints or relative motion.");
  locked_ = on;
  openDevices();
  showCursor();
}

void WaylandSeat::showCursor() {
  if (!pointer_) return;
  const auto serial = pointer_->enterSerial();
  if (!serial) return;
  if (locked_ || (cursor_ && cursor_->names.empty())) {
    wl_pointer_set_cursor(pointer_->proxy(), *serial, nullptr, 0, 0);
  } else if (cursor_ && painter_) {
    painter_->show(pointer_->proxy(), *serial, *cursor_, context_.window.state().scale.ceiling());
  }
}

}  // namespace vkp
