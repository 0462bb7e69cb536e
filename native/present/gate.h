#pragma once

#include <poll.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "present/bell.h"

namespace vkp {

// Holds a swapchain's presents for the software barrier. The rule runs in a worker thread, at the
// far end of a socket pair, so that busy JavaScript delays nothing. lib/barrier/gate.ts is the
// other end, and describes the messages. Nothing here blocks.
class Gate {
 public:
  enum class Verdict : uint8_t { Hold, Pass, Drop };

  Gate();

  // The JS thread, once: the worker's end, which the caller then owns.
  int takeFarEnd() { return far_.release(); }

  // Any thread: one more present has finished rendering.
  void arrive() const;

  // The queue thread only. Tickets are taken, and pass, in the order of the presents.
  uint64_t takeTicket() { return ++issued_; }
  Verdict judge(uint64_t ticket);
  // True once the gate holds nothing any more, so that presents need no ticket.
  bool open() const { return open_; }
  // Adds what to sleep on while a present is held.
  void watch(std::vector<pollfd>& watched) const;

 private:
  void take(char byte);

  Fd near_;
  Fd far_;
  uint64_t issued_ = 0;
  uint64_t passed_ = 0;
  uint64_t rung_ = 0;
  std::optional<std::string> bellPath_;  // while it is being read
  std::optional<Bell> bell_;
  bool open_ = false;
  bool broken_ = false;
};

}  // namespace vkp
