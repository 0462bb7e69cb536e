#pragma once

#include "window/win32/messages.h"

namespace vkp {

// The mouse's own motion, for as long as this lives. A process has one window for raw input, which may be
// another toolkit's, so that is only borrowed. The messages' thread only.
class Win32RawMouse {
 public:
  explicit Win32RawMouse(HWND window);
  Win32RawMouse(const Win32RawMouse&) = delete;
  ~Win32RawMouse();

  // Keeps the cursor within that part of the screen, until it ends or another window's takes over.
  void confine(const RECT& area) const;
  bool isCurrent() const;
  // How far a WM_INPUT says that the mouse has moved.
  POINT motionOf(const Win32Message& message);

 private:
  HWND window_;
  std::optional<POINT> last_;  // of a device that gives places, as Remote Desktop's does
};

}  // namespace vkp
