// The model's side of the system calls.
#include <dlfcn.h>
#include <linux/netlink.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <mutex>

#include "card.h"
#include "node.h"

namespace kms {
namespace {

std::mutex mutex;

// Mesa cancels its event thread, which must not die holding the lock.
template <class Work>
auto exclusively(Work work) {
  int cancelling = 0;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancelling);
  mutex.lock();
  const auto result = work();
  mutex.unlock();
  pthread_setcancelstate(cancelling, nullptr);
  return result;
}

int fail(int error) {
  errno = error;
  return -1;
}

}  // namespace

// Whoever opens a card that has no master becomes that.
int openNode(int /*flags*/) {
  if (hasFault("forbidden")) return fail(EACCES);
  const int file = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
  if (file < 0) return file;
  return exclusively([&] {
    if (card().master < 0 && !hasFault("held")) card().master = file;
    log("open file=%d\n", file);
    return file;
  });
}

void closeNode(int file) {
  exclusively([&] {
    forgetEvents(file);
    if (card().master == file) card().master = -1;
    log("close file=%d\n", file);
    return 0;
  });
}

ssize_t readNode(int file, void* buffer, size_t room) {
  return exclusively([&] { return ssize_t(readEvents(file, buffer, room)); });
}

int ioctlNode(int file, uint32_t request, void* argument) {
  Nanos sleep = 0;
  const int error = exclusively([&] {
    const int answer = describe(request, argument);
    return answer != kNotMine ? answer : change(file, request, argument, sleep);
  });
  if (sleep != 0) usleep(sleep / 1000);
  if (error == kNotMine) dprintf(STDERR_FILENO, "The modelled card has no answer to ioctl %#x\n", request);
  return error == 0 ? 0 : fail(error == kNotMine ? EINVAL : error);
}

int exportBuffer() { return memfd_create("scanout", MFD_CLOEXEC); }

}  // namespace kms

extern "C" {

int socket(int family, int type, int protocol) noexcept {
  const int uevents = family == AF_NETLINK && protocol == NETLINK_KOBJECT_UEVENT ? kms::openUevents() : -1;
  return uevents >= 0 ? uevents : NEXT(socket)(family, type, protocol);
}

int bind(int file, const sockaddr* address, socklen_t size) noexcept {
  const int result = NEXT(bind)(file, address, size);
  return result < 0 && errno == ENOTSOCK && address->sa_family == AF_NETLINK ? 0 : result;
}

}  // extern "C"
