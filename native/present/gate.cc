#include "present/gate.h"

#include <sys/socket.h>

#include <cerrno>
#include <string_view>

#include "core/error.h"

namespace vkp {
namespace {

constexpr char kArrived = 'a';
constexpr char kPassOne = 'p';
constexpr char kOpen = 'o';

}  // namespace

Gate::Gate() {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0, ends) != 0) {
    throw Error("ERR_VK_BARRIER", "Could not join the barrier: the process has no file descriptor left");
  }
  near_ = Fd(ends[0]);
  far_ = Fd(ends[1]);
}

void Gate::arrive() const {
  // A failure means that the worker has gone, which judge() finds out for itself.
  send(fd(), &kArrived, 1, MSG_NOSIGNAL);
}

Gate::Verdict Gate::judge(uint64_t ticket) {
  while (!open_ && !broken_ && passed_ < ticket) {
    char bytes[64];
    const ssize_t count = recv(fd(), bytes, sizeof bytes, 0);
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return Verdict::Hold;
    broken_ = count <= 0;
    for (const char byte : std::string_view(bytes, broken_ ? 0 : count)) {
      if (byte == kPassOne) passed_++;
      if (byte == kOpen) open_ = true;
    }
  }
  // When the barrier has failed, showing the frame would put it out of step with the group.
  return open_ || passed_ >= ticket ? Verdict::Pass : Verdict::Drop;
}

}  // namespace vkp
