#include "window/win32/window.h"

#include <propsys.h>
#include <shellapi.h>

#include "window/win32/monitors.h"

namespace vkp {
namespace {

constexpr UINT kQuietly = SWP_NOZORDER | SWP_NOACTIVATE | SWP_NOOWNERZORDER;

DWORD styleFor(const Window::Options& options) {
  constexpr DWORD kAlways = WS_CLIPCHILDREN | WS_CLIPSIBLINGS | WS_SYSMENU | WS_MINIMIZEBOX;
  if (!options.decorations) return kAlways | WS_POPUP | (options.resizable ? WS_MAXIMIZEBOX : 0);
  return kAlways | WS_CAPTION | (options.resizable ? WS_THICKFRAME | WS_MAXIMIZEBOX : 0);
}

RECT monitorUnder(HWND window) {
  MONITORINFO nearest{sizeof nearest};
  GetMonitorInfoW(MonitorFromWindow(window, MONITOR_DEFAULTTONEAREST), &nearest);
  return nearest.rcMonitor;
}

}  // namespace

void Window::admitUser(const std::string& /*display*/, const std::string& /*cookie*/) {
  throw Error("ERR_VK_UNSUPPORTED", "Windows has no X server.");
}

std::shared_ptr<Window> Window::open(const Host& host, const Options& options) {
  if (options.foreignWindow != 0) {
    auto surface = std::make_shared<Win32Surface>(host, options.id);
    surface->adopt(static_cast<HWND>(LongToHandle(static_cast<long>(options.foreignWindow))));
    return surface;
  }
  auto window = std::make_shared<Win32Window>(host, options.id);
  window->create(*host.threads, options);
  return window;
}

void Win32Window::create(ThreadGroup& threads, const Options& options) {
  style_ = styleFor(options);
  messages_ = std::make_unique<Win32Messages>(
      threads, style_, [weak = weak_from_this()](const Win32Message& message) -> std::optional<LRESULT> {
        const auto self = std::static_pointer_cast<Win32Window>(weak.lock());
        return self && self->pointer_ ? self->handle(message) : std::nullopt;
      });
  window_ = messages_->window();
  messages_->run([&] {
    keyboard_ = std::make_unique<Win32Keyboard>(window_, input);
    pointer_ = std::make_unique<Win32Pointer>(window_, input, *keyboard_);
    setAppId(toUtf16(options.appId));
    std::optional<POINT> content;
    if (options.position) content = {options.position->first, options.position->second};
    // The first takes it to its monitor, whose scale the second has.
    for (int pass = 0; pass < 2; pass++)
      place(content, scaleOfDpi(GetDpiForWindow(window_)).toPixels({options.width, options.height}));
  });
  adopt(window_);
}

// What the taskbar groups windows by. An empty one frees what the shell keeps for it.
void Win32Window::setAppId(const std::wstring& id) {
  constexpr PROPERTYKEY kAppUserModelId{
      {0x9f4c2855, 0x9f79, 0x4b39, {0xa8, 0xd0, 0xe1, 0xd4, 0x2d, 0xe1, 0xd5, 0xf3}}, 5};
  IPropertyStore* store = nullptr;
  if (FAILED(SHGetPropertyStoreForWindow(window_, IID_PPV_ARGS(&store)))) return;
  PROPVARIANT value{};
  value.vt = id.empty() ? VT_EMPTY : VT_LPWSTR;
  value.pwszVal = const_cast<wchar_t*>(id.c_str());
  store->SetValue(kAppUserModelId, value);
  store->Release();
}

// Around content whose corner is at 0, 0.
RECT Win32Window::withFrame(Size size, UINT dpi) const {
  RECT area{0, 0, size.width, size.height};
  AdjustWindowRectExForDpi(&area, style_, FALSE, 0, dpi != 0 ? dpi : GetDpiForWindow(window_));
  return area;
}

void Win32Window::place(std::optional<POINT> content, Size size) {
  const RECT frame = withFrame(size);
  const POINT at = content.value_or(POINT{});
  SetWindowPos(window_, nullptr, at.x + frame.left, at.y + frame.top, frame.right - frame.left,
               frame.bottom - frame.top, kQuietly | (content ? 0 : SWP_NOMOVE));
}

void Win32Window::afterPresent() {
  // Wine on Wayland shows no frame, and so never ends a FIFO present, until the window is painted again.
  if (!presented_.exchange(true))
    post([this] { RedrawWindow(window_, nullptr, nullptr, RDW_INVALIDATE | RDW_FRAME); });
}

void Win32Window::show() {
  // Not ShowWindow, whose first call obeys whoever started the process, and stays hidden for windowsHide.
  messages_->run([&] {
    SetWindowPos(window_, HWND_TOP, 0, 0, 0, 0, SWP_NOMOVE | SWP_NOSIZE | SWP_SHOWWINDOW);
    SetForegroundWindow(window_);
    UpdateWindow(window_);
  });
  measure(fullscreen_);
}

void Win32Window::hide() {
  attempt([&] {
    messages_->run([&] {
      lockWanted_ = false;
      followLock();
      ShowWindow(window_, SW_HIDE);
      setAppId({});
    });
  });
}

void Win32Window::setTitle(const std::string& title) {
  messages_->run([&] { SetWindowTextW(window_, toUtf16(title).c_str()); });
}

void Win32Window::resizeWithin(WINDOWPLACEMENT& placement, Size size) const {
  const RECT frame = withFrame(size);
  RECT& area = placement.rcNormalPosition;
  area.right = area.left + frame.right - frame.left;
  area.bottom = area.top + frame.bottom - frame.top;
}

void Win32Window::resize(int width, int height) {
  const auto held = holdSize();
  messages_->run([&] {
    replaced_.reset();
    if (fullscreen_) return resizeWithin(windowed_, {width, height});
    WINDOWPLACEMENT placement{sizeof placement};
    if (IsIconic(window_) != 0 && GetWindowPlacement(window_, &placement) != 0) {
      // It stays minimized, and comes back with that size.
      replaced_ = {placement.rcNormalPosition, {width, height}};
      resizeWithin(placement, {width, height});
      placement.flags = 0;
      placement.showCmd = SW_SHOWMINNOACTIVE;
      SetWindowPlacement(window_, &placement);
      return;
    }
    if (IsZoomed(window_) != 0) ShowWindow(window_, SW_RESTORE);
    place(std::nullopt, {width, height});
  });
  measure(fullscreen_);
}

// Under Wine, the window manager's answer to a restore may bring back the size that it last saw.
void Win32Window::keepSizeFromMinimized() {
  RECT area{};
  if (!replaced_ || fullscreen_ || IsIconic(window_) != 0 || GetWindowRect(window_, &area) == 0) return;
  const auto sizeOf = [](const RECT& each) { return Size{each.right - each.left, each.bottom - each.top}; };
  const auto [before, wanted] = *replaced_;
  if (sizeOf(area) != sizeOf(before)) return;
  replaced_.reset();
  place(std::nullopt, wanted);
}

void Win32Window::setFullscreen(bool on, const std::string& monitor) {
  RECT area = monitorUnder(window_);
  for (const Monitor& each : monitors()) {
    if (each.name == monitor) area = {each.x, each.y, each.x + each.width, each.y + each.height};
  }
  const auto held = holdSize();
  messages_->run([&] { fill(on ? std::optional(area) : std::nullopt); });
  measure(on);
}

// A window with no frame that covers a monitor, which Windows flips directly. No mode is changed.
void Win32Window::fill(const std::optional<RECT>& monitor) {
  if (!monitor && !fullscreen_) return;
  if (IsIconic(window_) != 0) ShowWindow(window_, SW_RESTORE);
  if (!fullscreen_) GetWindowPlacement(window_, &windowed_);
  fullscreen_ = true;
  const DWORD shown = IsWindowVisible(window_) != 0 ? WS_VISIBLE : 0;
  const DWORD frameless = (style_ & ~(WS_CAPTION | WS_THICKFRAME)) | WS_POPUP;
  SetWindowLongPtrW(window_, GWL_STYLE, (monitor ? frameless : style_) | shown);
  if (const auto& area = monitor) {
    SetWindowPos(window_, HWND_TOP, area->left, area->top, area->right - area->left, area->bottom - area->top,
                 SWP_FRAMECHANGED | SWP_NOACTIVATE);
    return;
  }
  SetWindowPlacement(window_, &windowed_);
  // That may have counted as the first ShowWindow: see show().
  SetWindowPos(window_, nullptr, 0, 0, 0, 0,
               kQuietly | SWP_NOMOVE | SWP_NOSIZE | SWP_FRAMECHANGED | SWP_SHOWWINDOW);
  fullscreen_ = false;
}

void Win32Window::arrange(Arrangement how) {
  const auto held = holdSize();
  messages_->run([&] {
    if (how == Arrangement::Minimized) return void(ShowWindow(window_, SW_MINIMIZE));
    if (IsIconic(window_) != 0) ShowWindow(window_, SW_RESTORE);
    const bool maximized = how == Arrangement::Maximized && (style_ & WS_MAXIMIZEBOX) != 0;
    if (fullscreen_) {
      windowed_.showCmd = maximized ? SW_SHOWMAXIMIZED : SW_SHOWNORMAL;
    } else if (maximized != (IsZoomed(window_) != 0)) {
      ShowWindow(window_, maximized ? SW_MAXIMIZE : SW_RESTORE);
    }
  });
  measure(fullscreen_);
}

// The state is the thread's, so it ends with the window.
void Win32Window::setKeepAwake(bool on) {
  messages_->run([&] {
    awake_ = on;
    SetThreadExecutionState(ES_CONTINUOUS | (on ? ES_DISPLAY_REQUIRED | ES_SYSTEM_REQUIRED : 0));
  });
}

void Win32Window::setCursor(const Cursor& cursor) {
  messages_->run([&] { pointer_->setCursor(cursor); });
}

void Win32Window::setPointerLock(bool on) {
  messages_->run([&] {
    lockWanted_ = on;
    followLock();
  });
}

std::string Win32Window::listenForInput(const std::string& /*locale*/) {
  messages_->run([&] {
    if (focused_) input.push({.kind = Input::Kind::Focus, .down = true});
  });
  return {};
}

bool Win32Window::pump() {
  if (!alive()) return false;
  measure(fullscreen_);
  setVisible(IsIconic(window_) == 0);
  mailbox_.sleep(kForever);
  return true;
}

void Win32Window::paint() {
  PAINTSTRUCT painting{};
  HDC context = BeginPaint(window_, &painting);
  const RECT& area = painting.rcPaint;
  if (!presented_)
    PatBlt(context, area.left, area.top, area.right - area.left, area.bottom - area.top, BLACKNESS);
  EndPaint(window_, &painting);
  announce(WindowExposedEvent{});
}

std::optional<LRESULT> Win32Window::handle(const Win32Message& message) {
  switch (message.kind) {
    case WM_CLOSE:
      announce(WindowCloseRequestedEvent{});
      return 0;
    case WM_ERASEBKGND:
      return TRUE;
    case WM_PAINT:
      paint();
      return 0;
    case WM_WINDOWPOSCHANGED:
      keepSizeFromMinimized();
      followLock();
      [[fallthrough]];
    case WM_NCDESTROY:
      mailbox_.wake();
      return std::nullopt;
    case WM_GETMINMAXINFO: {
      // Windows would keep it wider than its title bar's buttons, and no larger than the desktop.
      auto& limits = *reinterpret_cast<MINMAXINFO*>(message.number);
      const RECT least = withFrame({1, 1});
      limits.ptMinTrackSize = {least.right - least.left, least.bottom - least.top};
      limits.ptMaxTrackSize = {INT16_MAX, INT16_MAX};
      return 0;
    }
    case WM_GETDPISCALEDSIZE: {
      // Windows would scale the frame with the content, though a frame does not grow in step.
      const UINT dpi = static_cast<UINT>(message.word);
      const UINT before = GetDpiForWindow(window_);
      auto& size = *reinterpret_cast<SIZE*>(message.number);
      const RECT bare = withFrame({});
      const Size content{size.cx - (bare.right - bare.left), size.cy - (bare.bottom - bare.top)};
      const RECT frame = withFrame(scaleOfDpi(dpi).toPixels(scaleOfDpi(before).toUnits(content)), dpi);
      size = {frame.right - frame.left, frame.bottom - frame.top};
      return TRUE;
    }
    case WM_DPICHANGED: {
      const RECT& to = *reinterpret_cast<const RECT*>(message.number);
      if (!fullscreen_)
        SetWindowPos(window_, nullptr, to.left, to.top, to.right - to.left, to.bottom - to.top, kQuietly);
      mailbox_.wake();
      return 0;
    }
    case WM_DISPLAYCHANGE:
      if (fullscreen_ && IsIconic(window_) == 0) fill(monitorUnder(window_));
      monitor_ = nullptr;
      mailbox_.wake();
      return std::nullopt;
    case WM_MOUSEACTIVATE:
      onFrame_ = LOWORD(message.number) != HTCLIENT;
      return std::nullopt;
    case WM_ENTERSIZEMOVE:
    case WM_EXITSIZEMOVE:
      onFrame_ = message.kind == WM_ENTERSIZEMOVE;
      replaced_.reset();
      // A drag's own loop takes the keys' messages.
      if (!onFrame_) keyboard_->releaseWhatIsUp();
      followLock();
      return std::nullopt;
    case WM_SETFOCUS:
    case WM_KILLFOCUS:
      focused_ = message.kind == WM_SETFOCUS;
      keyboard_->onFocusChanged();
      input.push({.kind = Input::Kind::Focus, .down = focused_});
      followLock();
      return 0;
    case WM_SYSCOMMAND:
      // Alt and F10 would open a menu that is not there, and take the keys that follow. Alt+Space has one.
      if ((message.word & 0xfff0) == SC_KEYMENU && message.number != ' ') return 0;
      if (awake_ && ((message.word & 0xfff0) == SC_SCREENSAVE || (message.word & 0xfff0) == SC_MONITORPOWER))
        return 0;
      return std::nullopt;
    default:
      if (message.kind == WM_MOUSEMOVE && GetCapture() == nullptr && std::exchange(onFrame_, false))
        followLock();
      if (const auto result = pointer_->handle(message)) return result;
      return keyboard_->handle(message);
  }
}

}  // namespace vkp
