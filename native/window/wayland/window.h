#pragma once

#include <optional>

#include "window/wayland/outputs.h"
#include "window/wayland/seat.h"
#include "window/wayland/surface.h"
#include "window/wayland/toplevel.h"

namespace vkp {

// An xdg-shell window, on a connection of its own.
class WaylandWindow final : public WaylandSurface, WaylandToplevel::Owner {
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
  void setCursor(const Cursor& cursor) override { seat_->setCursor(cursor); }
  void setPointerLock(bool on) override { seat_->setPointerLock(on); }
  std::string listenForInput(const std::string& locale) override;

 private:
  using Configuration = WaylandToplevel::Configuration;

  // What an image must be like, and the size in the compositor's units that it stands for.
  struct Layout {
    WindowState state;
    Size units;

    bool operator==(const Layout&) const = default;
  };

  bool pump() override;
  void hide() override;

  void onConfigure(const Configuration& configuration, std::optional<uint32_t> serial) override;
  void onCloseRequested() override { announce(EventKind::WindowCloseRequested); }
  void onCommitWanted() override;

  void bind(const Global& global);
  void makeSurface();
  void makeToplevel(const Options& options);
  // These two return when they are next due, or kNoTime.
  Nanos commitIfIdle();
  Nanos watchVisibility();
  Scale scale() const;
  void apply(const Layout& layout);
  void publish(std::optional<uint32_t> serial = std::nullopt);

  Proxy<wl_display> connection_;
  Proxy<wl_registry> registry_{nullptr, wl_registry_destroy};
  Proxy<wl_compositor> compositor_{nullptr, wl_compositor_destroy};
  Proxy<xdg_wm_base> shell_{nullptr, xdg_wm_base_destroy};
  Proxy<zxdg_decoration_manager_v1> decorator_{nullptr, zxdg_decoration_manager_v1_destroy};
  Proxy<wp_viewporter> viewporter_{nullptr, wp_viewporter_destroy};
  Proxy<wp_fractional_scale_manager_v1> scaler_{nullptr, wp_fractional_scale_manager_v1_destroy};
  WaylandOutputs outputs_;
  Proxy<wl_surface> ownSurface_{nullptr, wl_surface_destroy};
  Proxy<wp_viewport> viewport_{nullptr, wp_viewport_destroy};
  Proxy<wp_fractional_scale_v1> fraction_{nullptr, wp_fractional_scale_v1_destroy};
  std::unique_ptr<WaylandSeat> seat_ = std::make_unique<WaylandSeat>(*this);
  std::unique_ptr<WaylandToplevel> toplevel_;

  std::optional<Scale> preferredScale_;
  Size floating_;
  // Sizes that resize() has left. Mutter repeats the last that it saw when, say, the focus changes.
  std::vector<Size> superseded_;
  Configuration current_;
  bool configured_ = false;
  std::pair<bool, std::string> lastFullscreenRequest_;

  // A commit that does not match the last acknowledged size, or is no multiple of the scale, is a
  // fatal protocol error. So both wait here for the first image that was made for them.
  std::mutex mutex_;
  Layout wanted_;
  Layout applied_;
  std::optional<uint32_t> unacknowledged_;
  // Weston ignores a fullscreen request that comes between an acknowledgement and its commit, which
  // the driver may delay by a frame. Such a request is made again at the next present.
  bool commitDue_ = false;
  bool askAgain_ = false;
  // Our own commit must not come between a present's requests and the driver's commit.
  bool presenting_ = false;
  Nanos presentedAt_ = kNoTime;
  bool commitWanted_ = false;
  std::atomic<bool> listening_ = false;
  std::shared_ptr<Feedback> used_;
  Nanos usedAskedAt_ = kNoTime;
};

}  // namespace vkp
