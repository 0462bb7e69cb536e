#pragma once

#include <optional>

#include "core/mailbox.h"
#include "present/wait_thread.h"
#include "vulkan/producer.h"

namespace vkp {

// Keeps each of a swapchain's frames off the queue until the producers of its images have finished. A wait on
// the queue itself would hold up every swapchain of the device, and nothing could end it. The queue thread
// only.
class ProducerWatch {
 public:
  enum class State : uint8_t { Waiting, Ready, GivenUp };

  ProducerWatch(Host host, uint32_t swapchainId, std::shared_ptr<Mailbox> queue)
      : host_(std::move(host)), swapchainId_(swapchainId), queue_(std::move(queue)) {}

  // For every frame, in order. `queue` is woken when next() may have a new answer.
  void add(uint64_t serial, const std::vector<std::shared_ptr<Producer>>& producers);
  // Frames are submitted in order, so any but the oldest is Waiting. Another answer is given once. A frame is
  // given up if it is `unwanted`, or if something is `pressing` and its producer may hang.
  State next(uint64_t serial, bool unwanted, bool pressing);

  bool idle() const { return !thread_ || thread_->idle(); }
  void stop() { thread_.reset(); }

 private:
  struct Entry {
    uint64_t serial;
    std::shared_ptr<std::atomic<State>> state;  // null if it had nothing to wait for
    bool mayHang = false;
  };

  const Host host_;
  const uint32_t swapchainId_;
  const std::shared_ptr<Mailbox> queue_;
  std::deque<Entry> entries_;
  std::optional<WaitThread> thread_;  // from when it is first needed
};

}  // namespace vkp
