#pragma once

#include <string_view>

#include "window/x11/connection.h"

namespace vkp {

// What a window and its window manager tell each other, by ICCCM and EWMH. The window's thread only.
class X11Manager {
 public:
  struct States {
    bool fullscreen = false;
    bool maximized = false;
    bool hidden = false;
  };

  X11Manager(const X11Connection& connection, xcb_window_t window);

  void introduce(const Window::Options& options);
  void setTitle(const std::string& title);
  // With static gravity a position is that of the content, and not of the frame around it.
  void setSizeHints(bool placed, std::optional<Size> fixed);
  // Whether there is a window manager at all.
  bool present() const;
  States states() const;
  // Before the window is shown.
  void startFullscreen();
  void askFullscreen(bool on) const;
  void ask(Arrangement how) const;
  // A request that is refused gets no answer. The echo comes when the manager has dealt with all before it.
  void askForEcho();
  bool isLastEcho(const xcb_configure_notify_event_t& event) const;

  const xcb_atom_t statesName;
  const xcb_atom_t deleteWindow;

 private:
  void send(xcb_atom_t type, xcb_client_message_data_t data) const;
  void setText(xcb_atom_t name, xcb_atom_t type, std::string_view text);
  void setWords(xcb_atom_t name, xcb_atom_t type, std::initializer_list<uint32_t> words);

  const X11Connection& x_;
  const xcb_window_t window_;
  const xcb_atom_t fullscreen_;
  const xcb_atom_t wide_;
  const xcb_atom_t tall_;
  const xcb_atom_t hidden_;
  xcb_window_t echo_ = XCB_WINDOW_NONE;
  uint32_t echoWidth_ = 1;
};

}  // namespace vkp
