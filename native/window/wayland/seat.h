#pragma once

#include <list>

#include "window/wayland/cursor.h"
#include "window/wayland/keyboard.h"
#include "window/wayland/pointer.h"

namespace vkp {

// All of the compositor's seats, which may come and go. Their devices are opened only once something needs
// them, so that a window without input is sent none. The window's thread only.
//
// Sway 1.7 ends the connection for a request on an object of a seat that has gone, and we hear of that only
// afterwards. So devices are forgotten and never released, and are opened only once all events have been
// read.
class WaylandSeats {
 public:
  // `theme` has no names. `onPointable` is called when canPoint() has become true.
  WaylandSeats(Window& window, Cursor theme, std::function<void()> onPointable)
      : shared_{window}, theme_(std::move(theme)), onPointable_(std::move(onPointable)) {}

  void offer(const Global& global);
  void remove(uint32_t global);
  void attach(wl_compositor* compositor, wl_surface* surface);
  void attach(WaylandFrame& frame);
  wl_shm* memory() const { return memory_.get(); }
  // Whether anybody could ever have clicked on a title bar.
  bool canPoint() const { return canPoint_; }

  // As Window has them.
  std::string listen(const std::string& locale);
  void setCursor(const Cursor& cursor);
  void setPointerLock(bool on);
  // Sends what the events and the calls until now have made due.
  void sendRequests();
  // Repeats held keys, and returns when that is next due, or kNoTime.
  Nanos repeatKeys();

 private:
  struct Seat {
    Seat(WaylandSeats& all, uint32_t global, SeatsContext& shared)
        : all(all), global(global), context{shared} {}

    WaylandSeats& all;
    uint32_t global;
    SeatContext context;
    Proxy<wl_seat> proxy{nullptr, wl_seat_destroy};
    uint32_t capabilities = 0;
    std::optional<Keymap> keymap;
    std::optional<WaylandCursor> painter;
    // The serial, the scale and the names with which the cursor was last set.
    std::tuple<uint32_t, int, std::vector<std::string>> shown;
    std::optional<WaylandKeyboard> keyboard;
    std::optional<WaylandPointer> pointer;
    std::optional<WaylandTouch> touch;
  };

  void openDevices(Seat& seat);
  void showCursor(Seat& seat);

  SeatsContext shared_;
  const Cursor theme_;
  const std::function<void()> onPointable_;
  wl_compositor* compositor_ = nullptr;
  Proxy<wl_shm> memory_{nullptr, wl_shm_destroy};
  Proxy<zwp_pointer_constraints_v1> constraints_{nullptr, zwp_pointer_constraints_v1_destroy};
  Proxy<zwp_relative_pointer_manager_v1> relative_{nullptr, zwp_relative_pointer_manager_v1_destroy};
  bool canPoint_ = false;
  std::optional<std::string> locale_;  // once there is a listener
  bool locked_ = false;
  std::optional<Cursor> cursor_;
  std::list<Seat> seats_;
};

}  // namespace vkp
