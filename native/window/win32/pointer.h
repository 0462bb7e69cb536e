#pragma once

#include "window/win32/keyboard.h"
#include "window/win32/raw_mouse.h"
#include "window/window.h"

namespace vkp {

// The mouse, touches, the cursor and the pointer lock. The messages' thread only.
class Win32Pointer {
 public:
  Win32Pointer(HWND window, InputQueue& input, const Win32Keyboard& keyboard)
      : window_(window), input_(input), keyboard_(keyboard) {}

  std::optional<LRESULT> handle(const Win32Message& message);
  void setCursor(const Cursor& cursor);
  // Also after the window has moved.
  void setLocked(bool on);

 private:
  void push(Input::Kind kind, POINT at, int code = 0, bool down = false) const;
  void onMove(POINT at);
  void onButton(int button, bool down, const Win32Message& message);
  void onLeave();
  void onWheel(const Win32Message& message);
  bool onTouch(const Win32Message& message) const;
  void showCursor() const { SetCursor(lockedAt_ ? nullptr : cursor_); }
  void watchForLeaving() const;
  POINT inWindow(POINT onScreen) const;
  POINT cursorPosition() const;
  RECT area() const;
  void warp(POINT to) const;

  HWND window_;
  InputQueue& input_;
  const Win32Keyboard& keyboard_;
  HCURSOR cursor_ = LoadCursorW(nullptr, IDC_ARROW);
  bool inside_ = false;
  // Where the pointer goes back to.
  std::optional<POINT> lockedAt_;
  std::optional<Win32RawMouse> raw_;
};

}  // namespace vkp
