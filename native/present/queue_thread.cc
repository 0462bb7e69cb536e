#include "present/queue_thread.h"

#include <algorithm>

#include "core/leak.h"
#include "present/present_call.h"

namespace vkp {
namespace {

// Vulkan has nothing to sleep on for a free image or a drained chain, so those are polled: quickly
// at first, and slowly once it has taken a while.
constexpr Nanos kQuickestPoll = 100 * kMicrosecond;
constexpr Nanos kSlowestPoll = 8 * kMillisecond;
// When JavaScript answers this quickly, as in a loop that no display paces, the thread stays awake
// for the next answer: going to sleep and being woken would take longer than the wait.
constexpr Nanos kQuickTurn = 60 * kMicrosecond;
// A barrier's members are let go at the same moment. Waking JavaScript and fetching the next image
// wait this long, so that they take no core from a member that has yet to present. Times are taken
// before it, and any task or gate cuts it short.
constexpr Nanos kRightOfWay = 200 * kMicrosecond;
// How long closing waits for fences. lib/support/closing.ts allows a little more before it stops waiting.
constexpr Nanos kClosePatience = 1000 * kMillisecond;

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
    const bool worked = mailbox_.runTasks();
    const bool hurried = worked && wokenAt - idleSince < kQuickTurn;
    if (worked) lastTaskAt = wokenAt;
    bool again = runSteps();
    if (std::exchange(passedGate_, false)) mailbox_.sleep(gates_, kRightOfWay);
    for (const Entry& entry : presenters_) again = entry.presenter->advance() || again;
    events_->flush();
    if (stopped_ && presenters_.empty()) break;
    idleSince = now();
    if (hurried && gates_.empty() && mailbox_.spin(kQuickTurn)) continue;
    mailbox_.sleep(gates_,
                   again ? std::clamp((now() - lastTaskAt) / 16, kQuickestPoll, kSlowestPoll) : kForever);
  }
  device_.reset();
  std::exchange(stopped_, nullptr)(!leaked_);
}

// Each presenter's steps run in order, but one that has to wait holds up no other presenter.
// Returns whether a step needs polling.
bool QueueThread::runSteps() {
  bool again = false;
  std::vector<const Presenter*> waiting;
  gates_.clear();
  for (auto step = steps_.begin(); step != steps_.end();) {
    const auto& owners = step->owners;
    if (std::find_first_of(owners.begin(), owners.end(), waiting.begin(), waiting.end()) == owners.end()) {
      events_->flush();
      if (step->poll ? step->poll() : tryPresent(step->requests)) {
        step = steps_.erase(step);
        continue;
      }
      again = again || step->poll;
    }
    waiting.insert(waiting.end(), owners.begin(), owners.end());
    ++step;
  }
  return again;
}

bool QueueThread::tryPresent(std::vector<Request>& requests) {
  for (Request& request : requests) {
    if (request.presenter->admit(request)) continue;
    request.gate->watch(gates_);
    return false;
  }
  for (Request& request : requests) request.presenter->prepare(request);
  callPresent(*device_, requests);
  for (Request& request : requests) {
    passedGate_ = passedGate_ || request.gate;
    request.presenter->finish(request);
  }
  return true;
}

Presenter& QueueThread::add(std::shared_ptr<Window> window, uint32_t id) {
  presenters_.push_back({std::make_unique<Presenter>(device_, std::move(window), id)});
  return *presenters_.back().presenter;
}

void QueueThread::present(std::vector<Request> requests) {
  Step& step = steps_.emplace_back();
  for (Request& request : requests) {
    step.owners.push_back(request.presenter);
    request.presenter->submit(request);
  }
  step.requests = std::move(requests);
  // Now, so that a later frame's submit does not get ahead of this present.
  runSteps();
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
  inTurn(presenter, [this, &presenter, closed = std::move(closed), deadline = now() + kClosePatience] {
    const bool freed = presenter.closed();
    if (!freed && now() < deadline) return false;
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
