#include "window/win32/messages.h"

#include <atomic>
#include <future>

#include "core/error.h"

namespace vkp {
namespace {

// Any program can send these, so they carry nothing.
constexpr UINT kRunMessage = WM_APP;
constexpr UINT kDestroyMessage = WM_APP + 1;
constexpr const wchar_t* kWindowClass = L"vkpresent";

HINSTANCE ourModule() {
  HMODULE self = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
                     kWindowClass, &self);
  return self;
}

}  // namespace

struct Win32Messages::Shared {
  const DWORD style;
  const Handler handler;
  std::promise<DWORD> made;  // Windows' error, or 0
  HWND window = nullptr;
  std::atomic<const std::function<void()>*> task = nullptr;
  std::atomic<bool> unwanted = false;
};

Win32Messages::Win32Messages(ThreadGroup& threads, DWORD style, Handler handler)
    : shared_(new Shared{style, std::move(handler)}) {
  std::future<DWORD> made = shared_->made.get_future();
  threads.spawn("vkp-messages", [shared = shared_] { loop(*shared); });
  const DWORD error = made.get();
  if (shared_->window != nullptr) return;
  throw Error("ERR_VK_NO_DISPLAY", "Windows made no window (error " + std::to_string(error) + ")");
}

Win32Messages::~Win32Messages() {
  shared_->unwanted = true;
  PostMessageW(shared_->window, kDestroyMessage, 0, 0);
}

HWND Win32Messages::window() const { return shared_->window; }

void Win32Messages::run(const std::function<void()>& task) {
  std::optional<Error> error;
  const std::function<void()> guarded = [&] { error = attempt(task); };
  shared_->task = &guarded;
  SendMessageW(shared_->window, kRunMessage, 0, 0);
  if (shared_->task.exchange(nullptr) != nullptr)
    throw Error("ERR_VK_SURFACE_LOST", "The window was destroyed. Open a new one.");
  if (error) throw Error(*error);
}

void Win32Messages::loop(Shared& shared) {
  HICON icon = LoadIconW(GetModuleHandleW(nullptr), MAKEINTRESOURCEW(1));
  // Only the first call succeeds, and the class stays.
  const WNDCLASSW kind{.lpfnWndProc = receive,
                       .hInstance = ourModule(),
                       .hIcon = icon,
                       .hCursor = LoadCursorW(nullptr, IDC_ARROW),
                       .lpszClassName = kWindowClass};
  RegisterClassW(&kind);
  shared.window =
      CreateWindowExW(WS_EX_APPWINDOW, kWindowClass, L"", shared.style, CW_USEDEFAULT, CW_USEDEFAULT,
                      CW_USEDEFAULT, CW_USEDEFAULT, nullptr, nullptr, kind.hInstance, nullptr);
  const DWORD error = GetLastError();
  if (shared.window != nullptr)
    SetWindowLongPtrW(shared.window, GWLP_USERDATA, reinterpret_cast<LONG_PTR>(&shared));
  shared.made.set_value(error);
  for (MSG message{}; shared.window != nullptr && GetMessageW(&message, nullptr, 0, 0) > 0;) {
    TranslateMessage(&message);
    DispatchMessageW(&message);
  }
  // If another program ended the loop, the window goes while `shared` still lives.
  if (shared.window != nullptr) DestroyWindow(shared.window);
}

LRESULT Win32Messages::receive(HWND window, UINT kind, WPARAM word, LPARAM number) {
  auto* shared = reinterpret_cast<Shared*>(GetWindowLongPtrW(window, GWLP_USERDATA));
  std::optional<LRESULT> result;
  if (shared == nullptr) return DefWindowProcW(window, kind, word, number);
  if (kind == kRunMessage) {
    if (const auto* task = shared->task.exchange(nullptr)) (*task)();
  } else if (kind == kDestroyMessage) {
    if (shared->unwanted) DestroyWindow(window);
  } else {
    attempt([&] { result = shared->handler({kind, word, number}); });
  }
  if (kind == WM_DESTROY) PostQuitMessage(0);
  return result ? *result : DefWindowProcW(window, kind, word, number);
}

std::wstring toUtf16(const std::string& text) {
  std::wstring wide(text.size(), 0);
  const int size = static_cast<int>(text.size());
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size));
  return wide;
}

std::string toUtf8(const std::wstring& text) {
  std::string bytes(3 * text.size(), 0);
  const int size = static_cast<int>(text.size());
  bytes.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), size, bytes.data(), 3 * size, nullptr, nullptr));
  return bytes;
}

}  // namespace vkp
