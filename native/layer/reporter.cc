#include "layer/reporter.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>

#include "core/error.h"

namespace vkp::layer {
namespace {

constexpr size_t kMostWaiting = 1 << 20;

std::string socketPath() {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): the loader and the drivers read their variables likewise.
  const char* path = secure_getenv("VKPRESENT_WATCH_SOCKET");
  return path == nullptr ? "" : path;
}

}  // namespace

bool Reporter::hasListener() {
  struct stat socket = {};
  return stat(socketPath().c_str(), &socket) == 0 && socket.st_uid == geteuid();
}

Reporter::Reporter() {
  sockaddr_un address{AF_UNIX};
  socketPath().copy(address.sun_path, sizeof address.sun_path - 1);
  ucred listener{};
  socklen_t length = sizeof listener;
  if (address.sun_path[0] != 0 &&
      connect(socket_.get(), reinterpret_cast<sockaddr*>(&address), sizeof address) == 0 &&
      getsockopt(socket_.get(), SOL_SOCKET, SO_PEERCRED, &listener, &length) == 0 &&
      listener.uid == geteuid())
    return;
  throw Error("ERR_VK_CLOSED", "Nobody is watching");
}

std::string Reporter::text(const std::string& field) {
  std::string plain = field.substr(0, 256);
  std::replace_if(
      plain.begin(), plain.end(), [](unsigned char byte) { return byte < ' '; }, ' ');
  return plain;
}

bool Reporter::broken() {
  const std::lock_guard lock(mutex_);
  return broken_;
}

void Reporter::write(const std::string& line) {
  const std::lock_guard lock(mutex_);
  if (waiting_.size() < kMostWaiting) waiting_ += line;
  sendWaiting();
}

void Reporter::sendWaiting() {
  const ssize_t sent = ::send(socket_.get(), waiting_.data(), waiting_.size(), MSG_NOSIGNAL);
  broken_ = broken_ || (sent < 0 && errno != EAGAIN && errno != EINTR);
  waiting_.erase(0, broken_ ? std::string::npos : std::max<ssize_t>(sent, 0));
}

void Reporter::flush(Nanos timeout) {
  const std::lock_guard lock(mutex_);
  for (const Nanos deadline = now() + timeout; !waiting_.empty() && now() < deadline; sendWaiting()) {
    pollfd room{.fd = socket_.get(), .events = POLLOUT};
    poll(&room, 1, 10);
  }
}

}  // namespace vkp::layer
