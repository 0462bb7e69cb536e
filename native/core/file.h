#pragma once

#include <utility>

#include "core/platform.h"

namespace vkp::platform {

// A file descriptor of our own, for memory and fences that are shared with others. On Windows nothing
// makes one. Any thread.
class File {
 public:
  explicit File(int descriptor = -1) : descriptor_(descriptor) {}
  File(File&& other) noexcept : descriptor_(other.release()) {}
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File();  // NOLINT(performance-trivially-destructible): only on Windows

  // No child process inherits it.
  static File duplicate(int descriptor);

  int get() const { return descriptor_; }
  int release() { return std::exchange(descriptor_, -1); }
  // Blocks for at most `timeout`. A sync file is readable once it has signalled.
  bool awaitReadable(Nanos timeout) const;
  bool isDmaBuf() const;
  // What is readable once all that writes to this dma-buf now has finished.
  File implicitFence() const;

 private:
  int descriptor_;
};

}  // namespace vkp::platform
