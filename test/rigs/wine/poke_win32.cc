// poke HWND [MESSAGE WORD[:NUMBER]...]: posts a message for each word, and prints the window's state.
// poke HWND dpi DPI: prints the size of content that the window asks for at that DPI.
// A program, because user32 crashes under Wine when it is called through koffi.
#define _WIN32_WINNT 0x0A00  // NOLINT(bugprone-reserved-identifier): Windows' headers ask for it.
#include <windows.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

// The message carries a pointer, which must be good in the window's own process.
static int askForSize(HWND window, UINT dpi) {
  DWORD id = 0;
  GetWindowThreadProcessId(window, &id);
  HANDLE process = OpenProcess(PROCESS_ALL_ACCESS, FALSE, id);
  RECT area{};
  GetWindowRect(window, &area);
  SIZE size{area.right - area.left, area.bottom - area.top};
  void* there = VirtualAllocEx(process, nullptr, sizeof size, MEM_COMMIT, PAGE_READWRITE);
  WriteProcessMemory(process, there, &size, sizeof size, nullptr);
  if (SendMessageW(window, WM_GETDPISCALEDSIZE, dpi, reinterpret_cast<LPARAM>(there)) == 0) return 1;
  ReadProcessMemory(process, there, &size, sizeof size, nullptr);
  RECT frame{};
  AdjustWindowRectExForDpi(&frame, GetWindowLongW(window, GWL_STYLE), FALSE, 0, dpi);
  std::printf("%ldx%ld", size.cx - (frame.right - frame.left), size.cy - (frame.bottom - frame.top));
  return 0;
}

int main(int count, char** words) {
  const auto number = [&](int index) { return std::strtoul(words[index], nullptr, 0); };
  HWND window = static_cast<HWND>(ULongToHandle(number(1)));
  if (count == 4 && std::strcmp(words[2], "dpi") == 0) return askForSize(window, number(3));
  for (int index = 3; index < count; index++) {
    const char* second = std::strchr(words[index], ':');
    PostMessageW(window, number(2), number(index),
                 second != nullptr ? std::strtoul(second + 1, nullptr, 0) : 0);
  }
  GUITHREADINFO thread{sizeof thread};
  GetGUIThreadInfo(GetWindowThreadProcessId(window, nullptr), &thread);
  const char* state = (thread.flags & GUI_INMOVESIZE) != 0 ? "sizing" : "open";
  return std::fputs(IsWindow(window) != 0 ? state : "gone", stdout) < 0 ? 1 : 0;
}
