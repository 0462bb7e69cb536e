// Gives Mesa's no-op shim the two things that it lacks for VK_KHR_display: a card's device node, and buffers
// that can be exported.
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>
#include <xf86drm.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdarg>
#include <cstring>
#include <string_view>

#include "node.h"

// The driver loads libdrm privately, where RTLD_NEXT cannot see it.
#define LIBDRM(name) reinterpret_cast<decltype(&(name))>(dlsym(dlopen("libdrm.so.2", RTLD_LAZY), #name))

namespace {

constexpr std::string_view kPath = "/dev/dri/card0";
constexpr unsigned kDrmMajor = 226;
std::array<std::atomic<bool>, 4096> isOpen;

bool isCard(int file) { return size_t(file) < isOpen.size() && isOpen[file]; }

int openCard(int flags) {
  const int file = kms::openNode(flags);
  if (file >= 0) isOpen.at(file) = true;
  return file;
}

template <class Status>
int describeNode(Status* out) {
  *out = {};
  out->st_mode = S_IFCHR | 0660;
  out->st_rdev = makedev(kDrmMajor, 0);
  return 0;
}

int theDevice(uint32_t flags, drmDevicePtr* out) { return drmGetDevices2(flags, out, 1) > 0 ? 0 : -ENODEV; }

}  // namespace

extern "C" {

int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int mode = va_arg(rest, int);
  va_end(rest);
  return path == kPath ? openCard(flags) : NEXT(open)(path, flags, mode);
}
int open64(const char* path, int flags, ...) __attribute__((alias("open")));

int close(int file) {
  if (isCard(file)) {
    kms::closeNode(file);
    isOpen[file] = false;
  }
  return NEXT(close)(file);
}

ssize_t read(int file, void* buffer, size_t room) {
  return isCard(file) ? kms::readNode(file, buffer, room) : NEXT(read)(file, buffer, room);
}

int stat(const char* path, struct stat* out) noexcept {
  return path == kPath ? describeNode(out) : NEXT(stat)(path, out);
}
int stat64(const char* path, struct stat64* out) noexcept {
  return path == kPath ? describeNode(out) : NEXT(stat64)(path, out);
}
int fstat(int file, struct stat* out) noexcept {
  return isCard(file) ? describeNode(out) : NEXT(fstat)(file, out);
}
int fstat64(int file, struct stat64* out) noexcept {
  return isCard(file) ? describeNode(out) : NEXT(fstat64)(file, out);
}

int ioctl(int file, unsigned long wideRequest, ...) noexcept {
  va_list rest;
  va_start(rest, wideRequest);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  const uint32_t request = wideRequest;
  if (isCard(file)) return kms::ioctlNode(file, request, argument);
  // The shim has no real fences to attach.
  if (request == DMA_BUF_IOCTL_EXPORT_SYNC_FILE) {
    errno = ENOTTY;
    return -1;
  }
  if (request != DRM_IOCTL_PRIME_HANDLE_TO_FD) return NEXT(ioctl)(file, wideRequest, argument);
  return (static_cast<drm_prime_handle*>(argument)->fd = kms::exportBuffer()) < 0 ? -1 : 0;
}

int drmGetDevices2(uint32_t flags, drmDevicePtr devices[], int room) {
  const int count = LIBDRM(drmGetDevices2)(flags, devices, room);
  if (devices != nullptr && room > 0 && count > 0) {
    devices[0]->available_nodes |= 1 << DRM_NODE_PRIMARY;
    std::memcpy(devices[0]->nodes[DRM_NODE_PRIMARY], kPath.data(), kPath.size() + 1);
  }
  return count;
}

int drmGetDeviceFromDevId(dev_t id, uint32_t flags, drmDevicePtr* out) {
  return major(id) == kDrmMajor ? theDevice(flags, out) : -ENODEV;
}

int drmGetDevice2(int file, uint32_t flags, drmDevicePtr* out) {
  return isCard(file) ? theDevice(flags, out) : LIBDRM(drmGetDevice2)(file, flags, out);
}

}  // extern "C"
