// Preloaded into a compositor, which drops a client as soon as its socket is full. Injected input fills one
// in milliseconds, so a reader that merely waited for a processor would be dropped. This gives it half a
// second, which is still too little for one that waits for the tests' busy JavaScript.
#include <dlfcn.h>
#include <poll.h>
#include <sys/socket.h>

#include <cerrno>

namespace {
constexpr int kTimeoutMs = 500;
}

extern "C" __attribute__((visibility("default"))) ssize_t sendmsg(int fd, const msghdr* message, int flags) {
  static const auto real = reinterpret_cast<decltype(&sendmsg)>(dlsym(RTLD_NEXT, "sendmsg"));
  const ssize_t sent = real(fd, message, flags);
  if (sent >= 0 || errno != EAGAIN) return sent;
  pollfd socket{.fd = fd, .events = POLLOUT, .revents = 0};
  poll(&socket, 1, kTimeoutMs);
  return real(fd, message, flags);
}
