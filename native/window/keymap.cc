#include "window/keymap.h"

#include <array>

#include "core/library.h"

namespace vkp {
namespace {

struct Xkb {
  Library library{"libxkbcommon.so.0", "ERR_VK_UNSUPPORTED", onDebian("libxkbcommon0")};
  VKP_IMPORT(xkb_compose_state_feed);
  VKP_IMPORT(xkb_compose_state_get_one_sym);
  VKP_IMPORT(xkb_compose_state_get_status);
  VKP_IMPORT(xkb_compose_state_get_utf8);
  VKP_IMPORT(xkb_compose_state_new);
  VKP_IMPORT(xkb_compose_state_reset);
  VKP_IMPORT(xkb_compose_state_unref);
  VKP_IMPORT(xkb_compose_table_new_from_locale);
  VKP_IMPORT(xkb_compose_table_unref);
  VKP_IMPORT(xkb_context_include_path_append_default);
  VKP_IMPORT(xkb_context_new);
  VKP_IMPORT(xkb_context_set_log_fn);
  VKP_IMPORT(xkb_context_unref);
  VKP_IMPORT(xkb_keymap_key_repeats);
  VKP_IMPORT(xkb_keymap_new_from_buffer);
  VKP_IMPORT(xkb_keymap_new_from_names);
  VKP_IMPORT(xkb_keymap_unref);
  VKP_IMPORT(xkb_keysym_to_utf32);
  VKP_IMPORT(xkb_keysym_to_utf8);
  VKP_IMPORT(xkb_state_key_get_one_sym);
  VKP_IMPORT(xkb_state_new);
  VKP_IMPORT(xkb_state_serialize_mods);
  VKP_IMPORT(xkb_state_unref);
  VKP_IMPORT(xkb_state_update_key);
  VKP_IMPORT(xkb_state_update_mask);
};

const Xkb& xkb() {
  static const Xkb functions;
  return functions;
}

// The C locale has no compose sequences, though its user's layout may have dead keys. Only tables in UTF-8
// load.
xkb_compose_table* composeTable(xkb_context* context, const std::string& locale) {
  const bool plain = locale.empty() || locale == "C" || locale == "POSIX" || locale.starts_with("C.");
  const auto load = [&](const char* name) {
    return xkb().xkb_compose_table_new_from_locale(context, name, XKB_COMPOSE_COMPILE_NO_FLAGS);
  };
  xkb_compose_table* table =
      plain ? nullptr : load((locale.substr(0, locale.find_first_of(".@")) + ".UTF-8").c_str());
  return table != nullptr ? table : load("en_US.UTF-8");
}

}  // namespace

void Keymap::load() { xkb(); }

Keymap::Keymap(const std::string& locale)
    : context_(xkb().xkb_context_new(XKB_CONTEXT_NO_DEFAULT_INCLUDES), xkb().xkb_context_unref),
      keymap_(nullptr, xkb().xkb_keymap_unref),
      state_(nullptr, xkb().xkb_state_unref),
      compose_(nullptr, xkb().xkb_compose_state_unref) {
  if (!context_) throw std::bad_alloc();
  xkb().xkb_context_set_log_fn(context(), [](auto...) {});
  const Held<xkb_compose_table> table(composeTable(context(), locale), xkb().xkb_compose_table_unref);
  if (table) compose_.reset(xkb().xkb_compose_state_new(table.get(), XKB_COMPOSE_STATE_NO_FLAGS));
}

void Keymap::use(xkb_keymap* owned) {
  if (owned == nullptr) return;
  keymap_.reset(owned);
  state_.reset(xkb().xkb_state_new(owned));
}

void Keymap::use(std::string_view text) {
  use(xkb().xkb_keymap_new_from_buffer(context(), text.data(), text.size(), XKB_KEYMAP_FORMAT_TEXT_V1,
                                       XKB_KEYMAP_COMPILE_NO_FLAGS));
}

void Keymap::use(const std::vector<std::string>& names) {
  const xkb_rule_names rules{nullptr, names.at(0).c_str(), names.at(1).c_str(), names.at(2).c_str(),
                             names.at(3).c_str()};
  xkb().xkb_context_include_path_append_default(context());
  use(xkb().xkb_keymap_new_from_names(context(), &rules, XKB_KEYMAP_COMPILE_NO_FLAGS));
  if (!keymap_)
    throw Error("ERR_VK_UNSUPPORTED",
                "XKB has no layout '" + names.at(1) +
                    "'. Check XKB_DEFAULT_LAYOUT and /etc/default/keyboard, or install xkb-data.");
}

uint32_t Keymap::press(int code, bool down) {
  if (!state_) return 0;
  xkb().xkb_state_update_key(state_.get(), code + kCodeOffset, down ? XKB_KEY_DOWN : XKB_KEY_UP);
  return xkb().xkb_state_serialize_mods(
      state_.get(), xkb_state_component(XKB_STATE_MODS_DEPRESSED | XKB_STATE_MODS_LATCHED));
}

void Keymap::setState(uint32_t depressed, uint32_t latched, uint32_t locked, uint32_t layout) {
  if (state_) xkb().xkb_state_update_mask(state_.get(), depressed, latched, locked, 0, 0, layout);
}

bool Keymap::repeats(int code) const {
  return keymap_ && xkb().xkb_keymap_key_repeats(keymap_.get(), code + kCodeOffset) != 0;
}

void Keymap::describe(Input& key) {
  if (!state_) return;
  key.keysym = xkb().xkb_state_key_get_one_sym(state_.get(), key.code + kCodeOffset);
  if (key.down && !compose(key)) {
    std::array<char, 8> text{};
    if (xkb().xkb_keysym_to_utf8(key.keysym, text.data(), text.size()) > 0) key.text = text.data();
  }
  key.character = xkb().xkb_keysym_to_utf32(key.keysym);
}

// Returns whether the key was part of a sequence. One that breaks a sequence counts as itself.
bool Keymap::compose(Input& key) {
  xkb_compose_state* state = compose_.get();
  if (state == nullptr || xkb().xkb_compose_state_feed(state, key.keysym) == XKB_COMPOSE_FEED_IGNORED)
    return false;
  const xkb_compose_status status = xkb().xkb_compose_state_get_status(state);
  if (status != XKB_COMPOSE_COMPOSED) return status == XKB_COMPOSE_COMPOSING;
  std::array<char, 256> text{};
  xkb().xkb_compose_state_get_utf8(state, text.data(), text.size());
  key.text = text.data();
  if (const xkb_keysym_t result = xkb().xkb_compose_state_get_one_sym(state)) key.keysym = result;
  return true;
}

void Keymap::cancelCompose() {
  if (compose_) xkb().xkb_compose_state_reset(compose_.get());
}

}  // namespace vkp
