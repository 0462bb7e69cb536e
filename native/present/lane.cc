#include "present/lane.h"

#include <thread>

#include "core/error.h"

namespace vkp {

Lane::Lane(const Host& host, const char* name) {
  host.threads->spawn(name, [state = state_, events = host.events] { state->run(*events); });
}

void Lane::push(Wait wait) {
  {
    const std::lock_guard lock(state_->mutex);
    state_->waits.push_back(std::move(wait));
  }
  state_->changed.notify_one();
}

void Lane::tryOrPush(Wait wait) {
  if (!idle() || !wait(0)) push(std::move(wait));
}

bool Lane::idle() const {
  const std::lock_guard lock(state_->mutex);
  return state_->waits.empty();
}

void Lane::stop() {
  const std::lock_guard lock(state_->mutex);
  state_->stopped = true;
  state_->changed.notify_one();
}

void Lane::State::run(EventSink& events) {
  std::unique_lock lock(mutex);
  while (true) {
    changed.wait(lock, [&] { return stopped || !waits.empty(); });
    if (stopped) return;
    Wait& wait = waits.front();  // a deque keeps this in place while others are added
    lock.unlock();
    bool over = false;
    if (attempt([&] { over = wait(kWaitSlice); }))
      std::this_thread::sleep_for(std::chrono::nanoseconds(kWaitSlice));
    events.flush();
    if (over) wait = nullptr;
    lock.lock();
    if (over) waits.pop_front();
  }
}

}  // namespace vkp
