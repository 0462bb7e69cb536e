#include "window/x11/window.h"

#include <vulkan/vulkan_xcb.h>

#include <algorithm>
#include <cstring>

#include "core/patience.h"
#include "window/socket.h"

namespace vkp {
namespace {

constexpr uint32_t kEvents = XCB_EVENT_MASK_STRUCTURE_NOTIFY | XCB_EVENT_MASK_PROPERTY_CHANGE;
constexpr uint32_t kOwnEvents =
    kEvents | XCB_EVENT_MASK_EXPOSURE | XCB_EVENT_MASK_VISIBILITY_CHANGE | XCB_EVENT_MASK_FOCUS_CHANGE;
// How often a lock that another program's grab has kept out is tried again.
constexpr Nanos kGrabRetry = 100 * kMillisecond;
// A window manager may open a window minimized, or on another desktop.
constexpr Nanos kMapPatience = kSecond;
constexpr uint16_t kPosition = XCB_CONFIG_WINDOW_X | XCB_CONFIG_WINDOW_Y;
constexpr uint16_t kSize = XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT;

}  // namespace

X11Window::X11Window(const Host& host, const Options& options)
    : Window(host, options.id),
      x_(options.display),
      forDriver_(options.display),
      foreign_(options.foreignWindow != 0),
      scale_(x_.scale()),
      deleteWindow_(x_.atom("WM_DELETE_WINDOW")),
      wmState_(x_.atom("_NET_WM_STATE")),
      wmFullscreen_(x_.atom("_NET_WM_STATE_FULLSCREEN")),
      window_(options.foreignWindow),
      resizable_(options.resizable) {
  hasDri3 = x_.hasExtension("DRI3");
  // Xwayland has had an extension of its own only since 23.1.
  isXwayland = x_.hasExtension("XWAYLAND") || monitors().front().name.starts_with("XWAYLAND");
  if (foreign_) {
    adopt();
  } else {
    create(options);
  }
  nativeId = window_;
  pointer_ = std::make_unique<X11Pointer>(x_, *this, window_);
  refresh(false);
}

// The server converts a visual that is not the parent's, as 8-bit frames need on a screen of depth 30 or 16.
xcb_window_t X11Window::makeWindow(xcb_window_t parent, Size size, std::optional<X11Visual> visual,
                                   uint32_t events) {
  const auto [id, bits] = visual.value_or(X11Visual{x_.screen->root_visual, x_.screen->root_depth});
  xcb_colormap_t colours = x_.screen->default_colormap;
  if (id != x_.screen->root_visual) {
    colours = xcb().xcb_generate_id(x_.handle);
    xcb().xcb_create_colormap(x_.handle, XCB_COLORMAP_ALLOC_NONE, colours, x_.screen->root, id);
  }
  const xcb_window_t window = xcb().xcb_generate_id(x_.handle);
  const uint32_t black = bits == 32 ? 0xff000000 : 0;
  // With a bit gravity, a resize keeps the last frame on screen until the next one comes.
  const uint32_t values[] = {black, black, XCB_GRAVITY_NORTH_WEST, events, colours};
  xcb().xcb_create_window(
      x_.handle, bits, window, parent, 0, 0, std::min(size.width, int{INT16_MAX}),
      std::min(size.height, int{INT16_MAX}), 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, id,
      XCB_CW_BACK_PIXEL | XCB_CW_BORDER_PIXEL | XCB_CW_BIT_GRAVITY | XCB_CW_EVENT_MASK | XCB_CW_COLORMAP,
      values);
  return window;
}

void X11Window::create(const Options& options) {
  const auto visual = x_.eightBitVisual(x_.screen->root_visual);
  depth = visual ? visual->depth : 0;
  window_ = makeWindow(x_.screen->root, scale_.toPixels({options.width, options.height}), visual, kOwnEvents);
  setWords(x_.atom("_NET_WM_OPAQUE_REGION"), XCB_ATOM_CARDINAL, {0, 0, INT16_MAX, INT16_MAX});
  setText(XCB_ATOM_WM_CLASS, XCB_ATOM_STRING, options.appId + '\0' + options.appId + '\0');
  if (!options.decorations) {
    constexpr uint32_t kSetsDecorations = 2;
    const xcb_atom_t motif = x_.atom("_MOTIF_WM_HINTS");
    setWords(motif, motif, {kSetsDecorations, 0, 0, 0, 0});
  }
  placed_ = options.position.has_value();
  if (options.position) configure(kPosition, {options.position->first, options.position->second});
  setSizeHints(scale_.toPixels({options.width, options.height}));
  setWords(x_.atom("WM_PROTOCOLS"), XCB_ATOM_ATOM, {deleteWindow_});
}

void X11Window::adopt() {
  const auto attributes =
      x_.await(xcb().xcb_get_window_attributes_reply, xcb().xcb_get_window_attributes(x_.handle, window_));
  if (!attributes || attributes->_class != XCB_WINDOW_CLASS_INPUT_OUTPUT) {
    throw Error(
        "ERR_VK_SURFACE_LOST",
        "This X server has no window with id " + std::to_string(window_) +
            " that can be drawn in. Check the id and the display, and that the window is still open.");
  }
  xcb().xcb_change_window_attributes(x_.handle, window_, XCB_CW_EVENT_MASK, &kEvents);
  const auto visual = x_.eightBitVisual(attributes->visual);
  depth = visual ? visual->depth : 0;
  if (visual && visual->id != attributes->visual) overlay_ = makeWindow(window_, {1, 1}, visual, 0);
}

void X11Window::sever() {
  cutOff(x_.fd());
  cutOff(forDriver_.fd());
}

VkSurfaceKHR X11Window::createSurface(const Instance& instance) {
  instance.need(VK_KHR_XCB_SURFACE_EXTENSION_NAME);
  const VkXcbSurfaceCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                       .connection = forDriver_.handle,
                                       .window = overlay_ == XCB_WINDOW_NONE ? window_ : overlay_};
  const auto create = reinterpret_cast<PFN_vkCreateXcbSurfaceKHR>(instance.find("vkCreateXcbSurfaceKHR"));
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(create(instance.handle, &info, nullptr, &surface), "vkCreateXcbSurfaceKHR");
  return surface;
}

