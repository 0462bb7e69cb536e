#include "present/wait_thread.h"

#include "core/error.h"

namespace vkp {

WaitThread::WaitThread(const Host& host, const char* name) : host_(host), name_(name) {
  replaceIf([] { return true; });
}

void WaitThread::replaceIf(const std::function<bool()>& takeOver) {
  const std::lock_guard lock(state_->mutex);
  const uint64_t number = ++state_->spawned;
  host_.threads->spawn(name_,
                       [state = state_, events = host_.events, number] { state->run(*events, number); });
  if (takeOver()) state_->thread = number;
  state_->changed.notify_all();
}

void WaitThread::push(Wait wait, std::function<bool()> ready) {
  std::unique_lock lock(state_->mutex);
  state_->waits.push_back({std::make_shared<Wait>(std::move(wait)), std::move(ready)});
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
  state_->thread = 0;
  state_->changed.notify_all();
}

void WaitThread::State::run(EventSink& events, uint64_t number) {
  std::unique_lock lock(mutex);
  while (true) {
    changed.wait(lock, [&] { return thread != number || hasWork(); });
    if (thread != number) return;
    std::shared_ptr<Wait> wait = waits.front().wait;
    lock.unlock();
    bool over = false;
    if (attempt([&] { over = (*wait)(kWaitSlice); })) platform::sleep(kWaitSlice);
    events.flush();
    // What it holds goes now, and not under the lock. A replaced thread may still be in it, and keeps it.
    lock.lock();
    if (over) waits.front().wait.reset();
    lock.unlock();
    wait.reset();
    lock.lock();
    if (over) waits.pop_front();
  }
}

}  // namespace vkp
