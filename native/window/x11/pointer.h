#pragma once

#include <map>

#include "window/x11/connection.h"

struct xcb_input_button_press_event_t;

namespace vkp {

// The mouse and the touch screen, for one window. Smooth scrolling and touch need XInput 2.2. The rest
// is also taken from core events, which are what comes without it, and during a lock. The window's thread
// only.
class X11Pointer {
 public:
  static constexpr uint32_t kEvents = XCB_EVENT_MASK_BUTTON_PRESS | XCB_EVENT_MASK_BUTTON_RELEASE |
                                      XCB_EVENT_MASK_POINTER_MOTION | XCB_EVENT_MASK_ENTER_WINDOW |
                                      XCB_EVENT_MASK_LEAVE_WINDOW;

  X11Pointer(const X11Connection& connection, Window& window, xcb_window_t id)
      : x_(connection), window_(window), id_(id) {}

  // Returns what is lacking, if anything is.
  std::string useXInput();
  // Ignores what is not a pointer's.
  void handle(const xcb_generic_event_t& event);
  // Returns false if another program holds the pointer, or the window is not on the screen.
  bool grab(xcb_cursor_t cursor);
  void ungrab();
  bool grabbed() const { return grabbed_; }

 private:
  struct Scroller {
    bool horizontal = false;
    double step = 1;
    std::optional<double> last;
  };

  void handleXInput(uint16_t type, const xcb_input_button_press_event_t& event);
  void onMove(Input input, uint32_t sequence);
  void onButton(Input input, uint32_t button);
  void onCrossing(const Input& input, uint8_t mode);
  void scroll(const xcb_input_button_press_event_t& event, Input input);
  void findScrollers();

  const X11Connection& x_;
  Window& window_;
  const xcb_window_t id_;
  uint8_t xInput_ = 0;
  std::map<std::pair<int, int>, Scroller> scrollers_;  // by device and valuator
  uint32_t heldButtons_ = 0;
  bool grabbed_ = false;
  // While grabbed: where the pointer last was, and the request that is taking it back to the centre.
  std::optional<std::pair<double, double>> last_;
  std::optional<uint32_t> warp_;
};

// The theme's cursor where libxcb-cursor finds one, else that of the server's own font. The caller frees it.
xcb_cursor_t makeX11Cursor(const X11Connection& connection, const Cursor& cursor);

}  // namespace vkp
