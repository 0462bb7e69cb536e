// What stands behind node.cc's /dev/dri/card0: the model, or in a guest the kernel's own card.
#pragma once

#include <sys/types.h>

#include <cstdint>

namespace kms {

// As the system calls of those names.
int openNode(int flags);
ssize_t readNode(int file, void* buffer, size_t room);
int ioctlNode(int file, uint32_t request, void* argument);
// Just before the descriptor is closed.
void closeNode(int file);
// A descriptor that stands for one of the shim's buffers, which have no memory.
int exportBuffer();

}  // namespace kms

#define NEXT(name)                                                                         \
  ([] {                                                                                    \
    static const auto next = reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name)); \
    return next;                                                                           \
  }())
