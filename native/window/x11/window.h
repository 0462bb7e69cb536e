#pragma once

#include "window/window.h"
#include "window/x11/keyboard.h"
#include "window/x11/manager.h"
#include "window/x11/pointer.h"

namespace vkp {

// An X11 window of ours, or a watch on another program's.
class X11Window final : public Window {
 public:
  X11Window(const Host& host, const Options& options);

  void sever() override;
  VkSurfaceKHR createSurface(const Instance& instance) override;
  bool alive() override { return forDriver_.geometry(window_) != nullptr; }
  void beforePresent(VkExtent2D extent) override;
  void show() override;
  void setTitle(const std::string& title) override { manager_->setTitle(title); }
  void resize(int width, int height) override;
  void setFullscreen(bool on, const std::string& monitor) override;
  void arrange(Arrangement how) override;
  void setKeepAwake(bool on) override { wakeAt_ = on ? now() : kNoTime; }
  std::vector<Monitor> monitors() override { return x11Monitors(x_); }
  void setCursor(const Cursor& cursor) override;
  void setPointerLock(bool on) override;
  std::string listenForInput(const std::string& locale) override;

 private:
  bool pump() override;
  void hide() override;

  void create(const Options& options);
  void adopt();
  xcb_window_t makeWindow(xcb_window_t parent, Size size, std::optional<X11Visual> visual, uint32_t events);
  bool handleEvents();
  bool handle(const xcb_generic_event_t& event);
  void refresh();
  void followScale();
  void takeSize();
  void awaitManager();
  void onManagerCaughtUp();
  void onFocus(const xcb_focus_in_event_t& event, bool focused);
  void followLock();
  void setSizeHints(bool windowed);
  void configure(uint16_t fields, std::initializer_list<int> values);

  // The driver has a connection of its own. On a shared one it would read our events into xcb's
  // queue while the window's thread slept on the socket.
  X11Connection x_;
  X11Connection forDriver_;
  const bool foreign_;
  Scale scale_;
  xcb_window_t window_;
  std::unique_ptr<X11Manager> manager_;
  // Where another program's window has other than 8 bits for each colour, frames go to this child of it.
  xcb_window_t overlay_ = XCB_WINDOW_NONE;
  std::atomic<bool> overlayShown_ = false;
  bool shown_ = false;
  bool viewable_ = false;
  bool destroyed_ = false;
  bool obscured_ = false;  // or unmapped
  X11Manager::States states_;
  bool fillsAlone_ = false;  // fullscreen with no window manager
  // Set until the window manager has dealt with our requests: whether they leave the window fullscreen.
  std::optional<bool> askedToFill_;
  Nanos givesUpAt_ = kNoTime;
  // The size that was last asked for, and whether it waits for fullscreen or maximizing to end.
  Size windowed_;
  bool sizeDue_ = false;
  Nanos wakeAt_ = kNoTime;
  const bool resizable_;
  bool placed_ = false;
  // Without a window manager no window has the focus, and keys go to the one under the pointer.
  std::optional<bool> focused_;
  bool lockWanted_ = false;
  std::optional<X11Keyboard> keyboard_;
  std::unique_ptr<X11Pointer> pointer_;
};

}  // namespace vkp
