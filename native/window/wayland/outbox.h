#pragma once

#include <functional>
#include <vector>

#include "window/socket.h"
#include "window/wayland/api.h"

namespace vkp {

// Keeps a program's requests from flooding the connection. libwayland before 1.23 ends that when the socket
// is full, and a compositor does when we leave its answers unread. So a request waits here while the
// compositor is behind, or when many have gone since we last read, and of those that wait the last of each
// kind counts. The window's thread only.
class WaylandOutbox {
 public:
  enum class Kind : uint8_t { Title, Limits, Fullscreen, Maximized, Minimized, KeepAwake, Seats };

  explicit WaylandOutbox(wl_display* display) : display_(display) {}

  void put(Kind kind, std::function<void()> send) {
    std::erase_if(waiting_, [&](const Entry& entry) { return entry.kind == kind; });
    waiting_.push_back({kind, std::move(send)});
    if (sinceRead_++ < kBurst) sendWaiting();
  }

  // Before each read of the socket. Returns whether some still wait for room in it.
  bool drain() {
    sinceRead_ = 0;
    sendWaiting();
    return !waiting_.empty();
  }

 private:
  struct Entry {
    Kind kind;
    std::function<void()> send;
  };
  static constexpr int kBurst = 16;

  // A Unix socket stops being writable at a quarter of its size, which leaves the rest to the driver.
  void sendWaiting() {
    while (!waiting_.empty() && isWritable(wayland().wl_display_get_fd(display_))) {
      const auto send = std::move(waiting_.front().send);
      waiting_.erase(waiting_.begin());
      send();
      wayland().wl_display_flush(display_);
    }
  }

  wl_display* display_;
  std::vector<Entry> waiting_;
  int sinceRead_ = 0;
};

}  // namespace vkp
