#include <dlfcn.h>
#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <cerrno>
#include <ctime>
#include <thread>

#include "core/clock.h"
#include "core/error.h"

namespace vkp::platform {
namespace {

Nanos readClock(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return time.tv_sec * kSecond + time.tv_nsec;
}

}  // namespace

Nanos now() { return readClock(CLOCK_MONOTONIC); }

std::optional<Nanos> rawNow() { return readClock(CLOCK_MONOTONIC_RAW); }

void sleep(Nanos duration) { std::this_thread::sleep_for(std::chrono::nanoseconds(duration)); }

void prepareThread(const char* name) { pthread_setname_np(pthread_self(), name); }

const char* const kVulkanLoader = "libvulkan.so.1";
const char* const kLoaderAdvice =
    "Install a current one; on Debian: apt-get install libvulkan1 mesa-vulkan-drivers";
const char* const kValidationAdvice = "On Debian: apt-get install vulkan-validationlayers";

void* openLibrary(const char* file, std::string& problem) {
  void* library = dlopen(file, RTLD_NOW | RTLD_LOCAL);
  // NOLINTNEXTLINE(concurrency-mt-unsafe): glibc keeps this message per thread.
  if (library == nullptr) problem = dlerror();
  return library;
}

void* findSymbol(void* library, const char* name) { return dlsym(library, name); }

Wakeup::Wakeup() : handle_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (handle_ < 0)
    throw Error("ERR_VK_OUT_OF_MEMORY",
                "File descriptors have run out. Close some, or raise `ulimit -n`, then try again.");
}

Wakeup::~Wakeup() { close(static_cast<int>(handle_)); }

void Wakeup::signal() const { eventfd_write(static_cast<int>(handle_), 1); }

void Wakeup::wait(Nanos timeout, Socket* socket) const {
  pollfd watched[2] = {{.fd = static_cast<int>(handle_), .events = POLLIN}, {.fd = -1}};
  if (socket != nullptr)
    watched[1] = {socket->handle, static_cast<short>(socket->wantsToWrite ? POLLIN | POLLOUT : POLLIN)};
  const timespec limit{.tv_sec = timeout / kSecond, .tv_nsec = timeout % kSecond};
  ppoll(watched, 2, timeout < 0 ? nullptr : &limit, nullptr);
  eventfd_t signals = 0;
  if (watched[0].revents != 0) eventfd_read(watched[0].fd, &signals);
  if (socket != nullptr) socket->readable = (watched[1].revents & ~POLLOUT) != 0;
}

}  // namespace vkp::platform
