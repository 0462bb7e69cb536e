#include "present/wait_thread.h"

#include "core/error.h"

namespace vkp {

WaitThread::WaitThread(const Host& host, const char* name) {
  host.threads->spawn(name, [state = state_, events = host.events] { state->run(*events); });
}

void WaitThread::push(Wait wait, std::function<bool()> ready) {
  std::unique_lock lock(state_->mutex);
  state_->waits.push_back({std::move(wait), std::move(ready)});
  state_->wakeIfDue(std::move(lock));
}

std::function<void()> WaitThread::waker() const {
  return [state = state_] { state->wakeIfDue(std::unique_lock(state->mutex)); };
}

void WaitThread::State::wakeIfDue(std::unique_lock<std::mutex> lock) {
  const bool due = hasWork();
  lock.unlock();
  if (due) changed.notify_one();
}

void WaitThread::tryOrPush(Wait wait) {
  if (!idle() || !wait(0)) push(std::move(wait));
}

bool WaitThread::idle() const {
  const std::lock_guard lock(state_->mutex);
  return state_->waits.empty();
}

void WaitThread::stop() {
  const std::lock_guard lock(state_->mutex);
  state_->stopped = true;
  state_->changed.notify_one();
}

void WaitThread::State::run(EventSink& events) {
  std::unique_lock lock(mutex);
  while (true) {
    changed.wait(lock, [&] { return stopped || hasWork(); });
    if (stopped) return;
    Wait& wait = waits.front().wait;  // a deque keeps this in place while others are added
    lock.unlock();
    bool over = false;
    if (attempt([&] { over = wait(kWaitSlice); })) platform::sleep(kWaitSlice);
    events.flush();
    if (over) wait = nullptr;
    lock.lock();
    if (over) waits.pop_front();
  }
}

}  // namespace vkp
