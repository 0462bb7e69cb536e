#include "core/mailbox.h"

#include <thread>
#include <utility>

namespace vkp {

void Mailbox::post(Task task) {
  std::unique_lock lock(mutex_);
  if (task) posted_.push_back(std::move(task));
  hasTasks_ = true;
  const bool asleep = std::exchange(sleeping_, false);
  lock.unlock();
  if (asleep) wakeup_.signal();
}

bool Mailbox::runTasks() {
  {
    const std::lock_guard lock(mutex_);
    running_.swap(posted_);
    hasTasks_ = false;
  }
  const bool any = !running_.empty();
  for (Task& task : running_) std::exchange(task, nullptr)();
  running_.clear();
  return any;
}

bool Mailbox::spin(Nanos duration) const {
  for (const Nanos deadline = now() + duration; !hasTasks_ && now() < deadline;) std::this_thread::yield();
  return hasTasks_;
}

void Mailbox::sleep(Nanos timeout, platform::Socket* socket) {
  {
    const std::lock_guard lock(mutex_);
    if (hasTasks_) return;
    sleeping_ = true;
  }
  wakeup_.wait(timeout, socket);
  const std::lock_guard lock(mutex_);
  sleeping_ = false;
}

}  // namespace vkp
