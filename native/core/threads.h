#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>

#include "core/clock.h"
#include "core/events.h"

namespace vkp {

// Counts the threads of one Node environment. They are detached and never joined, because a driver
// call may never return; each keeps alive what it uses.
class ThreadGroup : public std::enable_shared_from_this<ThreadGroup> {
 public:
  // Any thread. `body` is destroyed on the new thread before that thread counts as finished.
  void spawn(const char* name, std::function<void()> body);
  // Blocks until no thread is left, or for `timeout`. Returns whether none is left.
  bool drain(Nanos timeout);

 private:
  void finished();

  std::mutex mutex_;
  std::condition_variable emptied_;
  int running_ = 0;
};

// What native objects need from the Node environment that made them.
struct Host {
  std::shared_ptr<ThreadGroup> threads;
  std::shared_ptr<EventSink> events;
};

}  // namespace vkp
