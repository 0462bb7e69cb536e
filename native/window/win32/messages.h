#pragma once

#include <windows.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "core/threads.h"

namespace vkp {

struct Win32Message {
  UINT kind;
  WPARAM word;
  LPARAM number;
};

// An HWND, and the thread that owns it and reads its messages. While the user drags a window, Windows
// keeps that thread in a loop of its own, so it can sleep on nothing else and nothing waits for it per frame.
class Win32Messages {
 public:
  // Runs on that thread. With no result, Windows' default handling follows.
  using Handler = std::function<std::optional<LRESULT>(const Win32Message&)>;

  // Blocks until the window exists. It is hidden.
  Win32Messages(ThreadGroup& threads, DWORD style, Handler handler);
  Win32Messages(const Win32Messages&) = delete;
  // Any thread; never blocks. The window is destroyed soon after.
  ~Win32Messages();

  HWND window() const;
  // One other thread at a time. Blocks until `task` has run on the window's, even during a drag.
  void run(const std::function<void()>& task);

 private:
  struct Shared;
  static void loop(Shared& shared);
  static LRESULT CALLBACK receive(HWND window, UINT kind, WPARAM word, LPARAM number);

  const std::shared_ptr<Shared> shared_;
};

std::wstring toUtf16(const std::string& text);
std::string toUtf8(const std::wstring& text);

}  // namespace vkp
