// Preloaded into Wine's Linux side, to keep its Wayland driver from showing what GDI paints. Wine 10 can do
// that under its window lock, and takes the same two locks in the other order in vkQueuePresentKHR, so a
// window that changes during a present may hang the process. Here GDI paints only the title bar.
#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <string_view>

namespace {

struct SurfaceFunctions {
  void (*setClip)();
  int (*flush)();
};

void replaceFlush(SurfaceFunctions* functions) {
  char* entry = reinterpret_cast<char*>(&functions->flush);
  char* page = entry - reinterpret_cast<uintptr_t>(entry) % getpagesize();
  if (mprotect(page, 1, PROT_READ | PROT_WRITE) != 0) abort();
  functions->flush = [] { return 1; };
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): Wine's name.
extern "C" __attribute__((visibility("default"))) void* window_surface_create(unsigned size,
                                                                              SurfaceFunctions* functions,
                                                                              void* window, const void* rect,
                                                                              void* info, void* bitmap) {
  static const auto real = reinterpret_cast<decltype(&window_surface_create)>(
      dlsym(dlopen("win32u.so", RTLD_NOW | RTLD_NOLOAD), "window_surface_create"));
  Dl_info owner{};
  if (dladdr(functions, &owner) != 0 && std::string_view(owner.dli_fname).ends_with("winewayland.so"))
    replaceFlush(functions);
  return real(size, functions, window, rect, info, bitmap);
}
