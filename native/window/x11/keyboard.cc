#include "window/x11/keyboard.h"

// xcb's header has a field named after a keyword of C++.
#define explicit isExplicit  // NOLINT(clang-diagnostic-keyword-macro)
#include <xcb/xkb.h>
#undef explicit
#include <xkbcommon/xkbcommon-x11.h>

namespace vkp {
namespace {

// This library links libxcb-xkb, so both are found through it.
struct XkbX11 {
  Library library{"libxkbcommon-x11.so.0", "ERR_VK_UNSUPPORTED", onDebian("libxkbcommon-x11-0")};
  VKP_IMPORT(xcb_xkb_per_client_flags);
  VKP_IMPORT(xcb_xkb_per_client_flags_reply);
  VKP_IMPORT(xcb_xkb_select_events);
  VKP_IMPORT(xkb_x11_get_core_keyboard_device_id);
  VKP_IMPORT(xkb_x11_keymap_new_from_device);
  VKP_IMPORT(xkb_x11_setup_xkb_extension);
};

const XkbX11& xkbX11() {
  static const XkbX11 functions;
  return functions;
}

}  // namespace

X11Keyboard::X11Keyboard(const X11Connection& connection, InputQueue& queue, const std::string& locale)
    : x_(connection), queue_(queue) {
  if (const auto error = attempt([&] { useXkb(locale); })) lacks = error->what();
}

void X11Keyboard::useXkb(const std::string& locale) {
  if (xkbX11().xkb_x11_setup_xkb_extension(x_.handle, 1, 0, XKB_X11_SETUP_XKB_EXTENSION_NO_FLAGS, nullptr,
                                           nullptr, &xkbEvent_, nullptr) == 0)
    throw Error("ERR_VK_UNSUPPORTED", "The X server has no XKB extension");
  constexpr uint16_t kChanges = XCB_XKB_EVENT_TYPE_NEW_KEYBOARD_NOTIFY | XCB_XKB_EVENT_TYPE_MAP_NOTIFY;
  constexpr uint16_t kWholeMap = 0xff;
  xkbX11().xcb_xkb_select_events(x_.handle, XCB_XKB_ID_USE_CORE_KBD, kChanges, 0, kChanges, kWholeMap,
                                 kWholeMap, nullptr);
  // Else each repeat comes as a release and a press.
  constexpr uint32_t kRepeats = XCB_XKB_PER_CLIENT_FLAG_DETECTABLE_AUTO_REPEAT;
  x_.await(
      xkbX11().xcb_xkb_per_client_flags_reply,
      xkbX11().xcb_xkb_per_client_flags(x_.handle, XCB_XKB_ID_USE_CORE_KBD, kRepeats, kRepeats, 0, 0, 0));
  keymap_.emplace(locale);
}

void X11Keyboard::handle(const xcb_generic_event_t& event) {
  const uint8_t type = typeOf(event);
  if (type == XCB_KEY_PRESS || type == XCB_KEY_RELEASE)
    onKey(reinterpret_cast<const xcb_key_press_event_t&>(event), type == XCB_KEY_PRESS);
  if (xkbEvent_ != 0 && type == xkbEvent_) layoutIsStale_ = true;
}

void X11Keyboard::onFocusChanged() {
  held_.reset();
  if (keymap_) keymap_->cancelCompose();
}

void X11Keyboard::releaseWhatIsUp() {
  const auto down = x_.await(xcb().xcb_query_keymap_reply, xcb().xcb_query_keymap(x_.handle));
  for (size_t code = 0; down && code < held_.size(); code++) {
    if (held_[code] && (down->keys[code / 8] >> code % 8 & 1) == 0)
      onKey({.detail = static_cast<uint8_t>(code), .time = static_cast<uint32_t>(now() / kMillisecond)},
            false);
  }
}

void X11Keyboard::onKey(const xcb_key_press_event_t& event, bool down) {
  constexpr int kLayoutShift = 13;
  Input key{.kind = Input::Kind::Key,
            .code = event.detail - Keymap::kCodeOffset,
            .down = down,
            .modifiers = event.state & 0xffU,
            .repeat = down && held_[event.detail]};
  key.happenedAt(event.time);
  held_[event.detail] = down;
  if (keymap_) {
    if (std::exchange(layoutIsStale_, false)) {
      const int32_t device = xkbX11().xkb_x11_get_core_keyboard_device_id(x_.handle);
      keymap_->use(xkbX11().xkb_x11_keymap_new_from_device(keymap_->context(), x_.handle, device,
                                                           XKB_KEYMAP_COMPILE_NO_FLAGS));
    }
    keymap_->setState(key.modifiers, 0, 0, event.state >> kLayoutShift & 3);
    keymap_->describe(key);
  }
  queue_.push(key);
}

}  // namespace vkp
