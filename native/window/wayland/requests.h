#pragma once

#include <functional>
#include <optional>

#include "window/wayland/commits.h"
#include "window/wayland/outputs.h"
#include "window/wayland/toplevel.h"

namespace vkp {

// The program's wishes for fullscreen and for being maximized. A compositor's orders do not say which request
// they answer, so one request is out at a time, and of the wishes that come meanwhile the last counts.
// The window's thread only.
class WaylandRequests {
 public:
  struct Parts {
    wl_display* display;
    WaylandToplevel& toplevel;
    WaylandOutputs& outputs;
    WaylandCommits& commits;
    bool resizable;
    // Called when awaitsFullscreen() may have changed, before anything is sent.
    std::function<void()> followLimits;
    std::function<void()> askForFrame;
  };

  explicit WaylandRequests(Parts parts) : parts_(std::move(parts)) {}
  WaylandRequests(const WaylandRequests&) = delete;

  void setFullscreen(bool on, const std::string& monitor);
  void setMaximized(bool on);
  bool awaitsFullscreen() const;

  void onConfigure(const WaylandToplevel::Configuration& configuration);
  // After a present that WaylandCommits was watching for.
  void onPresented();

 private:
  enum class State { Fullscreen, Maximized };
  enum class Stage { Unsent, Sent, Unanswered };
  struct Wish {
    State state;
    bool on;
    std::string monitor;
    Stage stage = Stage::Unsent;
    bool repeated = false;
  };

  bool isMet(const Wish& wish) const;
  Wish* nextToSend();
  void advance();
  void send(Wish& wish);
  void awaitAnswer(int roundTrips);
  void onRoundTrip();

  Parts parts_;
  std::optional<WaylandToplevel::Configuration> current_;
  // Each stays until it has been sent and is met, so that it never undoes what the user does afterwards.
  std::array<std::optional<Wish>, 2> wishes_;
  std::optional<Wish> out_;
  Proxy<wl_callback> roundTrip_{nullptr, wl_callback_destroy};
  int roundTripsLeft_ = 0;
};

}  // namespace vkp
