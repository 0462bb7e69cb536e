#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <vector>

#include "core/clock.h"

namespace vkp {

// Carries tasks to one thread, which may also sleep on a socket.
class Mailbox {
 public:
  using Task = std::function<void()>;

  // Any thread; these never block.
  void post(Task task);
  // Ends the thread's sleep, or its next one, so that it looks again at what it is waiting for.
  void wake() { post(nullptr); }

  // The owning thread only. Runs the tasks posted so far, in order, and says whether there were any.
  bool runTasks();
  // The owning thread only. Sleeps until a task comes, `socket` is ready, or the timeout.
  void sleep(Nanos timeout, platform::Socket* socket = nullptr);
  // The owning thread only. Stays awake for at most `duration`, and says whether a task came.
  bool spin(Nanos duration) const;

 private:
  platform::Wakeup wakeup_;
  std::mutex mutex_;
  std::vector<Task> posted_;
  std::atomic<bool> hasTasks_ = false;
  bool sleeping_ = false;
  std::vector<Task> running_;
};

}  // namespace vkp
