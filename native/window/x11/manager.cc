#include "window/x11/manager.h"

#include <algorithm>
#include <cstring>

namespace vkp {
namespace {

// Who asks: a program, or a pager on the user's behalf.
constexpr uint32_t kFromProgram = 1;
constexpr uint32_t kFromPager = 2;

}  // namespace

X11Manager::X11Manager(const X11Connection& connection, xcb_window_t window)
    : statesName(connection.atom("_NET_WM_STATE")),
      deleteWindow(connection.atom("WM_DELETE_WINDOW")),
      x_(connection),
      window_(window),
      fullscreen_(x_.atom("_NET_WM_STATE_FULLSCREEN")),
      wide_(x_.atom("_NET_WM_STATE_MAXIMIZED_HORZ")),
      tall_(x_.atom("_NET_WM_STATE_MAXIMIZED_VERT")),
      hidden_(x_.atom("_NET_WM_STATE_HIDDEN")) {}

void X11Manager::introduce(const Window::Options& options) {
  setWords(x_.atom("_NET_WM_OPAQUE_REGION"), XCB_ATOM_CARDINAL, {0, 0, INT16_MAX, INT16_MAX});
  setText(XCB_ATOM_WM_CLASS, XCB_ATOM_STRING, options.appId + '\0' + options.appId + '\0');
  if (!options.decorations) {
    constexpr uint32_t kSetsDecorations = 2;
    const xcb_atom_t motif = x_.atom("_MOTIF_WM_HINTS");
    setWords(motif, motif, {kSetsDecorations, 0, 0, 0, 0});
  }
  setWords(x_.atom("WM_PROTOCOLS"), XCB_ATOM_ATOM, {deleteWindow});
}

void X11Manager::setTitle(const std::string& title) {
  const xcb_atom_t utf8 = x_.atom("UTF8_STRING");
  setText(x_.atom("_NET_WM_NAME"), utf8, title);
  // Tools such as xwd read this one only as a STRING, which is Latin-1.
  const bool ascii = std::all_of(title.begin(), title.end(), [](unsigned char byte) { return byte < 0x80; });
  setText(XCB_ATOM_WM_NAME, ascii ? xcb_atom_t{XCB_ATOM_STRING} : utf8, title);
}

void X11Manager::setSizeHints(bool placed, std::optional<Size> fixed) {
  constexpr uint32_t kPlaced = 1 | 1 << 9;
  constexpr uint32_t kFixed = 1 << 4 | 1 << 5;
  const auto width = static_cast<uint32_t>(fixed.value_or(Size{}).width);
  const auto height = static_cast<uint32_t>(fixed.value_or(Size{}).height);
  const uint32_t flags = (placed ? kPlaced : 0) | (fixed ? kFixed : 0);
  setWords(XCB_ATOM_WM_NORMAL_HINTS, XCB_ATOM_WM_SIZE_HINTS,
           {flags, 0, 0, 0, 0, width, height, width, height, 0, 0, 0, 0, 0, 0, 0, 0, XCB_GRAVITY_STATIC});
}

bool X11Manager::present() const {
  return !x_.property(x_.screen->root, x_.atom("_NET_SUPPORTING_WM_CHECK")).empty();
}

X11Manager::States X11Manager::states() const {
  const std::string bytes = x_.property(window_, statesName);
  const auto has = [&](xcb_atom_t state) {
    for (size_t at = 0; at + sizeof state <= bytes.size(); at += sizeof state) {
      if (std::memcmp(&bytes[at], &state, sizeof state) == 0) return true;
    }
    return false;
  };
  return {has(fullscreen_), has(wide_) && has(tall_), has(hidden_)};
}

void X11Manager::startFullscreen() { setWords(statesName, XCB_ATOM_ATOM, {fullscreen_}); }

void X11Manager::askFullscreen(bool on) const {
  send(statesName, {.data32 = {on ? 1U : 0U, fullscreen_, 0, kFromProgram}});
}

void X11Manager::ask(Arrangement how) const {
  constexpr uint32_t kIconic = 3;
  if (how == Arrangement::Minimized) {
    send(x_.atom("WM_CHANGE_STATE"), {.data32 = {kIconic}});
    return;
  }
  // Whether it is minimized is not asked here, since a request for that may be under way. Mutter takes a
  // program's own word for a theft of the focus.
  send(x_.atom("_NET_ACTIVE_WINDOW"), {.data32 = {kFromPager}});
  send(statesName, {.data32 = {how == Arrangement::Maximized ? 1U : 0U, wide_, tall_, kFromProgram}});
}

// The resizing of a window that was never shown goes through the manager, which passes it on.
void X11Manager::askForEcho() {
  constexpr uint32_t kEvents = XCB_EVENT_MASK_STRUCTURE_NOTIFY;
  constexpr uint32_t kWidest = 4096;
  if (echo_ == XCB_WINDOW_NONE) {
    echo_ = xcb().xcb_generate_id(x_.handle);
    xcb().xcb_create_window(x_.handle, XCB_COPY_FROM_PARENT, echo_, x_.screen->root, 0, 0, echoWidth_, 1, 0,
                            XCB_WINDOW_CLASS_INPUT_OUTPUT, XCB_COPY_FROM_PARENT, XCB_CW_EVENT_MASK, &kEvents);
  }
  echoWidth_ = echoWidth_ % kWidest + 1;
  xcb().xcb_configure_window(x_.handle, echo_, XCB_CONFIG_WINDOW_WIDTH, &echoWidth_);
}

bool X11Manager::isLastEcho(const xcb_configure_notify_event_t& event) const {
  return event.window == echo_ && event.width == echoWidth_;
}

void X11Manager::send(xcb_atom_t type, xcb_client_message_data_t data) const {
  const xcb_client_message_event_t message{
      .response_type = XCB_CLIENT_MESSAGE, .format = 32, .window = window_, .type = type, .data = data};
  xcb().xcb_send_event(x_.handle, 0, x_.screen->root,
                       XCB_EVENT_MASK_SUBSTRUCTURE_REDIRECT | XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY,
                       reinterpret_cast<const char*>(&message));
}

void X11Manager::setText(xcb_atom_t name, xcb_atom_t type, std::string_view text) {
  xcb().xcb_change_property(x_.handle, XCB_PROP_MODE_REPLACE, window_, name, type, 8, text.size(),
                            text.data());
}

void X11Manager::setWords(xcb_atom_t name, xcb_atom_t type, std::initializer_list<uint32_t> words) {
  xcb().xcb_change_property(x_.handle, XCB_PROP_MODE_REPLACE, window_, name, type, 32, words.size(),
                            words.begin());
}

}  // namespace vkp
