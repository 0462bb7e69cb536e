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
class Lane {
 public:
  // Waits for at most the time given, posts its events, and returns whether it is over.
  using Wait = std::function<bool(Nanos timeout)>;

  Lane(const Host& host, const char* name);
  Lane(const Lane&) = delete;
  ~Lane() { stop(); }

  void push(Wait wait);
  // Like push(), but saves the hand-over when nothing is ahead and the wait is already over.
  void tryOrPush(Wait wait);
  // True when every wait has ended and been destroyed.
  bool idle() const;
  // Ends the thread after its present slice, whatever is left.
  void stop();

 private:
  struct State {
    void run(EventSink& events);

    std::mutex mutex;
    std::condition_variable changed;
    std::deque<Wait> waits;
    bool stopped = false;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace vkp
