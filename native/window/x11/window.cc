#include "window/x11/window.h"

#include <vulkan/vulkan_xcb.h>

#include <algorithm>

#include "core/timeout.h"
#include "window/socket.h"

namespace vkp {
namespace {

constexpr uint32_t kEvents = XCB_EVENT_MASK_STRUCTURE_NOTIFY | XCB_EVENT_MASK_PROPERTY_CHANGE;
constexpr uint32_t kOwnEvents =
    kEvents | XCB_EVENT_MASK_EXPOSURE | XCB_EVENT_MASK_VISIBILITY_CHANGE | XCB_EVENT_MASK_FOCUS_CHANGE;
// How often a lock that another program's grab has kept out is tried again.
constexpr Nanos kGrabRetry = 100 * kMillisecond;
// A window manager may open a window minimized or on another desktop.
constexpr Nanos kManagerTimeout = kSecond;
// For one that has died with our request unread.
constexpr Nanos kEchoTimeout = 30 * kSecond;
constexpr uint16_t kPosition = XCB_CONFIG_WINDOW_X | XCB_CONFIG_WINDOW_Y;
constexpr uint16_t kSize = XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT;

}  // namespace

X11Window::X11Window(const Host& host, const Options& options)
    : Window(host, options.id),
      x_(options.display),
      forDriver_(options.display),
      foreign_(options.foreignWindow != 0),
      scale_(x_.scale()),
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
  constexpr uint32_t kOfRoot = XCB_EVENT_MASK_PROPERTY_CHANGE;
  xcb().xcb_change_window_attributes(x_.handle, x_.screen->root, XCB_CW_EVENT_MASK, &kOfRoot);
  refresh();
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
  windowed_ = scale_.toPixels({options.width, options.height});
  window_ = makeWindow(x_.screen->root, windowed_, visual, kOwnEvents);
  manager_ = std::make_unique<X11Manager>(x_, window_);
  manager_->introduce(options);
  placed_ = options.position.has_value();
  if (options.position) configure(kPosition, {options.position->first, options.position->second});
  setSizeHints(true);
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
  manager_ = std::make_unique<X11Manager>(x_, window_);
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
  for (Timeout timeout(kManagerTimeout); handleEvents() && !viewable_ && !timeout.runOut();)
    awaitInput(x_.fd(), Timeout::kLongestLook);
  refresh();
  handleEvents();
}

void X11Window::hide() {
  if (foreign_) return;
  xcb().xcb_unmap_window(x_.handle, window_);
  xcb().xcb_flush(x_.handle);
}

void X11Window::resize(int width, int height) {
  windowed_ = {width, height};
  sizeDue_ = true;
  if (!state().fullscreen && askedToFill_ != true) takeSize();
  refresh();
}

// A window manager ignores this for a fullscreen or maximized window, so it stays due until that is over.
void X11Window::takeSize() {
  const auto held = holdSize();
  if (!state().fullscreen && !state().maximized && !askedToFill_) sizeDue_ = false;
  setSizeHints(true);
  configure(kSize, {windowed_.width, windowed_.height});
  x_.geometry(window_);
}

void X11Window::setFullscreen(bool on, const std::string& monitor) {
  const std::vector<Monitor> all = monitors();
  const auto named =
      std::find_if(all.begin(), all.end(), [&](const Monitor& each) { return each.name == monitor; });
  const Monitor& area = named == all.end() ? all.front() : *named;
  auto held = holdSize();
  if (!manager_->present()) {
    // Nobody would act on a request, so do what a window manager does.
    if (!fillsAlone_) windowed_ = {state().width, state().height};
    configure(kPosition | kSize, {on ? area.x : 0, on ? area.y : 0, on ? area.width : windowed_.width,
                                  on ? area.height : windowed_.height});
    fillsAlone_ = on;
    x_.geometry(window_);
    held.unlock();
    refresh();
    return;
  }

  // A window manager that came later knows no size to go back to.
  if (std::exchange(fillsAlone_, false)) sizeDue_ = true;
  placed_ = placed_ || (on && named != all.end());
  // A window of a fixed size may not fill a monitor.
  setSizeHints(!on);
  if (on && named != all.end()) {
    // Window managers fill the monitor that the window is on, and move no fullscreen window.
    if (shown_) manager_->askFullscreen(false);
    configure(kPosition, {area.x, area.y});
  }
  if (shown_) manager_->askFullscreen(on);
  if (!shown_ && on) {
    manager_->startFullscreen();
    // Mutter remembers such a window's size without a title bar, and takes the bar out of it later.
    sizeDue_ = true;
  }
  held.unlock();
  askedToFill_ = on;
  if (!on && sizeDue_) takeSize();
  awaitManager();
}

