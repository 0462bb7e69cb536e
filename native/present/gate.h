#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "core/events.h"
#include "core/mailbox.h"

namespace vkp {

// Holds a swapchain's presents for the software barrier. The rule runs in a worker thread, in
// lib/barrier/membership.ts, so that busy JavaScript delays nothing. Any thread; nothing here blocks.
class Gate {
 public:
  enum class Verdict : uint8_t { Hold, Pass, Drop };
  // The set that a frame was drawn for, and its time. The gate only passes it on.
  struct Place {
    int64_t set = -1;
    int64_t timeUs = 0;
  };

  // `queue` is woken when a verdict may have changed.
  static std::shared_ptr<Gate> make(std::shared_ptr<Mailbox> queue);
  // The worker is another Node environment, so gates have numbers that hold in the whole process.
  static std::shared_ptr<Gate> find(uint32_t number);
  explicit Gate(std::shared_ptr<Mailbox> queue);
  Gate(const Gate&) = delete;
  ~Gate();

  // For the worker. `listener` gets GateReached, for earlier arrivals too, and in the end GateGone.
  void attach(std::shared_ptr<EventSink> events, uint32_t listener);
  // Lets the oldest present go, with what its group has decided.
  void pass(Vote outcome);
  // Gives one verdict on all that has not passed, and all that is to come. Only the first call counts.
  void end(Verdict verdict);

  // For the presenter. One more present is ready; returns its ticket. Tickets pass in order.
  uint64_t arrive(Vote vote, uint64_t serial, Place place);
  // Ticket 0 stands for a present that has not arrived.
  Verdict judge(uint64_t ticket);
  // For a ticket that has passed.
  Vote outcome(uint64_t ticket);
  // True once the gate holds nothing any more, so that presents need no ticket.
  bool open();

  void wake() const { queue_->wake(); }

  const uint32_t number;

 private:
  void report(std::unique_lock<std::mutex> lock);

  const std::shared_ptr<Mailbox> queue_;
  std::mutex mutex_;
  std::shared_ptr<EventSink> events_;
  uint32_t listener_ = 0;
  std::vector<GateReachedEvent> unreported_;
  std::map<uint64_t, Vote> outcomes_;  // by ticket, of those that are not simply to be shown
  uint64_t issued_ = 0;
  uint64_t passed_ = 0;
  Verdict rest_ = Verdict::Hold;
};

}  // namespace vkp