void X11Window::beforePresent(VkExtent2D /*extent*/) {
  // Errors of the driver's unchecked requests would pile up in this queue.
  while (XcbReply<xcb_generic_event_t>(xcb().xcb_poll_for_queued_event(forDriver_.handle))) {
  }
  if (overlay_ != XCB_WINDOW_NONE && !overlayShown_.exchange(true))
    xcb().xcb_map_window(forDriver_.handle, overlay_);
}

void X11Window::show() {
  shown_ = true;
  xcb().xcb_map_window(x_.handle, window_);
  // A window manager maps it some time later, and whatever is drawn until then is lost.
  for (Patience patience(kMapPatience); handleEvents() && !viewable_ && !patience.runOut();)
    awaitInput(x_.fd(), Patience::kLongestLook);
  refresh(state().fullscreen);
  handleEvents();
}

void X11Window::hide() {
  if (foreign_) return;
  xcb().xcb_unmap_window(x_.handle, window_);
  xcb().xcb_flush(x_.handle);
}

void X11Window::setTitle(const std::string& title) {
  const xcb_atom_t utf8 = x_.atom("UTF8_STRING");
  setText(x_.atom("_NET_WM_NAME"), utf8, title);
  // Tools such as xwd read this one only as a STRING, which is Latin-1.
  const bool ascii = std::all_of(title.begin(), title.end(), [](unsigned char byte) { return byte < 0x80; });
  setText(XCB_ATOM_WM_NAME, ascii ? xcb_atom_t{XCB_ATOM_STRING} : utf8, title);
}

void X11Window::resize(int width, int height) {
  const auto held = holdSize();
  if (!state().fullscreen) setSizeHints(Size{width, height});
  configure(kSize, {width, height});
  refresh(state().fullscreen);
}

