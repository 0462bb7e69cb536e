// Gives Mesa's no-op shim the two things that it lacks for VK_KHR_display: a card's device node, and buffers
// that can be exported.
#undef _FORTIFY_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/netlink.h>
#include <pthread.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdarg>
#include <cstring>
#include <mutex>
#include <string_view>

#include "card.h"

#define NEXT(name)                                                                         \
  ([] {                                                                                    \
    static const auto next = reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name)); \
    return next;                                                                           \
  }())
// The driver loads libdrm privately, where RTLD_NEXT cannot see it.
#define LIBDRM(name) reinterpret_cast<decltype(&(name))>(dlsym(dlopen("libdrm.so.2", RTLD_LAZY), #name))

namespace {

constexpr std::string_view kPath = "/dev/dri/card0";
constexpr unsigned kDrmMajor = 226;
std::array<std::atomic<bool>, 4096> isOpen;
std::mutex mutex;

bool isCard(int file) { return size_t(file) < isOpen.size() && isOpen[file]; }

// Mesa cancels its event thread, which must not die holding the lock.
template <class Work>
auto exclusively(Work work) {
  int cancelling = 0;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancelling);
  mutex.lock();
  const auto result = work();
  mutex.unlock();
  pthread_setcancelstate(cancelling, nullptr);
  return result;
}

int fail(int error) {
  errno = error;
  return -1;
}

// Whoever opens a card that has no master becomes that.
int openCard() {
  if (kms::hasFault("forbidden")) return fail(EACCES);
  const int file = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
  if (file < 0) return file;
  return exclusively([&] {
    isOpen.at(file) = true;
    if (kms::card().master < 0 && !kms::hasFault("held")) kms::card().master = file;
    kms::log("open file=%d\n", file);
    return file;
  });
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
  return path == kPath ? openCard() : NEXT(open)(path, flags, mode);
}
int open64(const char* path, int flags, ...) __attribute__((alias("open")));

int close(int file) {
  if (isCard(file)) {
    exclusively([&] {
      kms::forgetEvents(file);
      if (kms::card().master == file) kms::card().master = -1;
      kms::log("close file=%d\n", file);
      return isOpen[file] = false;
    });
  }
  return NEXT(close)(file);
}

int socket(int family, int type, int protocol) noexcept {
  const int uevents = family == AF_NETLINK && protocol == NETLINK_KOBJECT_UEVENT ? kms::openUevents() : -1;
  return uevents >= 0 ? uevents : NEXT(socket)(family, type, protocol);
}

int bind(int file, const sockaddr* address, socklen_t size) noexcept {
  const int result = NEXT(bind)(file, address, size);
  return result < 0 && errno == ENOTSOCK && address->sa_family == AF_NETLINK ? 0 : result;
}

ssize_t read(int file, void* buffer, size_t room) {
  return isCard(file) ? exclusively([&] { return ssize_t(kms::readEvents(file, buffer, room)); })
                      : NEXT(read)(file, buffer, room);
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
  if (isCard(file)) {
    kms::Nanos sleep = 0;
    const int error = exclusively([&] {
      const int answer = kms::describe(request, argument);
      return answer != kms::kNotMine ? answer : kms::change(file, request, argument, sleep);
    });
    if (sleep != 0) usleep(sleep / 1000);
    if (error == kms::kNotMine)
      dprintf(STDERR_FILENO, "The modelled card has no answer to ioctl %#x\n", request);
    return error == 0 ? 0 : fail(error == kms::kNotMine ? EINVAL : error);
  }
  // The shim has no real fences to attach.
  if (request == DMA_BUF_IOCTL_EXPORT_SYNC_FILE) return fail(ENOTTY);
  if (request != DRM_IOCTL_PRIME_HANDLE_TO_FD) return NEXT(ioctl)(file, wideRequest, argument);
  return (static_cast<drm_prime_handle*>(argument)->fd = memfd_create("scanout", MFD_CLOEXEC)) < 0 ? -1 : 0;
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
