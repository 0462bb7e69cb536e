#pragma once

#include <optional>

#include "window/wayland/commits.h"
#include "window/wayland/outbox.h"
#include "window/wayland/outputs.h"
#include "window/wayland/requests.h"
#include "window/wayland/seat.h"
#include "window/wayland/surface.h"
#include "window/wayland/toplevel.h"

namespace vkp {

// An xdg-shell window, on a connection of its own.
class WaylandWindow final : public WaylandSurface, public WaylandToplevel::Owner {
 public:
  WaylandWindow(const Host& host, const Options& options);
  ~WaylandWindow() override { presentation_.reset(); }

  void sever() override;
  void beforePresent(VkExtent2D extent) override;
  void afterPresent() override;
  void show() override;
  void setTitle(const std::string& title) override;
  void resize(int width, int height) override;
  void setFullscreen(bool on, const std::string& monitor) override;
  std::vector<Monitor> monitors() override { return outputs_.list(); }
  void arrange(Arrangement how) override;
  void setKeepAwake(bool on) override;
  void setCursor(const Cursor& cursor) override;
  void setPointerLock(bool on) override;
  std::string listenForInput(const std::string& locale) override;

 private:
  using Sent = WaylandOutbox::Kind;
  using Configuration = WaylandToplevel::Configuration;

  bool pump() override;
  void hide() override;

  void onConfigure(const Configuration& configuration, uint32_t serial) override;
  void onMaximizeRequested(bool on) override { requests_->setMaximized(on); }
  void onCloseRequested() override { announce(WindowCloseRequestedEvent{}); }

  void bind(const Global& global);
  void makeSurface();
  bool isFramed() const;
  void dressFrame();
  void followLimits();
  void followSeats();
  // The compositor's size, without our bar.
  Size configuredContent() const;
  // Returns when it is next due, or kNoTime.
  Nanos watchVisibility();
  Scale scale() const;
  void publish(std::optional<uint32_t> serial = std::nullopt);

  Proxy<wl_display> connection_;
  WaylandOutbox outbox_{connection_.get()};
  Proxy<wl_registry> registry_{nullptr, wl_registry_destroy};
  Proxy<wl_compositor> compositor_{nullptr, wl_compositor_destroy};
  Proxy<xdg_wm_base> shell_{nullptr, xdg_wm_base_destroy};
  Proxy<zxdg_decoration_manager_v1> decorator_{nullptr, zxdg_decoration_manager_v1_destroy};
  Proxy<wp_viewporter> viewporter_{nullptr, wp_viewporter_destroy};
  Proxy<wp_fractional_scale_manager_v1> scaler_{nullptr, wp_fractional_scale_manager_v1_destroy};
  Proxy<wl_subcompositor> subcompositor_{nullptr, wl_subcompositor_destroy};
  Proxy<zwp_idle_inhibit_manager_v1> waker_{nullptr, zwp_idle_inhibit_manager_v1_destroy};
  WaylandOutputs outputs_;
  Proxy<wl_surface> ownSurface_{nullptr, wl_surface_destroy};
  Proxy<wp_viewport> viewport_{nullptr, wp_viewport_destroy};
  Proxy<wp_fractional_scale_v1> fraction_{nullptr, wp_fractional_scale_v1_destroy};
  Proxy<zwp_idle_inhibitor_v1> awake_{nullptr, zwp_idle_inhibitor_v1_destroy};
  std::unique_ptr<WaylandToplevel> toplevel_;
  std::unique_ptr<WaylandFrame> frame_;  // from when it is first needed
  WaylandCommits commits_;
  std::unique_ptr<WaylandRequests> requests_;
  std::unique_ptr<WaylandSeats> seats_;
  const bool resizable_;
  const bool decorations_;
  std::string title_;

  std::optional<Scale> preferredScale_;
  Size floating_;
  // Sizes that resize() has left. Mutter repeats the last that it saw when, say, the focus changes.
  std::vector<Size> superseded_;
  Configuration current_;
  bool configured_ = false;

  std::atomic<bool> listening_ = false;
  std::mutex usedMutex_;
  std::shared_ptr<Feedback> used_;
  Nanos usedAskedAt_ = kNoTime;
};

}  // namespace vkp
