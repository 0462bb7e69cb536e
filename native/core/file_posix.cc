#include <fcntl.h>
#include <linux/dma-buf.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>

#include "core/clock.h"
#include "core/error.h"
#include "core/file.h"

namespace vkp::platform {

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

File File::duplicate(int descriptor) {
  const int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  if (copy >= 0) return File(copy);
  if (errno == EBADF)
    throw Error("ERR_VK_INVALID_STATE", "A file descriptor was closed while it was being handed over.");
  throw Error("ERR_VK_OUT_OF_MEMORY",
              "File descriptors have run out. Close some, or raise their limit, then try again.");
}

bool File::awaitReadable(Nanos timeout) const {
  pollfd wanted{descriptor_, POLLIN, 0};
  return poll(&wanted, 1, static_cast<int>(timeout / kMillisecond)) > 0;
}

// A dma-buf refuses these flags at once, and any other file does not know the request.
bool File::isDmaBuf() const {
  dma_buf_sync nothing{};
  return ioctl(descriptor_, DMA_BUF_IOCTL_SYNC, &nothing) == 0 || errno == EINVAL;
}

// Before Linux 6.0 the buffer itself is polled, which also waits for writes that start later.
File File::implicitFence() const {
  // dma_buf_export_sync_file, which older headers lack.
  struct Export {
    uint32_t flags;
    int32_t descriptor;
  } fence{DMA_BUF_SYNC_READ, -1};
  return ioctl(descriptor_, _IOWR(DMA_BUF_BASE, 2, Export), &fence) == 0 ? File(fence.descriptor)
                                                                         : duplicate(descriptor_);
}

}  // namespace vkp::platform
