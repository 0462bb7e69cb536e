#pragma once

#include <xkbcommon/xkbcommon-compose.h>
#include <xkbcommon/xkbcommon.h>

#include <memory>
#include <string_view>

#include "window/input.h"

namespace vkp {

// What keys mean: the layout, the modifiers, dead keys and compose. The window's thread only.
class Keymap {
 public:
  // XKB's and X11's key codes are evdev's plus this.
  static constexpr int kCodeOffset = 8;

  // Both throw if libxkbcommon cannot be loaded.
  static void load();
  explicit Keymap(const std::string& locale);

  xkb_context* context() const { return context_.get(); }
  // Each keeps the old layout if it is given none that works.
  void use(xkb_keymap* owned);
  void use(std::string_view text);
  // From XKB's model, layout, variant and options, which may be empty. Throws if there is no such layout.
  void use(const std::vector<std::string>& names);
  // Where no window system keeps the state. Returns the modifiers from then on.
  uint32_t press(int code, bool down);
  void setState(uint32_t depressed, uint32_t latched, uint32_t locked, uint32_t layout);
  bool repeats(int code) const;
  // Fills in a key's symbol, character and text.
  void describe(Input& key);
  void cancelCompose();

 private:
  template <class Object>
  using Held = std::unique_ptr<Object, void (*)(Object*)>;

  bool compose(Input& key);

  Held<xkb_context> context_;
  Held<xkb_keymap> keymap_;
  Held<xkb_state> state_;
  Held<xkb_compose_state> compose_;
};

}  // namespace vkp
