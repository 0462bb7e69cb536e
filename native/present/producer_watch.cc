#include "present/producer_watch.h"

#include <algorithm>

#include "core/error.h"
#include "core/timeout.h"

namespace vkp {

void ProducerWatch::add(uint64_t serial, const std::vector<std::shared_ptr<Producer>>& producers) {
  Entry& entry = entries_.emplace_back(Entry{serial});
  auto unfinished = producers;
  std::erase_if(unfinished, [](auto& producer) { return producer->wait(0); });
  if (unfinished.empty()) return;
  entry.state = std::make_shared<std::atomic<State>>(State::Waiting);
  entry.mayHang =
      std::any_of(unfinished.begin(), unfinished.end(), [](auto& producer) { return producer->mayHang(); });
  const auto error = attempt([&] {
    if (!thread_) thread_.emplace(host_, "vkp-producers");
    thread_->push([this, unfinished, state = entry.state,
                   timeout = Timeout(kProducerTimeoutMs * kMillisecond)](Nanos slice) mutable {
      if (*state != State::Waiting) return true;
      while (!unfinished.empty() && unfinished.back()->wait(slice)) unfinished.pop_back();
      if (!unfinished.empty() && !(unfinished.back()->mayHang() && timeout.runOut())) return false;
      if (!unfinished.empty()) host_.events->send({swapchainId_, ProducerTimedOutEvent{}});
      *state = unfinished.empty() ? State::Ready : State::GivenUp;
      queue_->wake();
      return true;
    });
  });
  if (error) *entry.state = State::GivenUp;
}

ProducerWatch::State ProducerWatch::next(uint64_t serial, bool unwanted, bool pressing) {
  const Entry& oldest = entries_.front();
  if (oldest.serial != serial) return State::Waiting;
  State state = oldest.state ? oldest.state->load() : State::Ready;
  if (state == State::Waiting && (unwanted || (pressing && oldest.mayHang)))
    *oldest.state = state = State::GivenUp;
  if (state != State::Waiting) entries_.pop_front();
  return state;
}

}  // namespace vkp
