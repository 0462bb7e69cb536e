#include "window/libinput/seat.h"

#include <fcntl.h>
#include <linux/input.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>

#include "window/buttons.h"

namespace vkp {
namespace {

// A power button has none of these keys, and so stays the system's.
bool canType(int device) {
  std::array<uint8_t, KEY_MUTE / 8> keys{};
  return ioctl(device, EVIOCGBIT(EV_KEY, sizeof keys), keys.data()) > 0 &&
         std::any_of(keys.begin(), keys.end(), [](uint8_t bits) { return bits != 0; });
}

}  // namespace

LibinputSeat::LibinputSeat(const Host& host, const Options& options)
    : Window(host, options.id), context_(nullptr, api_.libinput_unref) {
  static constexpr libinput_interface kFiles{
      .open_restricted = [](const char* path, int flags,
                            void* self) { return static_cast<LibinputSeat*>(self)->openDevice(path, flags); },
      .close_restricted = [](int device, void*) { close(device); }};
  if (const auto error = attempt([&] { keymap_.emplace(options.locale).use(options.keyboard); }))
    lacks = error->what();

  const Udev udevApi;
  const std::unique_ptr<udev, decltype(&udev_unref)> devices(udevApi.udev_new(), udevApi.udev_unref);
  if (devices) context_.reset(api_.libinput_udev_create_context(&kFiles, this, devices.get()));
  if (!context_) throw std::bad_alloc();
  api_.libinput_log_set_handler(context_.get(), nullptr);
  input.setInterest(InputQueue::Interest::All);
  if (api_.libinput_udev_assign_seat(context_.get(), "seat0") != 0)
    throw Error("ERR_VK_UNSUPPORTED",
                "libinput cannot follow udev's devices. Allow this process netlink sockets, as with "
                "RestrictAddressFamilies=AF_NETLINK in a service.");
}

// A grab keeps keys from the console. Unlike a mode of the console's, it ends with the process.
int LibinputSeat::openDevice(const char* path, int flags) {
  const int device = ::open(path, flags | O_CLOEXEC);
  const int error = device < 0 ? errno : 0;
  if (error == 0 && canType(device)) ioctl(device, EVIOCGRAB, 1);
  if (error == 0 || error == EACCES || error == EPERM)
    input.push({.kind = Input::Kind::Device, .down = error == 0, .text = path});
  return error == 0 ? device : -error;
}

bool LibinputSeat::pump() {
  api_.libinput_dispatch(context_.get());
  while (libinput_event* event = api_.libinput_get_event(context_.get())) {
    const std::unique_ptr<libinput_event, decltype(&libinput_event_destroy)> held(
        event, api_.libinput_event_destroy);
    const libinput_event_type type = api_.libinput_event_get_type(event);
    const char* name = api_.libinput_device_get_output_name(api_.libinput_event_get_device(event));
    const std::string output = name == nullptr ? "" : name;
    if (type == LIBINPUT_EVENT_KEYBOARD_KEY) {
      onKey(api_.libinput_event_get_keyboard_event(event));
    } else if (type >= LIBINPUT_EVENT_POINTER_MOTION && type <= LIBINPUT_EVENT_POINTER_SCROLL_CONTINUOUS) {
      onPointer(type, api_.libinput_event_get_pointer_event(event), output);
    } else if (type >= LIBINPUT_EVENT_TOUCH_DOWN && type <= LIBINPUT_EVENT_TOUCH_CANCEL) {
      onTouch(type, api_.libinput_event_get_touch_event(event), output);
    }
  }
  const Nanos next = repeat_.advance([&](const Input& key) { send(key); });
  platform::Socket events{api_.libinput_get_fd(context_.get())};
  mailbox_.sleep(next == kNoTime ? kForever : std::max<Nanos>(next - now(), 0), &events);
  return true;
}

void LibinputSeat::onKey(libinput_event_keyboard* event) {
  const auto code = static_cast<int>(api_.libinput_event_keyboard_get_key(event));
  const bool down = api_.libinput_event_keyboard_get_key_state(event) == LIBINPUT_KEY_STATE_PRESSED;
  // Another keyboard holds the same key.
  if (api_.libinput_event_keyboard_get_seat_key_count(event) != (down ? 1U : 0U)) return;
  send({Input::Kind::Key, code, down}, api_.libinput_event_keyboard_get_time_usec(event));
  if (!keymap_) return;
  modifiers_ = keymap_->press(code, down);
  repeat_.onKey(&*keymap_, code, down);
}

void LibinputSeat::onPointer(libinput_event_type type, libinput_event_pointer* event,
                             const std::string& output) {
  const uint64_t time = api_.libinput_event_pointer_get_time_usec(event);
  if (type == LIBINPUT_EVENT_POINTER_MOTION) {
    send({.kind = Input::Kind::Nudge,
          .x = api_.libinput_event_pointer_get_dx(event),
          .y = api_.libinput_event_pointer_get_dy(event)},
         time);
  } else if (type == LIBINPUT_EVENT_POINTER_MOTION_ABSOLUTE) {
    send({.kind = Input::Kind::Move,
          .x = api_.libinput_event_pointer_get_absolute_x_transformed(event, 1),
          .y = api_.libinput_event_pointer_get_absolute_y_transformed(event, 1),
          .text = output},
         time);
  } else if (type == LIBINPUT_EVENT_POINTER_BUTTON) {
    const auto* const button =
        std::find(kButtons.begin(), kButtons.end(), api_.libinput_event_pointer_get_button(event));
    const bool down = api_.libinput_event_pointer_get_seat_button_count(event) > 0;
    if (button != kButtons.end())
      send({.kind = Input::Kind::Button,
            .code = static_cast<int>(button - kButtons.begin()),
            .down = down,
            .text = output},
           time);
  } else if (type != LIBINPUT_EVENT_POINTER_AXIS) {  // which only repeats the newer kinds
    const auto along = [&](libinput_pointer_axis axis) {
      if (api_.libinput_event_pointer_has_axis(event, axis) == 0) return 0.0;
      return type == LIBINPUT_EVENT_POINTER_SCROLL_WHEEL
                 ? api_.libinput_event_pointer_get_scroll_value_v120(event, axis) * kWheelStep / 120
                 : api_.libinput_event_pointer_get_scroll_value(event, axis);
    };
    const double x = along(LIBINPUT_POINTER_AXIS_SCROLL_HORIZONTAL);
    const double y = along(LIBINPUT_POINTER_AXIS_SCROLL_VERTICAL);
    if (x != 0 || y != 0) send({.kind = Input::Kind::Wheel, .x = x, .y = y, .text = output}, time);
  }
}

void LibinputSeat::onTouch(libinput_event_type type, libinput_event_touch* event, const std::string& output) {
  Input touch{.kind = type == LIBINPUT_EVENT_TOUCH_MOTION   ? Input::Kind::TouchMove
                      : type == LIBINPUT_EVENT_TOUCH_CANCEL ? Input::Kind::TouchCancel
                                                            : Input::Kind::Touch,
              .code = api_.libinput_event_touch_get_seat_slot(event),
              .down = type == LIBINPUT_EVENT_TOUCH_DOWN,
              .text = output};
  if (touch.down || type == LIBINPUT_EVENT_TOUCH_MOTION) {
    touch.x = api_.libinput_event_touch_get_x_transformed(event, 1);
    touch.y = api_.libinput_event_touch_get_y_transformed(event, 1);
  }
  send(touch, api_.libinput_event_touch_get_time_usec(event));
}

// libinput has the kernel stamp events on our clock.
void LibinputSeat::send(Input event, std::optional<uint64_t> microseconds) {
  if (keymap_ && event.kind == Input::Kind::Key) keymap_->describe(event);
  if (microseconds) event.time = static_cast<Nanos>(*microseconds) * kMicrosecond;
  event.timeIsServers = microseconds.has_value();
  event.modifiers = modifiers_;
  input.push(event);
}

}  // namespace vkp
