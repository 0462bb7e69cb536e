#include "window/win32/keyboard.h"

#include <imm.h>

#include <array>
#include <map>
#include <utility>

namespace vkp {
namespace {

constexpr uint32_t kShiftBit = static_cast<uint32_t>(ModifierBit::Shift);
constexpr uint32_t kControlBit = static_cast<uint32_t>(ModifierBit::Control);
constexpr uint32_t kAltBit = static_cast<uint32_t>(ModifierBit::Alt);
constexpr uint32_t kMetaBit = static_cast<uint32_t>(ModifierBit::Meta);
constexpr uint32_t kAltGraphKeysym = 0xfe03;
constexpr uint32_t kDeadKeysym = 0xfe50;
constexpr uint32_t kUnicodeKeysyms = 0x1000000;
constexpr int kLeftShiftCode = 42;
constexpr int kRightShiftCode = 54;
// The shell takes the release of the Windows key after one of its shortcuts, so that key is looked at.
constexpr UINT_PTR kMetaTimer = 1;
constexpr UINT kMetaLookMs = 100;

// Up to 0x58 a plain scan code is evdev's code too. These are the rest, with 0xe0 before an extended one.
int evdevCodeOf(UINT scan) {
  // clang-format off
  static const auto& others = *new std::map<UINT, int>{
      {0x45, 119}, {0x54, 99}, {0x59, 117}, {0x70, 93}, {0x73, 89}, {0x76, 194}, {0x79, 92}, {0x7b, 94},
      {0x7d, 124}, {0x7e, 121}, {0xf1, 123}, {0xf2, 122}, {0xe010, 165}, {0xe019, 163}, {0xe01c, 96},
      {0xe01d, 97}, {0xe020, 113}, {0xe022, 164}, {0xe024, 166}, {0xe02e, 114}, {0xe030, 115}, {0xe035, 98},
      {0xe036, 54}, {0xe037, 99}, {0xe038, 100}, {0xe045, 69}, {0xe046, 119}, {0xe047, 102}, {0xe048, 103},
      {0xe049, 104}, {0xe04b, 105}, {0xe04d, 106}, {0xe04f, 107}, {0xe050, 108}, {0xe051, 109},
      {0xe052, 110}, {0xe053, 111}, {0xe05b, 125}, {0xe05c, 126}, {0xe05d, 127}, {0xe05e, 116},
      {0xe069, 159}, {0xe06a, 158}};
  // clang-format on
  if (const auto found = others.find(scan); found != others.end()) return found->second;
  const int code = static_cast<int>(scan);
  if (scan >= 0x64 && scan <= 0x6e) return code - 0x64 + 183;  // F13 to F23
  return scan <= 0x58 ? code : 0;
}

// Of a key that has a name and not a character, or 0.
uint32_t namedKeysymOf(WORD virtualKey) {
  // clang-format off
  static const auto& named = *new std::map<WORD, uint32_t>{
      {VK_BACK, 0xff08}, {VK_TAB, 0xff09}, {VK_CLEAR, 0xff0b}, {VK_RETURN, 0xff0d}, {VK_PAUSE, 0xff13},
      {VK_SCROLL, 0xff14}, {VK_ESCAPE, 0xff1b}, {VK_NONCONVERT, 0xff22}, {VK_CONVERT, 0xff23},
      {VK_HOME, 0xff50}, {VK_LEFT, 0xff51}, {VK_UP, 0xff52}, {VK_RIGHT, 0xff53}, {VK_DOWN, 0xff54},
      {VK_PRIOR, 0xff55}, {VK_NEXT, 0xff56}, {VK_END, 0xff57}, {VK_SNAPSHOT, 0xff61}, {VK_INSERT, 0xff63},
      {VK_APPS, 0xff67}, {VK_CANCEL, 0xff69}, {VK_HELP, 0xff6a}, {VK_NUMLOCK, 0xff7f}, {VK_SHIFT, 0xffe1},
      {VK_CONTROL, 0xffe3}, {VK_CAPITAL, 0xffe5}, {VK_MENU, 0xffe9}, {VK_LWIN, 0xffeb}, {VK_RWIN, 0xffec},
      {VK_DELETE, 0xffff}, {VK_VOLUME_DOWN, 0x1008ff11}, {VK_VOLUME_MUTE, 0x1008ff12},
      {VK_VOLUME_UP, 0x1008ff13}, {VK_MEDIA_PLAY_PAUSE, 0x1008ff14}, {VK_MEDIA_STOP, 0x1008ff15},
      {VK_MEDIA_PREV_TRACK, 0x1008ff16}, {VK_MEDIA_NEXT_TRACK, 0x1008ff17}, {VK_BROWSER_BACK, 0x1008ff26},
      {VK_BROWSER_FORWARD, 0x1008ff27}};
  // clang-format on
  if (virtualKey >= VK_F1 && virtualKey <= VK_F24) return 0xffbe + virtualKey - VK_F1;
  const auto found = named.find(virtualKey);
  return found == named.end() ? 0 : found->second;
}

bool isHeld(int virtualKey) { return GetKeyState(virtualKey) < 0; }

// What the key means by the layout, as if Control were not held.
std::wstring meaningOf(WORD virtualKey, UINT scan, bool altGraph, bool& dead) {
  std::array<BYTE, 256> keys{};
  GetKeyboardState(keys.data());
  if (!altGraph) keys[VK_CONTROL] = keys[VK_LCONTROL] = keys[VK_RCONTROL] = 0;
  constexpr UINT kKeepDeadKeys = 4;
  std::array<wchar_t, 8> units{};
  const int count = ToUnicode(virtualKey, scan, keys.data(), units.data(), units.size(), kKeepDeadKeys);
  dead = dead || count < 0;
  return {units.data(), static_cast<size_t>(std::max(count, 0))};
}

uint32_t lastCodePointOf(const std::wstring& text) {
  if (text.size() < 2 || !IS_LOW_SURROGATE(text.back())) return text.empty() ? 0 : text.back();
  return 0x10000 + ((text[text.size() - 2] & 0x3ffU) << 10) + (text.back() & 0x3ffU);
}

}  // namespace

// An input method would take every letter, and show its own window for them.
Win32Keyboard::Win32Keyboard(HWND window, InputQueue& input) : window_(window), input_(input) {
  ImmAssociateContext(window, nullptr);
}

void Win32Keyboard::onFocusChanged() {
  altGraph_ = false;
  held_.clear();
}

void Win32Keyboard::releaseWhatIsUp() {
  for (auto each = held_.begin(); each != held_.end();) {
    auto [virtualKey, key] = each->second;
    if (GetAsyncKeyState(virtualKey) < 0) {
      ++each;
      continue;
    }
    each = held_.erase(each);
    input_.push({.kind = key.kind,
                 .code = key.code,
                 .modifiers = modifiers(),
                 .keysym = key.keysym,
                 .character = key.character});
  }
  if (held_.empty()) KillTimer(window_, kMetaTimer);
}

uint32_t Win32Keyboard::modifiers() const {
  const auto isMeta = [](int key) { return isHeld(key) && GetAsyncKeyState(key) < 0; };
  const bool control = isHeld(altGraph_ ? VK_RCONTROL : VK_CONTROL);
  const bool alt = isHeld(altGraph_ ? VK_LMENU : VK_MENU);
  return (isHeld(VK_SHIFT) ? kShiftBit : 0) | (control ? kControlBit : 0) | (alt ? kAltBit : 0) |
         (isMeta(VK_LWIN) || isMeta(VK_RWIN) ? kMetaBit : 0);
}

std::optional<LRESULT> Win32Keyboard::handle(const Win32Message& message) {
  switch (message.kind) {
    case WM_KEYDOWN:
    case WM_KEYUP:
    case WM_SYSKEYDOWN:
    case WM_SYSKEYUP:
      onKey(LOWORD(message.word), HIWORD(message.number));
      return std::nullopt;  // Alt+F4 is Windows' to handle
    case WM_TIMER:
      if (message.word == kMetaTimer) releaseWhatIsUp();
      return std::nullopt;
    case WM_CHAR:
      onLoneCharacter(static_cast<wchar_t>(message.word));
      return 0;
    default:
      return std::nullopt;
  }
}

// In a layout that has AltGr, that key sends a left Control and then a right Alt, with one time.
bool Win32Keyboard::isHalfOfAltGraph() const {
  MSG next{};
  return PeekMessageW(&next, window_, WM_KEYFIRST, WM_KEYLAST, PM_NOREMOVE) != 0 && next.wParam == VK_MENU &&
         (HIWORD(next.lParam) & KF_EXTENDED) != 0 && next.time == static_cast<DWORD>(GetMessageTime());
}

std::wstring Win32Keyboard::takeText(bool& dead) const {
  std::wstring text;
  for (MSG next{};
       PeekMessageW(&next, window_, WM_CHAR, WM_DEADCHAR, PM_REMOVE) != 0 && next.message != WM_QUIT;) {
    if (next.message == WM_CHAR) text += static_cast<wchar_t>(next.wParam);
    dead = next.message == WM_DEADCHAR;
  }
  return text;
}

void Win32Keyboard::onKey(WORD virtualKey, WORD flags) {
  // Text from a program comes as characters with no key.
  if (virtualKey == VK_PACKET) return;
  // An input method that has got to a key all the same leaves its scan code.
  if (virtualKey == VK_PROCESSKEY) virtualKey = MapVirtualKeyW(LOBYTE(flags), MAPVK_VSC_TO_VK);
  if (virtualKey == 0) return;
  const bool down = (flags & KF_UP) == 0;
  const bool extended = (flags & KF_EXTENDED) != 0;
  if (virtualKey == VK_CONTROL && !extended && isHalfOfAltGraph()) {
    altGraph_ = altGraph_ || down;
    return;
  }
  UINT scan = LOBYTE(flags) | (extended ? 0xe000 : 0);
  if (LOBYTE(flags) == 0) scan = MapVirtualKeyW(virtualKey, MAPVK_VK_TO_VSC_EX);
  Input key{.kind = Input::Kind::Key,
            .code = evdevCodeOf(scan),
            .down = down,
            .modifiers = modifiers(),
            .repeat = down && (flags & KF_REPEAT) != 0,
            .keysym = namedKeysymOf(virtualKey)};
  if (virtualKey == VK_MENU && extended && altGraph_) {
    key.keysym = kAltGraphKeysym;
    altGraph_ = down;
  }

  bool dead = false;
  const std::wstring text = down ? takeText(dead) : std::wstring();
  const bool printable = lastCodePointOf(text) >= ' ' && key.keysym == 0;
  if (printable) key.text = toUtf8(text);
  // Control and Alt together stand in for AltGr.
  if (printable && isHeld(VK_CONTROL) && isHeld(VK_MENU)) key.modifiers &= ~(kControlBit | kAltBit);
  if (key.keysym == 0) {
    key.character =
        lastCodePointOf(printable || dead ? text : meaningOf(virtualKey, LOBYTE(flags), altGraph_, dead));
    key.keysym = dead ? kDeadKeysym : kUnicodeKeysyms | key.character;
  }

  // Print Screen sends no press. Of two Shift keys that are held, only the last sends a release.
  if (!down && (virtualKey == VK_SNAPSHOT || virtualKey == VK_SHIFT)) {
    Input missing = key;
    missing.down = virtualKey == VK_SNAPSHOT;
    if (virtualKey == VK_SHIFT) missing.code = kLeftShiftCode + kRightShiftCode - key.code;
    if (missing.down || !isHeld(VK_SHIFT)) input_.push(missing);
  }
  input_.push(key);
  if (down) held_[key.code] = {virtualKey, key};
  if (!down) held_.erase(key.code);
  if (down && (virtualKey == VK_LWIN || virtualKey == VK_RWIN))
    SetTimer(window_, kMetaTimer, kMetaLookMs, nullptr);
}

void Win32Keyboard::onLoneCharacter(wchar_t unit) {
  surrogate_ += unit;
  if (!IS_HIGH_SURROGATE(unit))
    input_.push({.kind = Input::Kind::Text, .text = toUtf8(std::exchange(surrogate_, {}))});
}

}  // namespace vkp
