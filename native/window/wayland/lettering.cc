// A title, in the desktop's sans-serif font. Cairo alone is used since Pango would bring GLib, and its
// threads.
#include <mutex>

#include "core/library.h"
#include "window/wayland/frame_look.h"

namespace vkp {
namespace {

struct TextExtents {
  double left, top, width, height, advance, rise;
};

// Declared here, so that building needs none of cairo's headers.
struct Cairo {
  Library library{"libcairo.so.2", "ERR_VK_UNSUPPORTED", onDebian("libcairo2")};
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define VKP_CAIRO(Result, name, ...) \
  Result (*name)(__VA_ARGS__) = library.find<Result (*)(__VA_ARGS__)>("cairo_" #name)
  VKP_CAIRO(void*, image_surface_create_for_data, unsigned char*, int, int, int, int);
  VKP_CAIRO(void, surface_destroy, void*);
  VKP_CAIRO(void*, create, void*);
  VKP_CAIRO(void, destroy, void*);
  VKP_CAIRO(void, select_font_face, void*, const char*, int, int);
  VKP_CAIRO(void, set_font_size, void*, double);
  VKP_CAIRO(void, text_extents, void*, const char*, TextExtents*);
  VKP_CAIRO(void, move_to, void*, double, double);
  VKP_CAIRO(void, show_text, void*, const char*);
#undef VKP_CAIRO
};

constexpr int kAlphaOnly = 2;
constexpr int kBold = 1;
constexpr int kWidestTitle = 1024;

}  // namespace

Lettering Lettering::of(const std::string& text, int scale) {
  static const Cairo cairo;
  // Older cairo has races in its font caches.
  static auto& turn = *new std::mutex;
  const std::lock_guard lock(turn);
  Lettering made{{kWidestTitle * scale, FrameLook::kBar * scale}, kWidestTitle * scale};
  made.coverage.resize(static_cast<size_t>(made.stride) * made.size.height);
  void* surface = cairo.image_surface_create_for_data(made.coverage.data(), kAlphaOnly, made.size.width,
                                                      made.size.height, made.stride);
  void* pen = cairo.create(surface);
  cairo.select_font_face(pen, "sans-serif", 0, kBold);
  cairo.set_font_size(pen, 13 * scale);
  TextExtents extents{};
  cairo.text_extents(pen, text.c_str(), &extents);
  cairo.move_to(pen, 0, 21 * scale);
  cairo.show_text(pen, text.c_str());
  cairo.destroy(pen);
  cairo.surface_destroy(surface);
  made.size.width = std::min(made.size.width, static_cast<int>(extents.advance) + 1);
  return made;
}

}  // namespace vkp
