#include "core/threads.h"

#include <chrono>
#include <thread>

namespace vkp {

void ThreadGroup::spawn(const char* name, std::function<void()> body) {
  // Held across the start, so that the new thread cannot finish before it has been counted.
  const std::lock_guard lock(mutex_);
  std::thread([group = shared_from_this(), name, body = std::move(body)]() mutable {
    platform::prepareThread(name);
    body();
    body = nullptr;
    group->finished();
  }).detach();
  running_++;
}

void ThreadGroup::finished() {
  const std::lock_guard lock(mutex_);
  running_--;
  emptied_.notify_all();
}

bool ThreadGroup::drain(Nanos timeout) {
  std::unique_lock lock(mutex_);
  return emptied_.wait_for(lock, std::chrono::nanoseconds(timeout), [&] { return running_ == 0; });
}

}  // namespace vkp
