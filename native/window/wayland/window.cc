#include "window/wayland/window.h"

#include <algorithm>

#include "window/socket.h"

namespace vkp {
namespace {

constexpr Nanos kIdleAfter = 100 * kMillisecond;
constexpr Nanos kHiddenAfter = 500 * kMillisecond;

WaylandWindow& self(void* data) { return *static_cast<WaylandWindow*>(data); }

}  // namespace

WaylandWindow::WaylandWindow(const Host& host, const Options& options)
    : WaylandSurface(host, options.id),
      connection_(wayland().wl_display_connect(options.display.c_str()), wayland().wl_display_disconnect),
      outputs_([this] { publish(); }),
      floating_{options.width, options.height} {
  if (!connection_)
    throw Error("ERR_VK_NO_DISPLAY",
                "No Wayland compositor accepts a connection at \"" + options.display + "\"");
  static constexpr wl_registry_listener kGlobals{
      [](void* data, wl_registry* registry, uint32_t global, const char* interface, uint32_t version) {
        self(data).bind({registry, global, interface, version});
      },
      [](void* data, wl_registry*, uint32_t global) { self(data).outputs_.remove(global); }};
  registry_.reset(wl_display_get_registry(connection_.get()));
  wl_registry_add_listener(registry_.get(), &kGlobals, this);
  // One round trip for the globals, and one for what the outputs say about themselves.
  wayland().wl_display_roundtrip(connection_.get());
  wayland().wl_display_roundtrip(connection_.get());
  if (!compositor_ || !shell_)
    throw Error("ERR_VK_NO_DISPLAY",
                "The Wayland compositor at \"" + options.display + "\" does not offer xdg-shell");
  makeSurface();
  makeToplevel(options);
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
  outputs_.offer(global.registry, global.name, global.interface.data(), global.version);
  seat_->offer(global);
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
  seat_->attach(compositor_.get(), ownSurface_.get());
}

void WaylandWindow::makeToplevel(const Options& options) {
  if (options.decorations && !decorator_ && seat_->canPoint()) {
    const auto error = attempt([&] {
      toplevel_ = WaylandToplevel::decorated(*this, connection_.get(), ownSurface_.get(), options);
    });
    if (error) lacks = error->what();
  }
  if (!toplevel_)
    toplevel_ = WaylandToplevel::plain(*this, shell_.get(), decorator_.get(), ownSurface_.get(), options);
}

void WaylandWindow::onCommitWanted() {
  const std::lock_guard lock(mutex_);
  commitWanted_ = true;
}

// An app that is presenting will commit soon enough, and one more commit could cost it a frame's feedback.
Nanos WaylandWindow::commitIfIdle() {
  const std::lock_guard lock(mutex_);
  if (!commitWanted_ || presentedAt_ == kNoTime) return kNoTime;
  if (presenting_) return now() + kIdleAfter;
  if (now() < presentedAt_ + kIdleAfter) return presentedAt_ + kIdleAfter;
  commitWanted_ = false;
  if (applied_ == wanted_) wl_surface_commit(surface_);
  return kNoTime;
}

// Few compositors say that a window is hidden, but all stop asking it for frames.
Nanos WaylandWindow::watchVisibility() {
  if (!listening_) return kNoTime;
  presentation_->dispatch();
  std::unique_lock lock(mutex_);
  if (used_ && used_->poll() != nullptr) used_.reset();
  const Nanos hiddenAt = used_ ? usedAskedAt_ + kHiddenAfter : INT64_MAX;
  lock.unlock();
  const bool unused = now() >= hiddenAt;
  setVisible(!unused && !current_.suspended && outputs_.showsWindow());
  return unused || hiddenAt == INT64_MAX ? kNoTime : hiddenAt;
}

void WaylandWindow::onConfigure(const Configuration& configuration, std::optional<uint32_t> serial) {
  current_ = configuration;
  const bool echo = !current_.imposed && !current_.resizing &&
                    std::count(superseded_.begin(), superseded_.end(), current_.size) != 0;
  if (!echo && current_.size != Size{}) superseded_.clear();
  if (!echo && !current_.imposed && current_.size.width > 0) floating_.width = current_.size.width;
  if (!echo && !current_.imposed && current_.size.height > 0) floating_.height = current_.size.height;
  configured_ = true;
  publish(serial);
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
                   length(current_.size.height, floating_.height)};
  Size pixels = scale.toPixels(units);
  // A monitor's size in units has been rounded, so scaling it back may be a pixel off.
  if (current_.fullscreen && !scale.whole()) pixels = outputs_.pixelsOf(units, scale).value_or(pixels);
  const WindowState state{pixels.width, pixels.height, scale, current_.fullscreen};
  {
    const std::lock_guard lock(mutex_);
    wanted_ = {state, units};
    if (serial) unacknowledged_ = serial;
    // When nothing changes, there is no image to wait for.
    if (unacknowledged_ && applied_ == wanted_) {
      toplevel_->acknowledge(*unacknowledged_);
      unacknowledged_.reset();
    }
  }
  if (toplevel_) toplevel_->setSize(units, floating_);
  update(state);
}

