#include "window/wayland/window.h"

#include <algorithm>

#include "window/socket.h"

namespace vkp {
namespace {

constexpr size_t kMostSuperseded = 16;
constexpr Nanos kHiddenAfter = 500 * kMillisecond;

WaylandWindow& self(void* data) { return *static_cast<WaylandWindow*>(data); }

}  // namespace

WaylandWindow::WaylandWindow(const Host& host, const Options& options)
    : WaylandSurface(host, options.id),
      connection_(wayland().wl_display_connect(options.display.c_str()), wayland().wl_display_disconnect),
      outputs_([this] { publish(); }),
      seats_(std::make_unique<WaylandSeats>(*this, options.cursorTheme, [this] { publish(); })),
      resizable_(options.resizable),
      decorations_(options.decorations),
      floating_{options.width, options.height} {
  if (!connection_)
    throw Error("ERR_VK_NO_DISPLAY",
                "No Wayland compositor accepts a connection at \"" + options.display + "\"");
  static constexpr wl_registry_listener kGlobals{
      [](void* data, wl_registry* registry, uint32_t global, const char* interface, uint32_t version) {
        self(data).bind({registry, global, interface, version});
      },
      [](void* data, wl_registry*, uint32_t global) {
        self(data).outputs_.remove(global);
        self(data).seats_->remove(global);
      }};
  registry_.reset(wl_display_get_registry(connection_.get()));
  wl_registry_add_listener(registry_.get(), &kGlobals, this);
  // One round trip for the globals, and one for what the outputs say about themselves.
  wayland().wl_display_roundtrip(connection_.get());
  wayland().wl_display_roundtrip(connection_.get());
  if (!compositor_ || !shell_)
    throw Error("ERR_VK_NO_DISPLAY",
                "The Wayland compositor at \"" + options.display + "\" does not offer xdg-shell");
  makeSurface();
  toplevel_ =
      std::make_unique<WaylandToplevel>(*this, shell_.get(), decorator_.get(), ownSurface_.get(), options);
  commits_.attach(ownSurface_.get(), viewport_.get(), toplevel_->role());
  requests_ = std::make_unique<WaylandRequests>(
      WaylandRequests::Parts{connection_.get(), *toplevel_, outputs_, commits_, resizable_,
                             [this] { followLimits(); }, [this] { announce(WindowExposedEvent{}); }});
  current_.decorated = decorator_ != nullptr;
  publish();
  use(connection_.get(), ownSurface_.get());
}

void WaylandWindow::bind(const Global& global) {
  static constexpr xdg_wm_base_listener kPing{
      [](void*, xdg_wm_base* shell, uint32_t serial) { xdg_wm_base_pong(shell, serial); }};
  global.bindTo(compositor_, wl_compositor_interface, 4);
  global.bindTo(decorator_, zxdg_decoration_manager_v1_interface, 1);
  if (global.bindTo(shell_, xdg_wm_base_interface, 6))
    xdg_wm_base_add_listener(shell_.get(), &kPing, nullptr);
  global.bindTo(viewporter_, wp_viewporter_interface, 1);
  global.bindTo(scaler_, wp_fractional_scale_manager_v1_interface, 1);
  outputs_.offer(global);
  global.bindTo(subcompositor_, wl_subcompositor_interface, 1);
  global.bindTo(waker_, zwp_idle_inhibit_manager_v1_interface, 1);
  seats_->offer(global);
}

void WaylandWindow::makeSurface() {
  static constexpr wl_surface_listener kSurface{
      .enter = [](void* data, wl_surface*,
                  wl_output* output) { self(data).outputs_.setShowing(output, true); },
      .leave = [](void* data, wl_surface*,
                  wl_output* output) { self(data).outputs_.setShowing(output, false); }};
  static constexpr wp_fractional_scale_v1_listener kFraction{
      [](void* data, wp_fractional_scale_v1*, uint32_t parts) {
        self(data).preferredScale_ = Scale::of(static_cast<int>(parts), Scale::kOne);
        self(data).publish();
      }};

  ownSurface_.reset(wl_compositor_create_surface(compositor_.get()));
  wl_surface_add_listener(ownSurface_.get(), &kSurface, this);
  if (viewporter_) viewport_.reset(wp_viewporter_get_viewport(viewporter_.get(), ownSurface_.get()));
  if (scaler_) {
    fraction_.reset(wp_fractional_scale_manager_v1_get_fractional_scale(scaler_.get(), ownSurface_.get()));
    wp_fractional_scale_v1_add_listener(fraction_.get(), &kFraction, this);
  }
  seats_->attach(compositor_.get(), ownSurface_.get());
}

// With nothing to point with, as on a headless compositor, a frame would only be in the picture.
bool WaylandWindow::isFramed() const {
  return toplevel_ && decorations_ && !current_.decorated && !current_.fullscreen && seats_->canPoint() &&
         subcompositor_ && seats_->memory() != nullptr;
}

void WaylandWindow::dressFrame() {
  if (!isFramed()) return;
  if (!frame_) {
    frame_ = std::make_unique<WaylandFrame>(
        WaylandFrame::Makers{compositor_.get(), subcompositor_.get(), seats_->memory()}, ownSurface_.get(),
        *toplevel_, resizable_);
    seats_->attach(*frame_);
    commits_.attach(*frame_);
  }
  frame_->setActive(current_.active);
  const auto error = attempt([&] { frame_->setTitle(title_, scale().ceiling()); });
  // Once the window is open, another thread may be reading this.
  if (error && display_ == nullptr) lacks = error->what();
}

// Mutter keeps a window to its fixed size even in fullscreen.
void WaylandWindow::followLimits() {
  if (resizable_ || !requests_) return;
  const Size whole{floating_.width, floating_.height + (isFramed() ? FrameLook::kBar : 0)};
  toplevel_->fixSize(requests_->awaitsFullscreen() || current_.fullscreen ? Size{} : whole);
}

// Few compositors say that a window is hidden, but all stop asking it for frames.
Nanos WaylandWindow::watchVisibility() {
  if (!listening_) return kNoTime;
  presentation_->dispatch();
  std::unique_lock lock(usedMutex_);
  if (used_ && used_->poll() != nullptr) used_.reset();
  const Nanos hiddenAt = used_ ? usedAskedAt_ + kHiddenAfter : INT64_MAX;
  lock.unlock();
  const bool unused = now() >= hiddenAt;
  setVisible(!unused && !current_.suspended && outputs_.showsWindow());
  return unused || hiddenAt == INT64_MAX ? kNoTime : hiddenAt;
}

void WaylandWindow::onConfigure(const Configuration& configuration, uint32_t serial) {
  const bool wasImposed = current_.imposed || commits_.applied().imposed;
  const bool freed = wasImposed && !configuration.imposed && !configuration.resizing;
  current_ = configuration;
  configured_ = true;
  const Size size = configuredContent();
  // The size that a compositor remembers may be off by the frame, or older than a resize().
  if (freed) superseded_.push_back(size);
  const bool echo = !current_.imposed && !current_.resizing &&
                    std::count(superseded_.begin(), superseded_.end(), size) != 0;
  if (!echo && size != Size{}) superseded_.clear();
  const bool chosen = resizable_ && !echo && !current_.imposed;
  if (chosen && size.width > 0) floating_.width = size.width;
  if (chosen && size.height > 0) floating_.height = size.height;
  publish(serial);
}

Size WaylandWindow::configuredContent() const {
  const auto [width, height] = current_.size;
  return {width, isFramed() && height > 0 ? std::max(height - FrameLook::kBar, 1) : height};
}

Scale WaylandWindow::scale() const {
  const Scale wanted = preferredScale_.value_or(outputs_.scale());
  // Only a viewport can show an image at a fraction.
  return viewporter_ ? wanted : Scale::of(wanted.ceiling(), 1);
}

void WaylandWindow::publish(std::optional<uint32_t> serial) {
  const Scale scale = this->scale();
  const auto length = [&](int imposed, int own) { return current_.imposed && imposed > 0 ? imposed : own; };
  const Size units{length(current_.size.width, floating_.width),
                   length(configuredContent().height, floating_.height)};
  Size pixels = scale.toPixels(units);
  // A monitor's size in units has been rounded, so scaling it back may be a pixel off.
  if (current_.fullscreen && !scale.whole()) pixels = outputs_.pixelsOf(units, scale).value_or(pixels);
  const WindowState state{pixels.width, pixels.height, scale, current_.fullscreen, current_.maximized};
  dressFrame();
  if (!resizable_ && requests_) outbox_.put(Sent::Limits, [this] { followLimits(); });
  const bool reframed = commits_.want({state, units, isFramed(), current_.imposed}, serial);
  // Before the program hears of the answer, or its frame for that might still be held back.
  if (serial) requests_->onConfigure(current_);
  update(state);
  if (reframed) announce(WindowExposedEvent{});
}

void WaylandWindow::beforePresent(VkExtent2D extent) {
  commits_.beforePresent({static_cast<int>(extent.width), static_cast<int>(extent.height)});
  const std::lock_guard lock(usedMutex_);
  if (listening_ && (!used_ || used_->poll() != nullptr)) {
    askWhenUsed(used_ = std::make_shared<Feedback>([] {}));
    usedAskedAt_ = now();
    mailbox_.wake();
  }
}

void WaylandWindow::afterPresent() {
  if (!commits_.afterPresent()) return;
  post([this] {
    if (requests_) requests_->onPresented();
  });
}

void WaylandWindow::show() {
  outbox_.drain();
  wl_surface_commit(surface_);
  while (!configured_) {
    if (wayland().wl_display_roundtrip(display_) < 0)
      throw Error("ERR_VK_NO_DISPLAY", "The Wayland compositor went away while the window opened");
  }
  followSeats();
}

void WaylandWindow::hide() {
  commits_.detach();
  requests_.reset();
  seats_.reset();
  awake_.reset();
  frame_.reset();
  toplevel_.reset();
  wayland().wl_display_flush(display_);
}

std::string WaylandWindow::listenForInput(const std::string& locale) {
  listening_ = true;
  std::string lacking = seats_->listen(locale);
  wayland().wl_display_flush(display_);
  return lacking;
}

void WaylandWindow::sever() { cutOff(wayland().wl_display_get_fd(display_)); }

void WaylandWindow::setTitle(const std::string& title) {
  outbox_.put(Sent::Title, [this, title] {
    xdg_toplevel_set_title(toplevel_->proxy(), title.c_str());
    title_ = title;
    dressFrame();
  });
}

void WaylandWindow::setCursor(const Cursor& cursor) {
  seats_->setCursor(cursor);
  followSeats();
}

void WaylandWindow::setPointerLock(bool on) {
  seats_->setPointerLock(on);
  followSeats();
}

void WaylandWindow::followSeats() {
  outbox_.put(Sent::Seats, [this] { seats_->sendRequests(); });
}

void WaylandWindow::resize(int width, int height) {
  const Scale scale = this->scale();
  const int step = scale.ceiling();
  if (superseded_.size() >= kMostSuperseded) superseded_.erase(superseded_.begin());
  superseded_.push_back(floating_);
  floating_ = scale.whole() ? Size{(width + step - 1) / step, (height + step - 1) / step}
                            : scale.toUnits({width, height});
  publish();
}

void WaylandWindow::setFullscreen(bool on, const std::string& monitor) {
  if (on && !configured_) outputs_.expect(monitor);
  outbox_.put(Sent::Fullscreen, [this, on, monitor] { requests_->setFullscreen(on, monitor); });
}

// xdg-shell has no way back from being minimized.
void WaylandWindow::arrange(Arrangement how) {
  if (how == Arrangement::Minimized) {
    outbox_.put(Sent::Minimized, [this] { xdg_toplevel_set_minimized(toplevel_->proxy()); });
  } else if (resizable_) {
    outbox_.put(Sent::Maximized, [this, how] { requests_->setMaximized(how == Arrangement::Maximized); });
  }
}

void WaylandWindow::setKeepAwake(bool on) {
  if (on && !waker_)
    throw Error("ERR_VK_UNSUPPORTED",
                "This compositor lacks the idle-inhibit protocol, as GNOME does before 45.");
  outbox_.put(Sent::KeepAwake, [this, on] {
    if (on != (awake_ != nullptr))
      awake_.reset(on ? zwp_idle_inhibit_manager_v1_create_inhibitor(waker_.get(), surface_) : nullptr);
  });
}

bool WaylandWindow::pump() {
  const bool needsRoom = outbox_.drain();
  const Nanos until = earlier(seats_->repeatKeys(), watchVisibility());
  if (wayland().wl_display_prepare_read(display_) == 0 && !readEvents(until, needsRoom)) return false;
  const int dispatched = wayland().wl_display_dispatch_pending(display_);
  if (dispatched > 0) followSeats();
  return dispatched >= 0;
}

}  // namespace vkp
