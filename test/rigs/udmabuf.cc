// A preloaded stand-in for /dev/udmabuf, with which lavapipe offers DRM modifiers. A dma-buf is a memfd, and
// a sync file is an eventfd, since poll() waits on both alike.
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/sync_file.h>
#include <linux/udmabuf.h>
#include <sys/eventfd.h>

#include <atomic>
#include <cstdarg>
#include <cstring>

namespace {

std::atomic<int> implicitFence = -1;

const char* renamed(const char* path) {
  return path != nullptr && std::strcmp(path, "/dev/udmabuf") == 0 ? "/dev/null" : path;
}

int openNext(const char* name, const char* path, int flags, va_list rest) {
  const bool hasMode = (flags & O_CREAT) != 0 || (flags & O_TMPFILE) == O_TMPFILE;
  return reinterpret_cast<int (*)(const char*, int, ...)>(dlsym(RTLD_NEXT, name))(
      renamed(path), flags, hasMode ? va_arg(rest, int) : 0);
}

}  // namespace

// NOLINTBEGIN(cert-dcl50-cpp, readability-inconsistent-declaration-parameter-name): the C library's own
// signatures
extern "C" {

// Every dma-buf's implicit fence is this descriptor from now on, or with -1 one that has signalled.
void setImplicitFence(int descriptor) { implicitFence = descriptor; }

int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int result = openNext("open", path, flags, rest);
  va_end(rest);
  return result;
}

int open64(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int result = openNext("open64", path, flags, rest);
  va_end(rest);
  return result;
}

int ioctl(int descriptor, unsigned long wide, ...) {
  va_list rest;
  va_start(rest, wide);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  const auto request = static_cast<unsigned>(wide);
  if (request == UDMABUF_CREATE)
    return fcntl(static_cast<int>(static_cast<udmabuf_create*>(argument)->memfd), F_DUPFD_CLOEXEC, 0);
  if (request == DMA_BUF_IOCTL_EXPORT_SYNC_FILE) {
    static_cast<dma_buf_export_sync_file*>(argument)->fd =
        implicitFence < 0 ? eventfd(1, EFD_CLOEXEC) : fcntl(implicitFence, F_DUPFD_CLOEXEC, 0);
    return 0;
  }
  // Only a memfd has seals, but for a file in tmpfs, which has the one that forbids any more.
  const int seals = fcntl(descriptor, F_GET_SEALS);
  if ((request == DMA_BUF_IOCTL_SYNC && seals >= 0 && seals != F_SEAL_SEAL) || request == SYNC_IOC_FILE_INFO)
    return 0;
  return reinterpret_cast<int (*)(int, unsigned long, ...)>(dlsym(RTLD_NEXT, "ioctl"))(descriptor, wide,
                                                                                       argument);
}
}
// NOLINTEND(cert-dcl50-cpp, readability-inconsistent-declaration-parameter-name)
