#pragma once

#include <map>

#include "window/input.h"
#include "window/win32/messages.h"

namespace vkp {

// Gives Windows' keys the codes and keysyms that the other window systems have. The messages' thread only.
class Win32Keyboard {
 public:
  Win32Keyboard(HWND window, InputQueue& input);

  std::optional<LRESULT> handle(const Win32Message& message);
  // As Input has them.
  uint32_t modifiers() const;
  void onFocusChanged();
  // For keys whose release Windows has kept to itself.
  void releaseWhatIsUp();

 private:
  void onKey(WORD virtualKey, WORD flags);
  bool isHalfOfAltGraph() const;
  // Takes the characters that TranslateMessage has made of the key in hand.
  std::wstring takeText(bool& dead) const;
  void onLoneCharacter(wchar_t unit);

  HWND window_;
  InputQueue& input_;
  bool altGraph_ = false;
  std::wstring surrogate_;
  std::map<int, std::pair<WORD, Input>> held_;  // by code: the virtual key, and the press
};

}  // namespace vkp
