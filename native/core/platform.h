// The seam between the addon and the operating system, but for windows. One platform_*.cc implements it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/numbers.generated.h"

namespace vkp {

// A duration, or a moment on the clock behind Node's process.hrtime.bigint().
using Nanos = int64_t;

namespace platform {

Nanos now();
// A monotonic clock that is not slewed, where the system has one.
std::optional<Nanos> rawNow();
// Blocks for that long, to well under a millisecond.
void sleep(Nanos duration);
// The first call on each of our threads.
void prepareThread(const char* name);

extern const char* const kVulkanLoader;
// How to get that, and the validation layer.
extern const char* const kLoaderAdvice;
extern const char* const kValidationAdvice;
// Returns null, and says why in `problem`, if the library cannot be loaded. It is never unloaded.
void* openLibrary(const char* file, std::string& problem);
void* findSymbol(void* library, const char* name);

// A display server's connection, or another descriptor, to sleep on. Windows has none.
struct Socket {
  int handle = -1;
  bool wantsToWrite = false;
  bool readable = false;  // set by a wait; also when it has closed
};

// What one thread sleeps on, and others wake it through.
class Wakeup {
 public:
  Wakeup();
  Wakeup(const Wakeup&) = delete;
  ~Wakeup();

  // Any thread; never blocks. With nobody waiting, it ends the next wait.
  void signal() const;
  // Blocks until a signal, until `socket` is ready if there is one, or for `timeout` unless that is negative.
  void wait(Nanos timeout, Socket* socket) const;

 private:
  intptr_t handle_;
  intptr_t timer_ = 0;  // where a wait has no precise timeout of its own
};

}  // namespace platform
}  // namespace vkp
