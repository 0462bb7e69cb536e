#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "core/timeout.h"
#include "vulkan/feedback.h"
#include "window/wayland/colour.h"

namespace vkp {

// What the compositor says of a surface's commits: wp_presentation and frame callbacks. It has an event
// queue of its own, so that it works the same on a connection that another toolkit dispatches.
class WaylandPresentation {
 public:
  // Blocks for a few round trips. `colour` joins this queue, and is destroyed before it.
  WaylandPresentation(wl_display* display, wl_surface* surface,
                      std::unique_ptr<WaylandColour> colour = nullptr);

  bool offered() const { return presentation_ != nullptr; }
  bool hasFifoProtocol() const { return hasFifoProtocol_; }
  const WaylandColour& colour() const { return *colour_; }
  wl_event_queue* queue() const { return queue_.get(); }

  // Any thread; these never block. The first two ask about the surface's next commit.
  void askWhenShown(std::shared_ptr<Feedback> feedback);
  void askWhenUsed(std::shared_ptr<Feedback> feedback);
  bool idle();

  // The window's thread. Settles what has been read, and returns how long it may sleep.
  Nanos dispatch();
  // The window's thread. Settles all as lost, now and from now on.
  void abandon();

 private:
  struct Question {
    WaylandPresentation& owner;
    std::shared_ptr<Feedback> feedback;
    bool aboutDisplay = false;
    Proxy<wl_proxy> proxy{nullptr, [](wl_proxy* each) { wl_proxy_destroy(each); }};
  };

  template <class Object>
  Proxy<Object> onOurQueue(Object* object) const;
  template <class Object, class Listener>
  void ask(std::shared_ptr<Feedback> feedback, Object* proxy, const Listener& listener);
  void answer(const Question& question, const Feedback::Report& report);
  Nanos toOurClock(Nanos time) const;
  Nanos watchForSilence();

  wl_display* display_;
  Proxy<wl_event_queue> queue_;
  Proxy<wl_surface> surface_;
  Proxy<wp_presentation> presentation_{nullptr, wp_presentation_destroy};
  std::unique_ptr<WaylandColour> colour_;
  clockid_t clock_ = CLOCK_MONOTONIC;
  bool hasFifoProtocol_ = false;

  // Keeps dispatching apart from asking, and guards what follows.
  std::mutex mutex_;
  std::list<Question> questions_;
  bool lost_ = false;
  bool proven_ = false;
  // A frame callback tells a compositor that does not report from a window that is hidden. Sway 1.7 reports
  // no frame on its headless backend, and misses the last of a burst when it is nested. One is out at a time.
  std::shared_ptr<Feedback> lastUse_;
  Timeout silence_;
};

}  // namespace vkp
