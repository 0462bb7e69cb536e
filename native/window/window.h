// The seam between the addon and a window system. No code outside this folder calls X11, Wayland, libinput or
// Win32.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/mailbox.h"
#include "core/threads.h"
#include "vulkan/target.h"
#include "window/input.h"
#include "window/scale.h"

namespace vkp {

struct Monitor {
  std::string name;
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
  Scale scale;
  double refreshHz = 0;  // 0 if it is not known
};

struct WindowState {
  int width = 0;  // in pixels
  int height = 0;
  Scale scale;
  bool fullscreen = false;
  bool maximized = false;

  bool operator==(const WindowState&) const = default;
};

// lib/window/cursors.ts works this out from a CSS name.
struct Cursor {
  std::vector<std::string> names;  // in the theme, best first; none hides it
  int glyph = 0;                   // in X11's cursor font
  std::string theme;               // empty for the default
  int size = 24;
};

// A window of ours, or one that another toolkit opened. Making one blocks on the display server.
class Window : public Target, public std::enable_shared_from_this<Window> {
 public:
  struct Options {
    uint32_t id = 0;
    std::string platform;
    std::string display;
    int width = 0;  // before scaling
    int height = 0;
    uint64_t foreignWindow = 0;   // an X11 id, a wl_surface* or an HWND
    uint64_t foreignDisplay = 0;  // a wl_display*
    std::string appId;
    bool resizable = true;
    bool decorations = false;
    Cursor cursorTheme;  // with no names
    std::optional<std::pair<int, int>> position;
    // For libinput, which has no window system to tell it.
    std::string locale;
    std::vector<std::string> keyboard;  // XKB's model, layout, variant and options
  };

  // The window is not on screen until show().
  static std::shared_ptr<Window> open(const Host& host, const Options& options);
  // Blocks. Tells an X server, with its cookie, to let this process's user in without one.
  static void admitUser(const std::string& display, const std::string& cookie);

  // The JS thread; none of these blocks.
  void start();
  void post(Mailbox::Task task) { mailbox_.post(std::move(task)); }
  // Takes the window off the screen, ends the thread and runs `then`.
  void stop(Mailbox::Task then);
  // Cuts our connection to the display server, which frees a driver that is blocked on it.
  virtual void sever() {}

  // The window's thread, through post(); these may block.
  virtual void show() {}
  virtual void setTitle(const std::string& /*title*/) {}
  // In fullscreen, this is the size that it comes back with.
  virtual void resize(int /*width*/, int /*height*/) {}
  // An empty name leaves the choice of monitor to the window system.
  virtual void setFullscreen(bool /*on*/, const std::string& /*monitor*/) {}
  virtual void arrange(Arrangement /*how*/) {}
  // Throws ERR_VK_UNSUPPORTED where the desktop has no way.
  virtual void setKeepAwake(bool /*on*/) {}
  virtual std::vector<Monitor> monitors() { return {}; }
  virtual void setCursor(const Cursor& /*cursor*/) {}
  virtual void setPointerLock(bool /*on*/) {}
  // Asks the window system for input, for good. Returns what is lacking: a line for keys, and one for the
  // pointer.
  virtual std::string listenForInput(const std::string& /*locale*/) { return {}; }
  const WindowState& state() const { return state_; }

  InputQueue input;

  // Fixed once the window is made.
  bool hasFifoProtocol = false;
  bool hasDri3 = false;
  bool isXwayland = false;
  int depth = 24;         // of an X11 window with 8 bits for each colour; 0 if it has not
  uint32_t nativeId = 0;  // where the window system has ids that other programs can use
  std::string lacks;      // why its title bar has no title, or libinput's keys no layout

 protected:
  Window(Host host, uint32_t id) : input(host.events, id), host_(std::move(host)), id_(id) {}

  // Handles what the server has sent, then sleeps until more comes or a task does. Returns false
  // when the window is gone.
  virtual bool pump() = 0;
  // No more pumping will come.
  virtual void abandon() {}
  virtual void hide() {}

  void update(const WindowState& state);
  void setVisible(bool visible);
  void setMonitorHdr(bool isHdr) {
    if (hasSdrMonitor.exchange(!isHdr) == isHdr) announce(WindowMonitorChangedEvent{});
  }
  template <class Fields>
  void announce(const Fields& fields) const {
    host_.events->send({id_, fields});
  }

  Mailbox mailbox_;

 private:
  void run();

  const Host host_;
  const uint32_t id_;
  WindowState state_;
  bool visible_ = true;
  Mailbox::Task stopped_;
};

}  // namespace vkp
