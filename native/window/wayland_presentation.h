#pragma once

#include <memory>
#include <mutex>

#include "window/wayland_api.h"
#include "window/window.h"

namespace vkp {

// The compositor's wp_presentation, on an event queue of its own, so that it works the same on a
// connection that another toolkit dispatches.
class WaylandPresentation {
 public:
  // Blocks for two round trips.
  explicit WaylandPresentation(wl_display* display);

  bool offered() const { return presentation_ != nullptr; }
  // Asks about the surface's next commit. The result must not outlive this object. Never blocks.
  std::shared_ptr<Feedback> request(wl_surface* surface);

 private:
  class Ticket;

  template <class Object>
  Proxy<Object> onOurQueue(Object* object) const;
  void read(Nanos timeout);

  wl_display* display_;
  Proxy<wl_event_queue> queue_;
  Proxy<wp_presentation> presentation_{nullptr, wp_presentation_destroy};
  clockid_t clock_ = CLOCK_MONOTONIC;
  // Keeps dispatching apart from making and destroying tickets, and guards what follows.
  std::mutex mutex_;
  // Until one frame is reported as presented, frame callbacks tell a compositor that never reports
  // from a window that is hidden. Sway 1.7 on its headless backend is one.
  bool proven_ = false;
  Nanos firstFrameDoneAt_ = kNoTime;
};

}  // namespace vkp
