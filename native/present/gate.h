#pragma once

#include <cstdint>

#include "core/fd.h"

namespace vkp {

// Holds a swapchain's presents for the software barrier. The rule runs in a worker thread, at the
// far end of a socket pair, so that busy JavaScript delays nothing. Each message is one byte;
// lib/barrier/gate.ts is the other end. Nothing here blocks.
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
  int fd() const { return near_.get(); }

 private:
  Fd near_;
  Fd far_;
  uint64_t issued_ = 0;
  uint64_t passed_ = 0;
  bool open_ = false;
  bool broken_ = false;
};

}  // namespace vkp
