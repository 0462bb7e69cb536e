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

 private:
  Fd bell_;
  std::mutex mutex_;
  std::vector<Task> posted_;
  bool sleeping_ = false;
  std::vector<Task> running_;
};

}  // namespace vkp
