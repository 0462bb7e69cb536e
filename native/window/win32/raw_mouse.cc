#include "window/win32/raw_mouse.h"

#include <mutex>
#include <utility>
#include <vector>

namespace vkp {
namespace {

constexpr USHORT kDesktopPage = 1;
constexpr USHORT kMouseUsage = 2;

// Each window has a thread of its own, so the next may take the lock before the last has let it go.
struct Loan {
  std::mutex mutex;
  HWND borrower = nullptr;
  RAWINPUTDEVICE before{};
};
Loan& loan = *new Loan;

RAWINPUTDEVICE registeredMouse() {
  UINT count = 0;
  GetRegisteredRawInputDevices(nullptr, &count, sizeof(RAWINPUTDEVICE));
  std::vector<RAWINPUTDEVICE> devices(count);
  GetRegisteredRawInputDevices(devices.data(), &count, sizeof(RAWINPUTDEVICE));
  for (const RAWINPUTDEVICE& device : devices) {
    if (device.usUsagePage == kDesktopPage && device.usUsage == kMouseUsage) return device;
  }
  return {kDesktopPage, kMouseUsage, RIDEV_REMOVE, nullptr};
}

}  // namespace

Win32RawMouse::Win32RawMouse(HWND window) : window_(window) {
  const std::lock_guard lock(loan.mutex);
  if (std::exchange(loan.borrower, window) == nullptr) loan.before = registeredMouse();
  const RAWINPUTDEVICE ours{kDesktopPage, kMouseUsage, 0, window};
  RegisterRawInputDevices(&ours, 1, sizeof ours);
}

Win32RawMouse::~Win32RawMouse() {
  const std::lock_guard lock(loan.mutex);
  if (loan.borrower != window_) return;
  loan.borrower = nullptr;
  ClipCursor(nullptr);
  RegisterRawInputDevices(&loan.before, 1, sizeof loan.before);
}

void Win32RawMouse::confine(const RECT& area) const {
  const std::lock_guard lock(loan.mutex);
  if (loan.borrower == window_) ClipCursor(&area);
}

bool Win32RawMouse::isCurrent() const {
  const std::lock_guard lock(loan.mutex);
  return loan.borrower == window_;
}

POINT Win32RawMouse::motionOf(const Win32Message& message) {
  RAWINPUT raw{};
  UINT size = sizeof raw;
  const UINT read =
      GetRawInputData(reinterpret_cast<HRAWINPUT>(message.number), RID_INPUT, &raw, &size, sizeof raw.header);
  if (read == static_cast<UINT>(-1) || raw.header.dwType != RIM_TYPEMOUSE) return {};
  const RAWMOUSE& mouse = raw.data.mouse;
  if ((mouse.usFlags & MOUSE_MOVE_ABSOLUTE) == 0) return {mouse.lLastX, mouse.lLastY};
  if (mouse.lLastX == 0 && mouse.lLastY == 0) return {};  // a button alone
  const bool all = (mouse.usFlags & MOUSE_VIRTUAL_DESKTOP) != 0;
  const POINT at{MulDiv(mouse.lLastX, GetSystemMetrics(all ? SM_CXVIRTUALSCREEN : SM_CXSCREEN), UINT16_MAX),
                 MulDiv(mouse.lLastY, GetSystemMetrics(all ? SM_CYVIRTUALSCREEN : SM_CYSCREEN), UINT16_MAX)};
  const POINT from = std::exchange(last_, at).value_or(at);
  return {at.x - from.x, at.y - from.y};
}

}  // namespace vkp
