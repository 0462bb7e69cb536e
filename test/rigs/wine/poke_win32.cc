// poke HWND [MESSAGE WORD...]: posts a message for each word, and prints the window's state.
// A program, because user32 crashes under Wine when it is called through koffi.
#include <windows.h>

#include <cstdio>
#include <cstdlib>

int main(int count, char** words) {
  const auto number = [&](int index) { return std::strtoul(words[index], nullptr, 0); };
  HWND window = static_cast<HWND>(ULongToHandle(number(1)));
  for (int index = 3; index < count; index++) PostMessageW(window, number(2), number(index), 0);
  GUITHREADINFO thread{sizeof thread};
  GetGUIThreadInfo(GetWindowThreadProcessId(window, nullptr), &thread);
  const char* state = (thread.flags & GUI_INMOVESIZE) != 0 ? "sizing" : "open";
  return std::fputs(IsWindow(window) != 0 ? state : "gone", stdout) < 0 ? 1 : 0;
}