void WaylandWindow::beforePresent(VkExtent2D extent) {
  const std::lock_guard lock(mutex_);
  const Size pixels{static_cast<int>(extent.width), static_cast<int>(extent.height)};
  const auto fits = [&](const Layout& layout) {
    return pixels == Size{layout.state.width, layout.state.height};
  };
  const bool matches = fits(wanted_);
  commitDue_ = commitWanted_ = false;
  presenting_ = true;
  if (listening_ && (!used_ || used_->poll() != nullptr)) {
    askWhenUsed(used_ = std::make_shared<Feedback>([] {}));
    usedAskedAt_ = now();
    mailbox_.wake();
  }
  if (std::exchange(askAgain_, false)) {
    post([this] {
      const auto [on, monitor] = lastFullscreenRequest_;
      if (toplevel_) setFullscreen(on, monitor);
    });
  }
  // No image at all may be committed before the first acknowledgement.
  if (unacknowledged_ && toplevel_ && (matches || applied_.state.width == 0)) {
    commitDue_ = true;
    toplevel_->acknowledge(*unacknowledged_);
    unacknowledged_.reset();
  }
  if (matches) {
    apply(wanted_);
  } else if (!fits(applied_)) {
    // The image was made for a size that has come and gone.
    Scale scale = applied_.state.scale;
    if (scale.whole() && scale.toPixels(scale.toUnits(pixels)) != pixels) scale = {};
    apply({{pixels.width, pixels.height, scale, applied_.state.fullscreen}, scale.toUnits(pixels)});
  }
}

void WaylandWindow::afterPresent() {
  const std::lock_guard lock(mutex_);
  presenting_ = false;
  presentedAt_ = now();
}

void WaylandWindow::apply(const Layout& layout) {
  const auto bufferScale = [](const Layout& each) {
    return each.state.scale.whole() ? each.state.scale.ceiling() : 1;
  };
  const auto destination = [](const Layout& each) {
    return each.state.scale.whole() ? Size{-1, -1} : each.units;
  };
  if (bufferScale(layout) != bufferScale(applied_))
    wl_surface_set_buffer_scale(surface_, bufferScale(layout));
  if (const Size size = destination(layout); size != destination(applied_))
    wp_viewport_set_destination(viewport_.get(), size.width, size.height);
  applied_ = layout;
}

void WaylandWindow::show() {
  toplevel_->map();
  while (!configured_) {
    if (wayland().wl_display_roundtrip(display_) < 0)
      throw Error("ERR_VK_NO_DISPLAY", "The Wayland compositor went away while the window opened");
  }
}

void WaylandWindow::hide() {
  std::unique_lock lock(mutex_);
  auto toplevel = std::move(toplevel_);
  lock.unlock();
  seat_.reset();
  toplevel.reset();
  wayland().wl_display_flush(display_);
}

std::string WaylandWindow::listenForInput(const std::string& locale) {
  listening_ = true;
  std::string lacking = seat_->listen(locale);
  wayland().wl_display_flush(display_);
  return lacking;
}

void WaylandWindow::sever() { cutOff(wayland().wl_display_get_fd(display_)); }

void WaylandWindow::setTitle(const std::string& title) { toplevel_->setTitle(title); }

void WaylandWindow::resize(int width, int height) {
  const Scale scale = this->scale();
  const int step = scale.ceiling();
  constexpr size_t kMostSuperseded = 16;
  if (superseded_.size() == kMostSuperseded) superseded_.erase(superseded_.begin());
  superseded_.push_back(floating_);
  floating_ = scale.whole() ? Size{(width + step - 1) / step, (height + step - 1) / step}
                            : scale.toUnits({width, height});
  publish();
}

void WaylandWindow::setFullscreen(bool on, const std::string& monitor) {
  lastFullscreenRequest_ = {on, monitor};
  if (on && !configured_) outputs_.expect(monitor);
  std::unique_lock lock(mutex_);
  askAgain_ = commitDue_;
  lock.unlock();
  toplevel_->setFullscreen(on, outputs_.find(monitor));
}

bool WaylandWindow::pump() {
  Nanos until = kNoTime;
  for (const Nanos each : {seat_->tick(), commitIfIdle(), watchVisibility()}) {
    if (each != kNoTime && (until == kNoTime || each < until)) until = each;
  }
  if (wayland().wl_display_prepare_read(display_) == 0 && !readEvents(until)) return false;
  return wayland().wl_display_dispatch_pending(display_) >= 0;
}

}  // namespace vkp
