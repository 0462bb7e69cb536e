#pragma once

#include <map>

#include "window/x11/lock.h"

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
      : x_(connection), window_(window), id_(id), lock_(connection, window, id) {}

  // Returns what is lacking, if anything is.
  std::string useXInput();
  // Ignores what is not a pointer's.
  void handle(const xcb_generic_event_t& event);
  // Whether a locked motion has not been told yet. It is, once the server has sent what may follow it.
  bool hasOpenMotion() const { return lock_.awaitsMove(); }
  void endMotion() { lock_.endMotion(); }
  // Returns false if another program holds the pointer, or the window is not on the screen.
  bool grab();
  void ungrab();
  bool grabbed() const { return lock_.held(); }

 private:
  struct Scroller {
    bool horizontal = false;
    double step = 1;
    std::optional<double> last;
  };

  void handleXInput(uint16_t type, const xcb_input_button_press_event_t& event);
  void onMove(const Input& input, X11Lock::Point onScreen, uint32_t sequence);
  void onButton(Input input, uint32_t button, uint32_t sequence);
  void onCrossing(const Input& input, uint8_t mode, uint32_t sequence);
  void scroll(const xcb_input_button_press_event_t& event, Input input);
  void findScrollers();

  const X11Connection& x_;
  Window& window_;
  const xcb_window_t id_;
  uint8_t xInput_ = 0;
  std::map<std::pair<int, int>, Scroller> scrollers_;  // by device and valuator
  uint32_t heldButtons_ = 0;
  uint16_t pressedOn_ = 0;  // the device, of XInput's, whose button last went down
  X11Lock lock_;
};

}  // namespace vkp
