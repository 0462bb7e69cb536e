#pragma once

#include <concepts>
#include <mutex>
#include <string>

#include "core/clock.h"
#include "layer/own_socket.h"

namespace vkp::layer {

// The way to `vkpresent watch`: lines of fields with tabs between, which lib/watch/protocol.ts reads.
// Any thread. What the listener is too slow for is dropped, and shows as a gap in the serial numbers.
class Reporter {
 public:
  // False in a process that has outlived `watch`, which the layer leaves alone.
  static bool hasListener();

  // Never blocks, and throws if nobody listens.
  Reporter();
  Reporter(const Reporter&) = delete;

  bool broken();

  template <class... Fields>
  void send(const Fields&... fields) {
    std::string line;
    (line.append(text(fields)).append("\t"), ...);
    line.back() = '\n';
    write(line);
  }
  // Blocks for at most `timeout`.
  void flush(Nanos timeout);

 private:
  static std::string text(const std::string& field);
  static std::string text(std::integral auto field) { return std::to_string(field); }
  void write(const std::string& line);
  void sendWaiting();

  OwnSocket socket_;
  std::mutex mutex_;
  std::string waiting_;
  bool broken_ = false;
};

}  // namespace vkp::layer
