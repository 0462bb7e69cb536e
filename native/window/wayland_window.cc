#include "window/wayland_window.h"

#include <algorithm>
#include <span>
#include <string_view>

#include "window/socket.h"

namespace vkp {
namespace {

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
      [](void* data, wl_registry*, uint32_t global, const char* interface, uint32_t version) {
        self(data).bind(global, interface, version);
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
  makeToplevel();
  publish();
  use(connection_.get(), ownSurface_.get());
}

void WaylandWindow::bind(uint32_t global, const char* interface, uint32_t version) {
  static constexpr xdg_wm_base_listener kPing{
      [](void*, xdg_wm_base* shell, uint32_t serial) { xdg_wm_base_pong(shell, serial); }};
  const auto take = [&](auto& proxy, const wl_interface& wanted, uint32_t newest) {
    if (std::string_view(interface) != wanted.name) return false;
    proxy.reset(static_cast<decltype(proxy.get())>(
        wl_registry_bind(registry_.get(), global, &wanted, std::min(version, newest))));
    return true;
  };
  take(compositor_, wl_compositor_interface, 4);
  take(decorator_, zxdg_decoration_manager_v1_interface, 1);
  if (take(shell_, xdg_wm_base_interface, 2)) xdg_wm_base_add_listener(shell_.get(), &kPing, nullptr);
  take(viewporter_, wp_viewporter_interface, 1);
  take(scaler_, wp_fractional_scale_manager_v1_interface, 1);
  outputs_.offer(registry_.get(), global, interface, version);
}

void WaylandWindow::makeToplevel() {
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
  static constexpr xdg_surface_listener kRole{
      [](void* data, xdg_surface*, uint32_t serial) { self(data).onConfigure(serial); }};
  static constexpr xdg_toplevel_listener kToplevel{
      .configure =
          [](void* data, xdg_toplevel*, int32_t width, int32_t height, wl_array* states) {
            Configuration& proposed = self(data).proposed_ = {{width, height}};
            for (const uint32_t state :
                 std::span(static_cast<const uint32_t*>(states->data), states->size / sizeof(uint32_t))) {
              if (state == XDG_TOPLEVEL_STATE_FULLSCREEN) proposed.fullscreen = true;
              if (state == XDG_TOPLEVEL_STATE_RESIZING) proposed.resizing = true;
              if (state != XDG_TOPLEVEL_STATE_ACTIVATED && state != XDG_TOPLEVEL_STATE_RESIZING)
                proposed.imposed = true;
            }
          },
      .close = [](void* data, xdg_toplevel*) { self(data).announce(EventKind::WindowCloseRequested); }};

  ownSurface_.reset(wl_compositor_create_surface(compositor_.get()));
  wl_surface_add_listener(ownSurface_.get(), &kSurface, this);
  if (viewporter_) viewport_.reset(wp_viewporter_get_viewport(viewporter_.get(), ownSurface_.get()));
  if (scaler_) {
    fraction_.reset(wp_fractional_scale_manager_v1_get_fractional_scale(scaler_.get(), ownSurface_.get()));
    wp_fractional_scale_v1_add_listener(fraction_.get(), &kFraction, this);
  }
  role_.reset(xdg_wm_base_get_xdg_surface(shell_.get(), ownSurface_.get()));
  xdg_surface_add_listener(role_.get(), &kRole, this);
  toplevel_.reset(xdg_surface_get_toplevel(role_.get()));
  xdg_toplevel_add_listener(toplevel_.get(), &kToplevel, this);
  xdg_toplevel_set_app_id(toplevel_.get(), "vkpresent");
  if (!decorator_) return;
  decoration_.reset(zxdg_decoration_manager_v1_get_toplevel_decoration(decorator_.get(), toplevel_.get()));
  zxdg_toplevel_decoration_v1_set_mode(decoration_.get(), ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE);
}

void WaylandWindow::onConfigure(uint32_t serial) {
  current_ = proposed_;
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
      xdg_surface_ack_configure(role_.get(), *unacknowledged_);
      unacknowledged_.reset();
    }
  }
  update(state);
}

void WaylandWindow::beforePresent(VkExtent2D extent) {
  const std::lock_guard lock(mutex_);
  const Size pixels{static_cast<int>(extent.width), static_cast<int>(extent.height)};
  const auto fits = [&](const Layout& layout) {
    return pixels == Size{layout.state.width, layout.state.height};
  };
  const bool matches = fits(wanted_);
  commitDue_ = false;
  if (std::exchange(askAgain_, false)) {
    post([this] {
      const auto [on, monitor] = lastFullscreenRequest_;
      if (toplevel_) setFullscreen(on, monitor);
    });
  }
  // No image at all may be committed before the first acknowledgement.
  if (unacknowledged_ && role_ && (matches || applied_.state.width == 0)) {
    commitDue_ = true;
    xdg_surface_ack_configure(role_.get(), *unacknowledged_);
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
  wl_surface_commit(surface_);
  while (!configured_) {
    if (wayland().wl_display_roundtrip(display_) < 0)
      throw Error("ERR_VK_NO_DISPLAY", "The Wayland compositor went away while the window opened");
  }
}

void WaylandWindow::hide() {
  const std::lock_guard lock(mutex_);
  decoration_.reset();
  toplevel_.reset();
  role_.reset();
  wayland().wl_display_flush(display_);
}

void WaylandWindow::sever() { cutOff(wayland().wl_display_get_fd(display_)); }

void WaylandWindow::setTitle(const std::string& title) {
  xdg_toplevel_set_title(toplevel_.get(), title.c_str());
}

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
  const std::lock_guard lock(mutex_);
  askAgain_ = commitDue_;
  if (on) {
    xdg_toplevel_set_fullscreen(toplevel_.get(), outputs_.find(monitor));
  } else {
    xdg_toplevel_unset_fullscreen(toplevel_.get());
  }
}

bool WaylandWindow::pump() {
  if (wayland().wl_display_prepare_read(display_) == 0 && !readEvents()) return false;
  return wayland().wl_display_dispatch_pending(display_) >= 0;
}

}  // namespace vkp