void X11Window::setFullscreen(bool on, const std::string& monitor) {
  const std::vector<Monitor> all = monitors();
  const auto named =
      std::find_if(all.begin(), all.end(), [&](const Monitor& each) { return each.name == monitor; });
  const Monitor& area = named == all.end() ? all.front() : *named;
  const auto held = holdSize();
  if (!managed()) {
    // Nobody would act on a request, so do what a window manager does.
    if (!state().fullscreen) windowed_ = state();
    configure(kPosition | kSize, {on ? area.x : 0, on ? area.y : 0, on ? area.width : windowed_.width,
                                  on ? area.height : windowed_.height});
    refresh(on);
    return;
  }

  if (!state().fullscreen) windowed_ = state();
  placed_ = placed_ || (on && named != all.end());
  // A window of a fixed size may not fill a monitor.
  setSizeHints(on ? std::nullopt : std::optional(Size{windowed_.width, windowed_.height}));
  const auto request = [&](bool add) {
    const xcb_client_message_event_t message{.response_type = XCB_CLIENT_MESSAGE,
                                             .format = 32,
                                             .window = window_,
                                             .type = wmState_,
                                             .data = {.data32 = {add ? 1U : 0U, wmFullscreen_, 0, 1}}};
    xcb().xcb_send_event(x_.handle, 0, x_.screen->root,
                         XCB_EVENT_MASK_SUBSTRUCTURE_REDIRECT | XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY,
                         reinterpret_cast<const char*>(&message));
  };
  if (on && named != all.end()) {
    // Window managers fill the monitor that the window is on, and move no fullscreen window.
    if (shown_) request(false);
    configure(kPosition, {area.x, area.y});
  }
  if (shown_) {
    request(on);
  } else if (on) {
    setWords(wmState_, XCB_ATOM_ATOM, {wmFullscreen_});
  }
}

bool X11Window::pump() {
  if (!handleEvents()) return false;
  platform::Socket socket{.handle = x_.fd()};
  const bool keptOut = lockWanted_ && focused_ != false && !pointer_->grabbed();
  mailbox_.sleep(keptOut ? kGrabRetry : kForever, &socket);
  if (keptOut) followLock();
  return true;
}

// Returns whether the window is still there.
bool X11Window::handleEvents() {
  // Flushing may read events too, so it comes before the queue is emptied.
  xcb().xcb_flush(x_.handle);
  while (const XcbReply<xcb_generic_event_t> event{xcb().xcb_poll_for_event(x_.handle)}) {
    if (!handle(*event)) destroyed_ = true;
    xcb().xcb_flush(x_.handle);
  }
  return !destroyed_ && !x_.broken();
}

bool X11Window::handle(const xcb_generic_event_t& event) {
  switch (typeOf(event)) {
    case XCB_CONFIGURE_NOTIFY:
      // The event may be older than a resize() that has been reported since, so ask.
      refresh(state().fullscreen);
      return true;
    case XCB_PROPERTY_NOTIFY:
      if (reinterpret_cast<const xcb_property_notify_event_t&>(event).atom == wmState_)
        refresh(markedFullscreen());
      return true;
    case XCB_CLIENT_MESSAGE:
      if (!foreign_ &&
          reinterpret_cast<const xcb_client_message_event_t&>(event).data.data32[0] == deleteWindow_)
        announce(EventKind::WindowCloseRequested);
      return true;
    case XCB_VISIBILITY_NOTIFY:
      viewable_ = true;
      setVisible(reinterpret_cast<const xcb_visibility_notify_event_t&>(event).state !=
                 XCB_VISIBILITY_FULLY_OBSCURED);
      return true;
    case XCB_UNMAP_NOTIFY:
      setVisible(false);
      pointer_->ungrab();
      return true;
    case XCB_FOCUS_IN:
    case XCB_FOCUS_OUT:
      onFocus(reinterpret_cast<const xcb_focus_in_event_t&>(event), typeOf(event) == XCB_FOCUS_IN);
      return true;
    case XCB_EXPOSE:
      if (reinterpret_cast<const xcb_expose_event_t&>(event).count == 0) announce(EventKind::WindowExposed);
      return true;
    case XCB_DESTROY_NOTIFY:
      return false;
    default:
      pointer_->handle(event);
      if (keyboard_) keyboard_->handle(event);
      return true;
  }
}

void X11Window::refresh(bool fullscreen) {
  const auto size = x_.geometry(window_);
  if (!size) return;
  if (overlay_ != XCB_WINDOW_NONE) {
    const uint32_t lengths[] = {size->width, size->height};
    const auto held = holdSize();
    xcb().xcb_configure_window(x_.handle, overlay_, kSize, lengths);
    x_.geometry(overlay_);  // so that the driver, on its own connection, finds it done
  }
  update({size->width, size->height, scale_, fullscreen});
}