void X11Window::awaitManager() {
  manager_->askForEcho();
  givesUpAt_ = now() + kEchoTimeout;
}

void X11Window::onManagerCaughtUp() {
  refresh();
  askedToFill_.reset();
  givesUpAt_ = kNoTime;
  if (!state().fullscreen && (sizeDue_ || !resizable_)) takeSize();
}

void X11Window::arrange(Arrangement how) {
  manager_->ask(how == Arrangement::Maximized && !resizable_ ? Arrangement::Restored : how);
  if (how != Arrangement::Maximized) return;
  askedToFill_ = askedToFill_.value_or(state().fullscreen);
  awaitManager();
}

bool X11Window::pump() {
  if (wakeAt_ != kNoTime && now() >= wakeAt_) wakeAt_ = now() + x_.putOffSaver();
  if (givesUpAt_ != kNoTime && now() >= givesUpAt_) onManagerCaughtUp();
  if (!handleEvents()) return false;
  platform::Socket socket{.handle = x_.fd()};
  const bool keptOut = lockWanted_ && focused_ != false && !pointer_->grabbed();
  const Nanos until = earlier(earlier(wakeAt_, givesUpAt_), keptOut ? now() + kGrabRetry : kNoTime);
  mailbox_.sleep(until == kNoTime ? kForever : std::max<Nanos>(until - now(), 0), &socket);
  if (keptOut) followLock();
  return true;
}

// Returns whether the window is still there.
bool X11Window::handleEvents() {
  // Flushing may read events too, so it comes before the queue is emptied.
  xcb().xcb_flush(x_.handle);
  for (bool synced = false;;) {
    if (const XcbReply<xcb_generic_event_t> event{xcb().xcb_poll_for_event(x_.handle)}) {
      if (!handle(*event)) destroyed_ = true;
      xcb().xcb_flush(x_.handle);
      synced = false;
    } else if (pointer_->hasOpenMotion() && !std::exchange(synced, true)) {
      x_.geometry(window_);  // the round trip brings the move, if there is one
    } else {
      break;
    }
  }
  pointer_->endMotion();
  return !destroyed_ && !x_.broken();
}

bool X11Window::handle(const xcb_generic_event_t& event) {
  switch (typeOf(event)) {
    case XCB_CONFIGURE_NOTIFY:
      if (manager_->isLastEcho(reinterpret_cast<const xcb_configure_notify_event_t&>(event)))
        onManagerCaughtUp();
      // The event may be older than a resize() that has been reported since, so ask.
      refresh();
      return true;
    case XCB_PROPERTY_NOTIFY: {
      const xcb_atom_t name = reinterpret_cast<const xcb_property_notify_event_t&>(event).atom;
      if (name == manager_->statesName) refresh();
      if (name == XCB_ATOM_RESOURCE_MANAGER) followScale();
      return true;
    }
    case XCB_CLIENT_MESSAGE:
      if (!foreign_ &&
          reinterpret_cast<const xcb_client_message_event_t&>(event).data.data32[0] == manager_->deleteWindow)
        announce(WindowCloseRequestedEvent{});
      return true;
    case XCB_VISIBILITY_NOTIFY:
      viewable_ = true;
      obscured_ = reinterpret_cast<const xcb_visibility_notify_event_t&>(event).state ==
                  XCB_VISIBILITY_FULLY_OBSCURED;
      refresh();
      return true;
    case XCB_UNMAP_NOTIFY:
      obscured_ = true;
      setVisible(false);
      pointer_->ungrab();
      return true;
    case XCB_FOCUS_IN:
    case XCB_FOCUS_OUT:
      onFocus(reinterpret_cast<const xcb_focus_in_event_t&>(event), typeOf(event) == XCB_FOCUS_IN);
      return true;
    case XCB_EXPOSE:
      if (reinterpret_cast<const xcb_expose_event_t&>(event).count == 0) announce(WindowExposedEvent{});
      return true;
    case XCB_DESTROY_NOTIFY:
      return false;
    default:
      pointer_->handle(event);
      if (keyboard_) keyboard_->handle(event);
      return true;
  }
}

