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
  // For a thread that a driver call has not given back: a new one starts the oldest wait over. If that call
  // does return, its wait must end at once without saying that it is over.
  // `takeOver` runs once the new thread exists, under the lock, and can still say no.
  void replaceIf(const std::function<bool()>& takeOver);
  // Ends the thread after its present slice, whatever is left.
  void stop();

 private:
  struct Entry {
    std::shared_ptr<Wait> wait;  // shared with a thread that was replaced
    std::function<bool()> ready;
  };
  struct State {
    void run(EventSink& events, uint64_t number);
    bool hasWork() const { return !waits.empty() && (!waits.front().ready || waits.front().ready()); }
    void wakeIfDue(std::unique_lock<std::mutex> lock);

    std::mutex mutex;
    std::condition_variable changed;
    std::deque<Entry> waits;
    uint64_t thread = 0;  // the number of the one that is to run, or 0 for none
    uint64_t spawned = 0;
  };

  const Host host_;
  const char* const name_;
  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace vkp
