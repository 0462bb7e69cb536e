#include "present/gate.h"

#include <map>
#include <utility>

#include "core/error.h"

namespace vkp {
namespace {

struct GateRegistry {
  std::mutex mutex;
  std::map<uint32_t, std::weak_ptr<Gate>> gates;
  std::atomic<uint32_t> lastNumber = 0;
};

// Never destroyed: a thread may outlive the start of the process's exit.
GateRegistry& gateRegistry() {
  static auto* const registry = new GateRegistry;
  return *registry;
}

}  // namespace

std::shared_ptr<Gate> Gate::make(std::shared_ptr<Mailbox> queue) {
  auto gate = std::make_shared<Gate>(std::move(queue));
  const std::lock_guard lock(gateRegistry().mutex);
  gateRegistry().gates[gate->number] = gate;
  return gate;
}

std::shared_ptr<Gate> Gate::find(uint32_t number) {
  const std::lock_guard lock(gateRegistry().mutex);
  const auto found = gateRegistry().gates.find(number);
  return found == gateRegistry().gates.end() ? nullptr : found->second.lock();
}

Gate::Gate(std::shared_ptr<Mailbox> queue) : number(++gateRegistry().lastNumber), queue_(std::move(queue)) {}

Gate::~Gate() {
  if (events_) attempt([&] { events_->send({listener_, GateGoneEvent{}}); });
  const std::lock_guard lock(gateRegistry().mutex);
  gateRegistry().gates.erase(number);
}

void Gate::attach(std::shared_ptr<EventSink> events, uint32_t listener) {
  std::unique_lock lock(mutex_);
  events_ = std::move(events);
  listener_ = listener;
  report(std::move(lock));
}

uint64_t Gate::arrive(Vote vote, uint64_t serial, Place place) {
  std::unique_lock lock(mutex_);
  const uint64_t ticket = ++issued_;
  unreported_.push_back({static_cast<int64_t>(vote), serial, place.set, place.timeUs});
  report(std::move(lock));
  return ticket;
}

void Gate::report(std::unique_lock<std::mutex> lock) {
  if (!events_ || unreported_.empty()) return;
  const auto events = events_;
  for (const GateReachedEvent& event : std::exchange(unreported_, {})) events->post({listener_, event});
  lock.unlock();
  events->flush();
}

void Gate::pass(Vote outcome) {
  {
    const std::lock_guard lock(mutex_);
    if (rest_ == Verdict::Hold) passed_++;
    if (rest_ == Verdict::Hold && outcome != Vote::Show) outcomes_[passed_] = outcome;
  }
  queue_->wake();
}

Vote Gate::outcome(uint64_t ticket) {
  const std::lock_guard lock(mutex_);
  outcomes_.erase(outcomes_.begin(), outcomes_.lower_bound(ticket));
  return outcomes_.contains(ticket) ? outcomes_[ticket] : Vote::Show;
}

void Gate::end(Verdict verdict) {
  {
    const std::lock_guard lock(mutex_);
    if (rest_ == Verdict::Hold) rest_ = verdict;
  }
  queue_->wake();
}

Gate::Verdict Gate::judge(uint64_t ticket) {
  const std::lock_guard lock(mutex_);
  return ticket != 0 && ticket <= passed_ ? Verdict::Pass : rest_;
}

bool Gate::open() {
  const std::lock_guard lock(mutex_);
  return rest_ == Verdict::Pass;
}

}  // namespace vkp
