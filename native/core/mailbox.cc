#include "core/mailbox.h"

#include <sys/eventfd.h>

#include <thread>

#include "core/error.h"

namespace vkp {

Mailbox::Mailbox() : bell_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (bell_.get() < 0) throw Error("ERR_VK_OUT_OF_MEMORY", "The process has no file descriptor left");
}

void Mailbox::post(Task task) {
  std::unique_lock lock(mutex_);
  posted_.push_back(std::move(task));
  hasTasks_ = true;
  const bool ring = std::exchange(sleeping_, false);
  lock.unlock();
  if (ring) eventfd_write(bell_.get(), 1);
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

void Mailbox::sleep(std::vector<pollfd>& watched, Nanos timeout) {
  {
    const std::lock_guard lock(mutex_);
    if (!posted_.empty()) return;
    sleeping_ = true;
  }
  watched.push_back({.fd = bell_.get(), .events = POLLIN});
  const timespec limit = toTimespec(timeout);
  ppoll(watched.data(), watched.size(), timeout == kForever ? nullptr : &limit, nullptr);
  eventfd_t rings = 0;
  if (watched.back().revents != 0) eventfd_read(bell_.get(), &rings);
  watched.pop_back();
  const std::lock_guard lock(mutex_);
  sleeping_ = false;
}

}  // namespace vkp
