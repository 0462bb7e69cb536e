#include "window/win32/pointer.h"

#include <map>

namespace vkp {
namespace {

constexpr WPARAM kAnyButton = MK_LBUTTON | MK_MBUTTON | MK_RBUTTON | MK_XBUTTON1 | MK_XBUTTON2;

POINT pointOf(const Win32Message& message) {
  return {static_cast<short>(LOWORD(message.number)), static_cast<short>(HIWORD(message.number))};
}

// By a CSS name, or by the X11 name that comes after it.
HCURSOR cursorNamed(const std::vector<std::string>& names) {
  // clang-format off
  static const auto& shapes = *new std::map<std::string, const wchar_t*>{
      {"left_ptr", IDC_ARROW}, {"question_arrow", IDC_HELP}, {"hand1", IDC_HAND}, {"hand2", IDC_HAND},
      {"progress", IDC_APPSTARTING}, {"watch", IDC_WAIT}, {"plus", IDC_CROSS}, {"crosshair", IDC_CROSS},
      {"xterm", IDC_IBEAM}, {"fleur", IDC_SIZEALL}, {"circle", IDC_NO}, {"sb_h_double_arrow", IDC_SIZEWE},
      {"left_side", IDC_SIZEWE}, {"right_side", IDC_SIZEWE}, {"sb_v_double_arrow", IDC_SIZENS},
      {"top_side", IDC_SIZENS}, {"bottom_side", IDC_SIZENS}, {"top_right_corner", IDC_SIZENESW},
      {"bottom_left_corner", IDC_SIZENESW}, {"top_left_corner", IDC_SIZENWSE},
      {"bottom_right_corner", IDC_SIZENWSE}};
  // clang-format on
  for (const std::string& name : names) {
    if (const auto found = shapes.find(name); found != shapes.end())
      return LoadCursorW(nullptr, found->second);
  }
  return nullptr;
}

}  // namespace

std::optional<LRESULT> Win32Pointer::handle(const Win32Message& message) {
  const UINT kind = message.kind;
  switch (kind) {
    case WM_MOUSEMOVE:
      onMove(pointOf(message));
      return 0;
    case WM_INPUT:
      if (const POINT by = raw_ ? raw_->motionOf(message) : POINT{}; by.x != 0 || by.y != 0)
        push(Input::Kind::Nudge, by);
      return std::nullopt;
    case WM_LBUTTONDOWN:
    case WM_LBUTTONUP:
      onButton(0, kind == WM_LBUTTONDOWN, message);
      return 0;
    case WM_MBUTTONDOWN:
    case WM_MBUTTONUP:
      onButton(1, kind == WM_MBUTTONDOWN, message);
      return 0;
    case WM_RBUTTONDOWN:
    case WM_RBUTTONUP:
      onButton(2, kind == WM_RBUTTONDOWN, message);
      return 0;
    case WM_XBUTTONDOWN:
    case WM_XBUTTONUP:
      onButton(HIWORD(message.word) == XBUTTON1 ? 3 : 4, kind == WM_XBUTTONDOWN, message);
      return TRUE;
    case WM_MOUSELEAVE:
      if (GetCapture() != window_) onLeave();
      return 0;
    case WM_CAPTURECHANGED:
      watchForLeaving();
      return 0;
    case WM_MOUSEWHEEL:
    case WM_MOUSEHWHEEL:
      onWheel(message);
      return 0;
    case WM_POINTERDOWN:
    case WM_POINTERUPDATE:
    case WM_POINTERUP:
    case WM_POINTERCAPTURECHANGED:
      // Windows makes a mouse of what is not handled, such as a pen.
      return onTouch(message) ? std::optional<LRESULT>(0) : std::nullopt;
    case WM_SETCURSOR:
      if (LOWORD(message.number) != HTCLIENT) return std::nullopt;
      showCursor();
      return TRUE;
    default:
      return std::nullopt;
  }
}

// The time is that of its arrival, since a message's own comes in steps of 15.6 ms.
void Win32Pointer::push(Input::Kind kind, POINT at, int code, bool down) const {
  input_.push(
      {kind, code, down, static_cast<double>(at.x), static_cast<double>(at.y), keyboard_.modifiers()});
}

void Win32Pointer::onMove(POINT at) {
  if (lockedAt_) return;
  if (!std::exchange(inside_, true)) watchForLeaving();
  push(Input::Kind::Move, at);
}

void Win32Pointer::onButton(int button, bool down, const Win32Message& message) {
  const POINT at = lockedAt_.value_or(pointOf(message));
  onMove(at);
  push(Input::Kind::Button, at, button, down);
  if (down) SetCapture(window_);
  if ((message.word & kAnyButton) != 0) return;
  ReleaseCapture();
  const RECT all = area();
  if (PtInRect(&all, at) == 0) onLeave();
}

void Win32Pointer::onLeave() {
  if (!lockedAt_ && std::exchange(inside_, false)) push(Input::Kind::Leave, cursorPosition());
}

void Win32Pointer::onWheel(const Win32Message& message) {
  const RECT all = area();
  if (const POINT at = inWindow(pointOf(message)); PtInRect(&all, at) != 0) onMove(at);
  const double pixels = GET_WHEEL_DELTA_WPARAM(message.word) * kWheelStep / WHEEL_DELTA;
  const bool sideways = message.kind == WM_MOUSEHWHEEL;
  input_.push({.kind = Input::Kind::Wheel,
               .x = sideways ? pixels : 0,
               .y = sideways ? 0 : -pixels,
               .modifiers = keyboard_.modifiers()});
}

bool Win32Pointer::onTouch(const Win32Message& message) const {
  const WORD id = LOWORD(message.word);
  POINTER_INPUT_TYPE type = PT_POINTER;
  if (GetPointerType(id, &type) == 0 || type != PT_TOUCH) return false;
  Input::Kind kind = message.kind == WM_POINTERUPDATE ? Input::Kind::TouchMove : Input::Kind::Touch;
  if (message.kind == WM_POINTERCAPTURECHANGED || IS_POINTER_CANCELED_WPARAM(message.word))
    kind = Input::Kind::TouchCancel;
  push(kind, inWindow(pointOf(message)), id, message.kind == WM_POINTERDOWN);
  return true;
}

void Win32Pointer::setCursor(const Cursor& cursor) {
  cursor_ = cursorNamed(cursor.names);
  if (inside_) showCursor();
}

void Win32Pointer::setLocked(bool on) {
  if (on) {
    RECT all = area();
    if (!lockedAt_) lockedAt_ = cursorPosition();
    if (!raw_) raw_.emplace(window_);
    MapWindowPoints(window_, nullptr, reinterpret_cast<POINT*>(&all), 2);
    raw_->confine(all);
    showCursor();
  } else if (const auto before = std::exchange(lockedAt_, std::nullopt)) {
    const bool wasOurs = raw_ && raw_->isCurrent();
    raw_.reset();
    if (wasOurs) warp(*before);
    showCursor();
    // Moves from during the lock may still be waiting.
    for (MSG stale{};
         PeekMessageW(&stale, window_, WM_MOUSEMOVE, WM_MOUSEMOVE, PM_REMOVE | PM_QS_INPUT) != 0;) {
    }
    watchForLeaving();
  }
}

// For one WM_MOUSELEAVE, which comes at once if the pointer is outside.
void Win32Pointer::watchForLeaving() const {
  TRACKMOUSEEVENT leaving{sizeof leaving, TME_LEAVE, window_};
  TrackMouseEvent(&leaving);
}

POINT Win32Pointer::inWindow(POINT onScreen) const {
  ScreenToClient(window_, &onScreen);
  return onScreen;
}

POINT Win32Pointer::cursorPosition() const {
  POINT onScreen{};
  GetCursorPos(&onScreen);
  return inWindow(onScreen);
}

RECT Win32Pointer::area() const {
  RECT all{};
  GetClientRect(window_, &all);
  return all;
}

void Win32Pointer::warp(POINT to) const {
  ClientToScreen(window_, &to);
  SetCursorPos(to.x, to.y);
}

}  // namespace vkp
