#pragma once

namespace vkp::layer {

// A Unix socket that never blocks, and that no child process keeps open: `watch` follows a program for as
// long as one is. Any thread.
class OwnSocket {
 public:
  OwnSocket();
  OwnSocket(const OwnSocket&) = delete;
  ~OwnSocket();

  // Negative if there was none to be had.
  int get() const { return number_; }

 private:
  int number_ = -1;
};

}  // namespace vkp::layer
