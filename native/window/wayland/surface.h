#pragma once

#include "window/wayland/presentation.h"
#include "window/window.h"

namespace vkp {

// A wl_surface to present to. On its own it stands for another toolkit's window, whose connection
// and surface the caller vouches for.
class WaylandSurface : public Window {
 public:
  WaylandSurface(const Host& host, const Options& options);

  VkSurfaceKHR createSurface(const Instance& instance) override;
  bool alive() override;
  void beforeNewColours() override { presentation_->colour().expectChange(); }
  void askWhenShown(const std::shared_ptr<Feedback>& feedback) override;
  void askWhenUsed(const std::shared_ptr<Feedback>& feedback) override;

 protected:
  WaylandSurface(const Host& host, uint32_t id) : Window(host, id) {}
  void use(wl_display* display, wl_surface* surface);
  bool pump() override;
  void abandon() override { presentation_->abandon(); }
  // Between libwayland's "prepare" and "read": sleeps until the compositor speaks or a task comes.
  // `until` may be kNoTime. With `needsRoom`, room in the socket ends the sleep too.
  bool readEvents(Nanos until = kNoTime, bool needsRoom = false);

  wl_display* display_ = nullptr;
  wl_surface* surface_ = nullptr;
  std::unique_ptr<WaylandPresentation> presentation_;

 private:
  const bool foreign_ = false;
};

}  // namespace vkp
