#include <windows.h>

#include <cstring>

#include "core/clock.h"
#include "core/error.h"

namespace vkp::platform {
namespace {

// A thread that is stuck in a driver may outlive the worker that loaded the addon.
[[maybe_unused]] const bool kPinned = [] {
  static const char kInside = 0;
  HMODULE self = nullptr;
  return GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, &kInside,
                            &self) != 0;
}();

// Plain timers and timeouts come in steps of 15.6 ms. This kind is from Windows 10 version 1803 on.
HANDLE makeTimer() {
  constexpr DWORD kHighResolution = 2;
  HANDLE timer = CreateWaitableTimerExW(nullptr, nullptr, kHighResolution, TIMER_ALL_ACCESS);
  return timer != nullptr ? timer : CreateWaitableTimerExW(nullptr, nullptr, 0, TIMER_ALL_ACCESS);
}

bool startTimer(HANDLE timer, Nanos duration) {
  // In tenths of a microsecond, and negative for "from now".
  const LARGE_INTEGER due{.QuadPart = -(duration + 99) / 100};
  return SetWaitableTimer(timer, &due, 0, nullptr, nullptr, FALSE) != 0;
}

HANDLE asHandle(intptr_t handle) { return reinterpret_cast<HANDLE>(handle); }

}  // namespace

Nanos now() {
  static const int64_t perSecond = [] {
    LARGE_INTEGER frequency{};
    QueryPerformanceFrequency(&frequency);
    return frequency.QuadPart;
  }();
  LARGE_INTEGER ticks{};
  QueryPerformanceCounter(&ticks);
  return ticks.QuadPart / perSecond * kSecond + ticks.QuadPart % perSecond * kSecond / perSecond;
}

std::optional<Nanos> rawNow() { return std::nullopt; }

void sleep(Nanos duration) {
  if (duration <= 0) return;
  HANDLE timer = makeTimer();
  if (timer != nullptr && startTimer(timer, duration)) {
    WaitForSingleObject(timer, INFINITE);
  } else {
    Sleep(static_cast<DWORD>(duration / kMillisecond + 1));
  }
  if (timer != nullptr) CloseHandle(timer);
}

void prepareThread(const char* name) {
  // Node is not DPI aware, so drivers would otherwise be told a scaled size for each window.
  SetThreadDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2);
  using Describe = HRESULT(WINAPI*)(HANDLE, const wchar_t*);
  if (const auto describe =
          reinterpret_cast<Describe>(findSymbol(GetModuleHandleW(L"kernel32.dll"), "SetThreadDescription")))
    describe(GetCurrentThread(), std::wstring(name, name + std::strlen(name)).c_str());
}

const char* const kVulkanLoader = "vulkan-1.dll";
const char* const kLoaderAdvice =
    "It comes with a GPU's driver, so install the current one from NVIDIA, AMD or Intel.";
const char* const kValidationAdvice = "It comes with LunarG's Vulkan SDK.";

void* openLibrary(const char* file, std::string& problem) {
  // Never from the working directory, where anybody's file may lie.
  HMODULE library = LoadLibraryExA(file, nullptr, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
  if (library == nullptr) problem = "Windows error " + std::to_string(GetLastError());
  return library;
}

void* findSymbol(void* library, const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(static_cast<HMODULE>(library), name));
}

Wakeup::Wakeup()
    : handle_(reinterpret_cast<intptr_t>(CreateEventW(nullptr, FALSE, FALSE, nullptr))),
      timer_(reinterpret_cast<intptr_t>(makeTimer())) {
  if (handle_ != 0 && timer_ != 0) return;
  if (handle_ != 0 || timer_ != 0) CloseHandle(asHandle(handle_ | timer_));
  throw Error("ERR_VK_OUT_OF_MEMORY", "The process has no handle left");
}

Wakeup::~Wakeup() {
  CloseHandle(asHandle(handle_));
  CloseHandle(asHandle(timer_));
}

void Wakeup::signal() const { SetEvent(asHandle(handle_)); }

void Wakeup::wait(Nanos timeout, Socket* /*socket*/) const {
  const HANDLE watched[] = {asHandle(handle_), asHandle(timer_)};
  const bool timed = timeout > 0 && startTimer(watched[1], timeout);
  WaitForMultipleObjects(timed ? 2 : 1, watched, FALSE, timed || timeout < 0 ? INFINITE : 0);
}

}  // namespace vkp::platform
