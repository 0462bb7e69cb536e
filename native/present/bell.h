#pragma once

#include <cstdint>
#include <string>

#include "core/fd.h"

namespace vkp {

// A named pipe through which barrier members in other processes let a gate's presents go, without
// waiting for this process's worker to wake up. Each message is a ticket, in 8 bytes;
// lib/barrier/bells.ts writes them. Nothing here blocks.
class Bell {
 public:
  // If the pipe cannot be made, the bell never rings.
  explicit Bell(std::string path);
  Bell(const Bell&) = delete;
  ~Bell();

  // The highest ticket rung since the last call, or 0. One past `issued` is garbage, and is ignored.
  uint64_t highestRung(uint64_t issued) const;
  int fd() const { return pipe_.get(); }

 private:
  std::string path_;
  Fd pipe_;
};

}  // namespace vkp
