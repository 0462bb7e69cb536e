#include "window/wayland/keyboard.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <utility>

namespace vkp {

WaylandKeyboard::WaylandKeyboard(SeatContext& context, Keymap* keymap)
    : context_(context), keymap_(keymap), proxy_(wl_seat_get_keyboard(context.seat), wl_keyboard_destroy) {
  static constexpr auto kSelf = [](void* data) -> WaylandKeyboard& {
    return *static_cast<WaylandKeyboard*>(data);
  };
  static constexpr wl_keyboard_listener kListener{
      .keymap = [](void* data, wl_keyboard*, uint32_t, int32_t fd,
                   uint32_t size) { kSelf(data).onKeymap(fd, size); },
      .enter = [](void* data, wl_keyboard*, uint32_t, wl_surface*,
                  wl_array*) { kSelf(data).setFocused(true); },
      .leave = [](void* data, wl_keyboard*, uint32_t, wl_surface*) { kSelf(data).setFocused(false); },
      .key =
          [](void* data, wl_keyboard*, uint32_t, uint32_t time, uint32_t code, uint32_t state) {
            kSelf(data).onKey(time, static_cast<int>(code), state == WL_KEYBOARD_KEY_STATE_PRESSED);
          },
      .modifiers =
          [](void* data, wl_keyboard*, uint32_t, uint32_t depressed, uint32_t latched, uint32_t locked,
             uint32_t layout) {
            kSelf(data).context_.modifiers = depressed | latched;
            if (kSelf(data).keymap_ != nullptr)
              kSelf(data).keymap_->setState(depressed, latched, locked, layout);
          },
      .repeat_info =
          [](void* data, wl_keyboard*, int32_t perSecond, int32_t delayMs) {
            kSelf(data).repeat_.interval = perSecond > 0 ? std::max(kSecond / perSecond, kMillisecond) : 0;
            kSelf(data).repeat_.delay = delayMs * kMillisecond;
          }};
  wl_keyboard_add_listener(proxy_.get(), &kListener, this);
}

void WaylandKeyboard::onKeymap(int fd, uint32_t size) {
  void* mapped = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, fd, 0);
  close(fd);
  if (mapped == MAP_FAILED) return;
  const auto* text = static_cast<const char*>(mapped);
  if (keymap_ != nullptr) keymap_->use({text, strnlen(text, size)});
  munmap(mapped, size);
}

void WaylandKeyboard::onKey(uint32_t time, int code, bool down) {
  send(Input{Input::Kind::Key, code, down}.happenedAt(time));
  if (down) held_.insert(code);
  if (!down) held_.erase(code);
  repeat_.onKey(keymap_, code, down);
}

void WaylandKeyboard::setFocused(bool focused) {
  repeat_.stop();
  context_.modifiers = 0;
  if (keymap_ != nullptr) keymap_->cancelCompose();
  if (std::exchange(focused_, focused) == focused) return;
  // The window has the focus while any seat gives it that.
  int& count = context_.all.focusedKeyboards;
  count += focused ? 1 : -1;
  for (const int code : std::exchange(held_, {})) send({Input::Kind::Key, code});
  if (count == (focused ? 1 : 0)) context_.send({.kind = Input::Kind::Focus, .down = focused});
}

Nanos WaylandKeyboard::repeat() {
  return repeat_.advance([&](const Input& key) { send(key); });
}

void WaylandKeyboard::send(Input key) {
  if (keymap_ != nullptr) keymap_->describe(key);
  context_.send(key);
}

}  // namespace vkp