void X11Window::refresh() {
  states_ = manager_->states();
  const auto size = x_.geometry(window_);
  if (!size) return;
  if (overlay_ != XCB_WINDOW_NONE) {
    const uint32_t lengths[] = {size->width, size->height};
    const auto held = holdSize();
    xcb().xcb_configure_window(x_.handle, overlay_, kSize, lengths);
    x_.geometry(overlay_);  // so that the driver, on its own connection, finds it done
  }
  const bool fullscreen = states_.fullscreen || fillsAlone_;
  const bool left = !fullscreen && (state().fullscreen || (state().maximized && !states_.maximized));
  if (resizable_ && !fullscreen && !states_.maximized && !sizeDue_ && !askedToFill_ && !left)
    windowed_ = {size->width, size->height};
  update({size->width, size->height, scale_, fullscreen, states_.maximized});
  // A compositing window manager leaves a minimized window mapped.
  setVisible(!obscured_ && !states_.hidden);
  // Unless a later request is under way, which limits would have refused.
  if (left && !foreign_ && !askedToFill_ && (sizeDue_ || !resizable_)) takeSize();
}

// The window keeps its size in the desktop's units, as on the other systems.
void X11Window::followScale() {
  const Scale before = std::exchange(scale_, x_.scale());
  if (before == scale_) return;
  const Size size =
      scale_.toPixels(before.toUnits(state().fullscreen ? windowed_ : Size{state().width, state().height}));
  if (!foreign_ && !state().maximized) resize(size.width, size.height);
  refresh();
}

// Another program's grab, as for a volume key, is no loss. If the focus moves meanwhile, that is told too.
void X11Window::onFocus(const xcb_focus_in_event_t& event, bool focused) {
  if (event.detail == XCB_NOTIFY_DETAIL_POINTER || event.detail == XCB_NOTIFY_DETAIL_INFERIOR) return;
  if (event.mode == XCB_NOTIFY_MODE_GRAB || (event.mode == XCB_NOTIFY_MODE_UNGRAB && !focused)) return;
  if (event.mode == XCB_NOTIFY_MODE_UNGRAB && keyboard_) keyboard_->releaseWhatIsUp();
  if (std::exchange(focused_, focused) == focused) return;
  if (keyboard_) keyboard_->onFocusChanged();
  input.push({.kind = Input::Kind::Focus, .down = focused});
  followLock();
}

std::string X11Window::listenForInput(const std::string& locale) {
  if (keyboard_) return {};
  const uint32_t events = kOwnEvents | X11Keyboard::kEvents | X11Pointer::kEvents;
  xcb().xcb_change_window_attributes(x_.handle, window_, XCB_CW_EVENT_MASK, &events);
  // A lock that came first is taken anew, for raw motion.
  pointer_->ungrab();
  const std::string forPointer = pointer_->useXInput();
  followLock();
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
    pointer_->grab();
  }
}

void X11Window::setSizeHints(bool windowed) {
  manager_->setSizeHints(placed_, windowed && !resizable_ ? std::optional(windowed_) : std::nullopt);
}

void X11Window::configure(uint16_t fields, std::initializer_list<int> values) {
  xcb().xcb_configure_window(x_.handle, window_, fields, values.begin());
}

}  // namespace vkp
