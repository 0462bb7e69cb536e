#include "layer/own_socket.h"

#include <pthread.h>
#include <sys/socket.h>
#include <unistd.h>

#include <mutex>
#include <set>

namespace vkp::layer {
namespace {

struct Open {
  std::mutex mutex;
  std::set<int*> numbers;
};

// Never destroyed: the program's threads may outlive the start of its exit.
Open& openSockets() {
  static auto* const open = new Open;
  return *open;
}

void closeInChild() {
  for (int* number : openSockets().numbers) {
    close(*number);
    *number = -1;
  }
  openSockets().mutex.unlock();
}

}  // namespace

OwnSocket::OwnSocket() {
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { openSockets().mutex.lock(); }, [] { openSockets().mutex.unlock(); }, closeInChild);
  const std::lock_guard lock(openSockets().mutex);
  openSockets().numbers.insert(&number_);
  number_ = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

OwnSocket::~OwnSocket() {
  const std::lock_guard lock(openSockets().mutex);
  openSockets().numbers.erase(&number_);
  close(number_);
}

}  // namespace vkp::layer
