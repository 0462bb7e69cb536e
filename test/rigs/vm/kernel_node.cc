// With test/rigs/kms/node.cc, puts Mesa's no-op GPU on the guest's real card. The calls are raw, since the
// shim hides /dev/dri.
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <xf86drm.h>

#include "../kms/node.h"

namespace kms {

int openNode(int flags) { return static_cast<int>(syscall(SYS_openat, AT_FDCWD, "/dev/dri/card0", flags)); }

ssize_t readNode(int file, void* buffer, size_t room) { return syscall(SYS_read, file, buffer, room); }

int ioctlNode(int file, uint32_t request, void* argument) {
  return static_cast<int>(syscall(SYS_ioctl, file, request, argument));
}

void closeNode(int /*file*/) {}

// virtio-gpu imports only its own buffers. The shim does not tell the size, so it is that of boot.sh's
// screens.
int exportBuffer() {
  const int card = openNode(O_RDWR | O_CLOEXEC);
  drm_mode_create_dumb dumb{.height = 480, .width = 640, .bpp = 32};
  ioctlNode(card, DRM_IOCTL_MODE_CREATE_DUMB, &dumb);
  drm_prime_handle prime{.handle = dumb.handle, .flags = DRM_CLOEXEC | DRM_RDWR, .fd = -1};
  ioctlNode(card, DRM_IOCTL_PRIME_HANDLE_TO_FD, &prime);
  close(card);
  return prime.fd;
}

}  // namespace kms
