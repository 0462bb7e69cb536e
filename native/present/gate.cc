#include "present/gate.h"

#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <string_view>

#include "core/error.h"

namespace vkp {
namespace {

constexpr char kArrived = 'a';
constexpr char kPassOne = 'p';
constexpr char kOpen = 'o';
constexpr char kBell = 'b';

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
  send(near_.get(), &kArrived, 1, MSG_NOSIGNAL);
}

void Gate::watch(std::vector<pollfd>& watched) const {
  watched.push_back({.fd = near_.get(), .events = POLLIN});
  if (bell_) watched.push_back({.fd = bell_->fd(), .events = POLLIN});
}

void Gate::take(char byte) {
  if (bellPath_ && byte != '\0') {
    bellPath_->push_back(byte);
  } else if (bellPath_) {
    bell_.emplace(std::move(*bellPath_));
    bellPath_.reset();
  } else if (byte == kBell) {
    bellPath_.emplace();
  } else if (byte == kPassOne) {
    passed_++;
  } else if (byte == kOpen) {
    open_ = true;
  }
}

Gate::Verdict Gate::judge(uint64_t ticket) {
  if (bell_) rung_ = std::max(rung_, bell_->highestRung(issued_));
  // The worker's own pass can be read later, but only one, or the socket could fill.
  if (rung_ >= ticket && passed_ + 1 >= ticket && !broken_) return Verdict::Pass;
  while (!open_ && !broken_ && passed_ < ticket) {
    char bytes[64];
    const ssize_t count = recv(near_.get(), bytes, sizeof bytes, 0);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
      return rung_ >= ticket ? Verdict::Pass : Verdict::Hold;
    broken_ = count <= 0;
    for (const char byte : std::string_view(bytes, broken_ ? 0 : count)) take(byte);
  }
  // When the barrier has failed, showing the frame would put it out of step with the group.
  return open_ || passed_ >= ticket ? Verdict::Pass : Verdict::Drop;
}

}  // namespace vkp
