#pragma once

#include <windows.h>

#include "window/window.h"

namespace vkp {

// An HWND to present to. Alone, it is a watch on another toolkit's.
class Win32Surface : public Window {
 public:
  Win32Surface(const Host& host, uint32_t id) : Window(host, id) {}

  // Once, before any other call.
  void adopt(HWND window);
  VkSurfaceKHR createSurface(const Instance& instance) override;
  bool alive() override { return IsWindow(window_) != 0; }
  std::vector<Monitor> monitors() override;

 protected:
  bool pump() override;
  // The window's thread. Reports the size and the scale as they are now.
  void measure(bool fullscreen);

  HWND window_ = nullptr;
  // The one that was last asked about HDR. Any thread may clear it, to have it asked again.
  std::atomic<HMONITOR> monitor_ = nullptr;
};

}  // namespace vkp
