#include "window/win32/surface.h"

#include <vulkan/vulkan_win32.h>

#include "window/win32/monitors.h"

namespace vkp {
namespace {

// Another toolkit's window sends us no messages. Between two looks, its swapchain goes out of date by itself.
constexpr Nanos kLookAgain = 50 * kMillisecond;

}  // namespace

void Win32Surface::adopt(HWND window) {
  window_ = window;
  // Only 32 bits of a window's handle count.
  nativeId = HandleToULong(window);
  if (!alive())
    throw Error("ERR_VK_SURFACE_LOST", "There is no window with the handle " + std::to_string(nativeId) +
                                           ". Check the handle, and that the window is still open.");
  measure(false);
}

VkSurfaceKHR Win32Surface::createSurface(const Instance& instance) {
  instance.need(VK_KHR_WIN32_SURFACE_EXTENSION_NAME);
  const VkWin32SurfaceCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR,
                                         .hinstance = GetModuleHandleW(nullptr),
                                         .hwnd = window_};
  const auto create = reinterpret_cast<PFN_vkCreateWin32SurfaceKHR>(instance.find("vkCreateWin32SurfaceKHR"));
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(create(instance.handle, &info, nullptr, &surface), "vkCreateWin32SurfaceKHR");
  return surface;
}

std::vector<Monitor> Win32Surface::monitors() { return win32Monitors(); }

bool Win32Surface::pump() {
  if (!alive()) return false;
  measure(false);
  mailbox_.sleep(kLookAgain);
  return true;
}

void Win32Surface::measure(bool fullscreen) {
  HMONITOR monitor = MonitorFromWindow(window_, MONITOR_DEFAULTTONEAREST);
  if (monitor_.exchange(monitor) != monitor) setMonitorHdr(mayShowHdr(monitor));
  RECT area{};
  const UINT dpi = GetDpiForWindow(window_);
  // A minimized window has no area, and keeps the size that it will come back with.
  if (dpi == 0 || GetClientRect(window_, &area) == 0 || (IsIconic(window_) != 0 && state().width != 0))
    return;
  update({std::max<int>(area.right, 1), std::max<int>(area.bottom, 1), scaleOfDpi(dpi), fullscreen,
          IsZoomed(window_) != 0});
}

}  // namespace vkp
