// What is done to a display server's socket behind its library's back.
#pragma once

#include <poll.h>
#include <sys/socket.h>

#include "core/clock.h"

namespace vkp {

// Whether the other end has gone. Never blocks.
inline bool hungUp(int fd) {
  pollfd socket{.fd = fd, .events = POLLRDHUP};
  return poll(&socket, 1, 0) > 0;
}

// Also true once it has failed. Never blocks.
inline bool isWritable(int fd) {
  pollfd socket{.fd = fd, .events = POLLOUT};
  return poll(&socket, 1, 0) > 0;
}

// Blocks for at most `timeout`, until there is something to read, and says whether there is.
inline bool awaitInput(int fd, Nanos timeout) {
  pollfd socket{.fd = fd, .events = POLLIN};
  return poll(&socket, 1, static_cast<int>(timeout / kMillisecond)) > 0;
}

// Ends every call that is blocked on it, and fails all that follow.
inline void cutOff(int fd) { shutdown(fd, SHUT_RDWR); }

}  // namespace vkp
