#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "core/threads.h"

namespace vkp {

// No driver wait is given longer than this. A wait cannot be cancelled, so the slice bounds how
// long closing takes; and Mesa's vkWaitForPresentKHR invents a success after 100 ms on Wayland.
constexpr Nanos kWaitSlice = 20 * kMillisecond;

// A thread that sees waits through, one after another. Only the queue thread calls these methods,
// and none of them blocks.
class WaitThread {
 public:
  // Waits for at most the time given, posts its events, and returns whether it is over.
  using Wait = std::function<bool(Nanos timeout)>;

  WaitThread(const Host& host, const char* name);
  WaitThread(const WaitThread&) = delete;
  ~WaitThread() { stop(); }

  // The thread sleeps for as long as `ready` says no. Whoever changes its answer calls waker().
  void push(Wait wait, std::function<bool()> ready = nullptr);
  // The result is for any thread, and may outlive this object.
  std::function<void()> waker() const;
  // Like push(), but saves the hand-over when nothing is ahead and the wait is already over.
  void tryOrPush(Wait wait);
  // True when every wait has ended and been destroyed.
  bool idle() const;
  // Ends the thread after its present slice, whatever is left.
  void stop();

 private:
  struct Entry {
    Wait wait;
    std::function<bool()> ready;
  };
  struct State {
    void run(EventSink& events);
    bool hasWork() const { return !waits.empty() && (!waits.front().ready || waits.front().ready()); }
    void wakeIfDue(std::unique_lock<std::mutex> lock);

    std::mutex mutex;
    std::condition_variable changed;
    std::deque<Entry> waits;
    bool stopped = false;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace vkp