// Another program's grab counts as a loss, since keys that are let go during it are never heard of.
void X11Window::onFocus(const xcb_focus_in_event_t& event, bool focused) {
  if (event.detail == XCB_NOTIFY_DETAIL_POINTER || event.detail == XCB_NOTIFY_DETAIL_INFERIOR) return;
  if (std::exchange(focused_, focused) == focused) return;
  if (keyboard_) keyboard_->onFocusChanged();
  input.push({.kind = Input::Kind::Focus, .down = focused});
  followLock();
}

std::string X11Window::listenForInput(const std::string& locale) {
  if (keyboard_) return {};
  const uint32_t events = kOwnEvents | X11Keyboard::kEvents | X11Pointer::kEvents;
  xcb().xcb_change_window_attributes(x_.handle, window_, XCB_CW_EVENT_MASK, &events);
  const std::string forPointer = pointer_->useXInput();
  const std::string& forKeys = keyboard_.emplace(x_, input, locale).lacks;
  if (focused_ == true) input.push({.kind = Input::Kind::Focus, .down = true});
  return forKeys + '\n' + forPointer;
}

void X11Window::setCursor(const Cursor& cursor) {
  const xcb_cursor_t made = makeX11Cursor(x_, cursor);
  xcb().xcb_change_window_attributes(x_.handle, window_, XCB_CW_CURSOR, &made);
  xcb().xcb_free_cursor(x_.handle, made);
}

void X11Window::setPointerLock(bool on) {
  lockWanted_ = on;
  followLock();
  x_.geometry(window_);  // so that it is done when the caller hears
}

void X11Window::followLock() {
  if (!lockWanted_ || focused_ == false) {
    pointer_->ungrab();
  } else if (!pointer_->grabbed()) {
    const xcb_cursor_t none = makeX11Cursor(x_, {});
    pointer_->grab(none);
    xcb().xcb_free_cursor(x_.handle, none);
  }
}

// With static gravity a position is that of the content, and not of the frame around it.
void X11Window::setSizeHints(std::optional<Size> windowed) {
  constexpr uint32_t kPlaced = 1 | 1 << 9;
  constexpr uint32_t kFixed = 1 << 4 | 1 << 5;
  const auto width = static_cast<uint32_t>(windowed.value_or(Size{}).width);
  const auto height = static_cast<uint32_t>(windowed.value_or(Size{}).height);
  const uint32_t flags = (placed_ ? kPlaced : 0) | (windowed && !resizable_ ? kFixed : 0);
  setWords(XCB_ATOM_WM_NORMAL_HINTS, XCB_ATOM_WM_SIZE_HINTS,
           {flags, 0, 0, 0, 0, width, height, width, height, 0, 0, 0, 0, 0, 0, 0, 0, XCB_GRAVITY_STATIC});
}

bool X11Window::managed() const {
  return !x_.property(x_.screen->root, x_.atom("_NET_SUPPORTING_WM_CHECK")).empty();
}

bool X11Window::markedFullscreen() const {
  const std::string bytes = x_.property(window_, wmState_);
  for (size_t at = 0; at + sizeof(xcb_atom_t) <= bytes.size(); at += sizeof(xcb_atom_t)) {
    if (std::memcmp(&bytes[at], &wmFullscreen_, sizeof(xcb_atom_t)) == 0) return true;
  }
  return false;
}

void X11Window::configure(uint16_t fields, std::initializer_list<int> values) {
  xcb().xcb_configure_window(x_.handle, window_, fields, values.begin());
}

void X11Window::setText(xcb_atom_t name, xcb_atom_t type, std::string_view text) {
  xcb().xcb_change_property(x_.handle, XCB_PROP_MODE_REPLACE, window_, name, type, 8, text.size(),
                            text.data());
}

void X11Window::setWords(xcb_atom_t name, xcb_atom_t type, std::initializer_list<uint32_t> words) {
  xcb().xcb_change_property(x_.handle, XCB_PROP_MODE_REPLACE, window_, name, type, 32, words.size(),
                            words.begin());
}

}  // namespace vkp
