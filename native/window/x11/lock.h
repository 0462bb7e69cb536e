#pragma once

#include <array>
#include <map>
#include <set>

#include "window/x11/xinput.h"

namespace vkp {

// A pointer lock: a grab that keeps the pointer in the window, and XInput's raw motion. Without XInput,
// motion is measured from a place to which the pointer is put back. The window's thread only.
class X11Lock {
 public:
  using Point = std::array<double, 2>;

  X11Lock(const X11Connection& connection, Window& window, xcb_window_t id)
      : x_(connection), window_(window), id_(id) {}

  // False if another program holds the pointer, or the window is not on the screen.
  bool take(uint32_t events, bool raw);
  void release();
  bool held() const { return held_; }
  // Whether an event of this sequence number happened while it was held. It may be read long after.
  bool covers(uint32_t sequence) const;
  void onRawMotion(const xcb_input_raw_motion_event_t& event);
  // `onScreen` is where the move has put the pointer.
  void onMove(Input move, Point onScreen, uint32_t sequence);
  // Whether a raw motion waits for the move that follows it. If none does, endMotion() must be called.
  bool awaitsMove() const { return undecided_.has_value(); }
  void endMotion();

 private:
  // Of a tablet, or a virtual machine's mouse, whose values are places.
  struct Axis {
    double pixelsPerUnit = 0;  // 0 if the values are moves
    std::optional<double> last;
  };

  // VNC servers and their like send places through a device that calls itself relative, and XTEST's sends
  // both. Only the move that follows a raw motion shows which that was.
  struct RawMotion {
    uint16_t device;
    uint32_t time;
    Point values;
  };

  void decide(const RawMotion& motion, Point corner, Point now);
  void nudge(Point by, uint32_t time);
  std::array<Axis, 2>& axesOf(uint16_t device);
  uint32_t warp(std::pair<int, int> to) const;

  const X11Connection& x_;
  Window& window_;
  const xcb_window_t id_;
  bool held_ = false;
  bool raw_ = false;
  uint32_t from_ = 0;
  std::optional<uint32_t> until_;
  std::pair<int, int> origin_;  // where the pointer goes back to
  std::map<uint16_t, std::array<Axis, 2>> axes_;
  std::optional<RawMotion> undecided_;
  std::set<uint16_t> sendingPlaces_;
  // On the screen: where the pointer is, and where it was last sent, which the grab may have kept it from.
  Point at_{};
  Point aimedAt_{};
  // Without XInput: where it is kept, where it last was, and the request that is taking it back.
  std::pair<int, int> home_;
  std::optional<std::pair<double, double>> last_;
  std::optional<uint32_t> warp_;
};

// The theme's cursor where libxcb-cursor finds one, else that of the server's own font. The caller frees it.
xcb_cursor_t makeX11Cursor(const X11Connection& connection, const Cursor& cursor);

}  // namespace vkp
