#pragma once

#include <poll.h>

#include <atomic>
#include <functional>
#include <mutex>
#include <vector>

#include "core/clock.h"
#include "core/fd.h"

namespace vkp {

// Carries tasks to one thread that also sleeps on file descriptors.
class Mailbox {
 public:
  using Task = std::function<void()>;

  Mailbox();

  // Any thread; never blocks.
  void post(Task task);

  // The owning thread only. Runs the tasks posted so far, in order, and says whether there were any.
  bool runTasks();
  // The owning thread only. Sleeps until a task comes, one of `watched` is ready, or the timeout.
  void sleep(std::vector<pollfd>& watched, Nanos timeout);
  // The owning thread only. Stays awake for at most `duration`, and says whether a task came.
  bool spin(Nanos duration) const;

 private:
  Fd bell_;
  std::mutex mutex_;
  std::vector<Task> posted_;
  std::atomic<bool> hasTasks_ = false;
  bool sleeping_ = false;
  std::vector<Task> running_;
};

}  // namespace vkp
