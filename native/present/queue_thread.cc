#include "present/queue_thread.h"

#include <algorithm>

#include "core/leak.h"
#include "present/present_call.h"

namespace vkp {
namespace {

using For = Admission::Hold::For;

// Vulkan has nothing to sleep on for a free image or a drained swapchain, so those are polled: quickly
// at first, and slowly once it has taken a while.
constexpr Nanos kQuickestPoll = 100 * kMicrosecond;
constexpr Nanos kSlowestPoll = 8 * kMillisecond;
// When JavaScript answers this quickly, as in a loop that no display paces, the thread stays awake
// for the next answer: going to sleep and being woken would take longer than the wait.
constexpr Nanos kQuickTurn = 60 * kMicrosecond;
// Frames that were presented together wait this long for a window among them that may be hidden.
constexpr Nanos kBatchTimeout = 100 * kMillisecond;
constexpr Nanos kCloseTimeout = kCloseTimeoutMs * kMillisecond;

}  // namespace

std::shared_ptr<QueueThread> QueueThread::start(std::shared_ptr<Device> device) {
  const auto threads = device->host.threads;
  auto queue = std::make_shared<QueueThread>(std::move(device));
  threads->spawn("vkp-queue", [queue] { queue->run(); });
  return queue;
}

void QueueThread::run() {
  Nanos lastTaskAt = now();
  Nanos idleSince = kNoTime;
  while (true) {
    const Nanos wokenAt = now();
    const bool worked = mailbox->runTasks();
    const bool hurried = worked && wokenAt - idleSince < kQuickTurn;
    if (worked) lastTaskAt = wokenAt;
    runSteps();
    for (const Entry& entry : presenters_) {
      polling_ = entry.presenter->advance() || polling_;
      if (const Nanos time = entry.presenter->nextLook(); time != kNoTime) lookAgainAt(time);
    }
    events_->flush();
    if (stopped_ && presenters_.empty()) break;
    idleSince = now();
    if (hurried && steps_.empty() && mailbox->spin(kQuickTurn)) continue;
    if (polling_)
      lookAgainAt(idleSince + std::clamp((idleSince - lastTaskAt) / 8, kQuickestPoll, kSlowestPoll));
    mailbox->sleep(nextLook_ == INT64_MAX ? kForever : std::max<Nanos>(nextLook_ - idleSince, 0));
  }
  device_.reset();
  std::exchange(stopped_, nullptr)(!leaked_);
}

// Each presenter's steps run in order, but one that has to wait holds up no other presenter.
void QueueThread::runSteps() {
  std::vector<const Presenter*> waiting;
  polling_ = false;
  nextLook_ = INT64_MAX;
  for (auto step = steps_.begin(); step != steps_.end();) {
    const auto& owners = step->owners;
    for (Request& request : step->requests) {
      request.presenter->submit(request);
      request.presenter->carryOver(request);
    }
    if (std::find_first_of(owners.begin(), owners.end(), waiting.begin(), waiting.end()) == owners.end()) {
      events_->flush();
      if (step->poll ? step->poll() : tryPresent(step)) {
        step = steps_.erase(step);
        continue;
      }
      polling_ = polling_ || step->poll;
    }
    if (breakUpIfStuck(step)) continue;
    waiting.insert(waiting.end(), owners.begin(), owners.end());
    ++step;
  }
}

// Replaces a present of several frames with one for each, and moves `step` to the first of those.
bool QueueThread::breakUpIfStuck(std::list<Step>::iterator& step) {
  if (step->requests.size() < 2) return false;
  Nanos dueAt = INT64_MAX;
  for (const Presenter* owner : step->owners) {
    const auto [reason, time] = owner->hold();
    if (reason == For::Time) dueAt = 0;
    if (reason == For::Display) dueAt = std::min(dueAt, time + kBatchTimeout);
  }
  if (now() < dueAt) {
    lookAgainAt(dueAt);
    return false;
  }
  std::vector<Request> requests = std::move(step->requests);
  step = steps_.erase(step);
  for (auto each = requests.rbegin(); each != requests.rend(); ++each)
    step = steps_.insert(step, {.owners = {each->presenter}, .requests = {*each}});
  return true;
}

const Request* QueueThread::successor(std::list<Step>::iterator step, const Presenter* presenter) const {
  while (++step != steps_.end()) {
    for (const Request& request : step->requests) {
      if (request.presenter == presenter && !request.cancelled) return &request;
    }
  }
  return nullptr;
}

bool QueueThread::tryPresent(std::list<Step>::iterator step) {
  std::vector<Request>& requests = step->requests;
  bool admitted = true;
  for (Request& request : requests) {
    Presenter& presenter = *request.presenter;
    admitted = presenter.admit(request, successor(step, &presenter)) && admitted;
    const auto [reason, time] = presenter.hold();
    if (reason == For::Time) lookAgainAt(time);
    polling_ = polling_ || ((reason == For::Time || reason == For::Display) && presenter.rebuildDue());
  }
  if (!admitted) return false;
  for (Request& request : requests) request.presenter->prepare(request);
  callPresent(*device_, requests);
  for (Request& request : requests) request.presenter->finish(request);
  return true;
}

Presenter& QueueThread::add(std::shared_ptr<Target> target, uint32_t id) {
  presenters_.push_back({std::make_unique<Presenter>(device_, std::move(target), id, mailbox)});
  return *presenters_.back().presenter;
}

void QueueThread::present(std::vector<Request> requests) {
  Step& step = steps_.emplace_back();
  for (Request& request : requests) {
    step.owners.push_back(request.presenter);
    request.presenter->accept(request);
  }
  step.requests = std::move(requests);
  // Now, so that a later frame's submit does not get ahead of this present.
  runSteps();
}

void QueueThread::cancel(const Presenter& presenter, uint64_t serial) {
  for (Step& step : steps_) {
    for (Request& request : step.requests)
      request.cancelled |= request.presenter == &presenter && request.serial == serial;
  }
}

void QueueThread::rebuild(Presenter& presenter, std::function<bool()> step) {
  presenter.expectRebuild();
  auto place = steps_.end();
  for (auto each = steps_.begin(); each != steps_.end(); ++each) {
    for (Request& request : each->requests) {
      if (request.presenter != &presenter) continue;
      if (place == steps_.end() && request.outlivesSwapchain && request.ticket == 0) place = each;
      request.outlivesSwapchain |= place != steps_.end();
    }
    // Rebuilds keep their order.
    if (each->poll && each->owners.front() == &presenter) place = steps_.end();
  }
  steps_.insert(place, {.owners = {&presenter}, .poll = std::move(step)});
}

void QueueThread::inTurn(Presenter& presenter, std::function<bool()> step) {
  steps_.push_back({.owners = {&presenter}, .poll = std::move(step)});
}

std::vector<QueueThread::Entry>::iterator QueueThread::find(const Presenter& presenter) {
  return std::find_if(presenters_.begin(), presenters_.end(),
                      [&](const Entry& entry) { return entry.presenter.get() == &presenter; });
}

void QueueThread::close(Presenter& presenter, Closed closed) {
  find(presenter)->closing = true;
  presenter.beginClosing();
  inTurn(presenter,
         [this, &presenter, closed = std::move(closed), timeout = Timeout(kCloseTimeout)]() mutable {
           const bool freed = presenter.closed();
           if (!freed && !(presenter.mayBeLeaked() && timeout.runOut())) return false;
           const auto entry = find(presenter);
           if (!freed) {
             leaked_ = true;
             presenter.abandon();
             leak(std::move(entry->presenter));
           }
           presenters_.erase(entry);
           closed(freed);
           return true;
         });
}

void QueueThread::stop(Closed closed) {
  stopped_ = std::move(closed);
  for (const Entry& entry : presenters_) {
    if (!entry.closing) close(*entry.presenter, [](bool) {});
  }
}

}  // namespace vkp
