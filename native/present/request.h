#pragma once

#include <atomic>
#include <memory>

#include "present/gate.h"
#include "vulkan/canvas.h"
#include "vulkan/feedback.h"

namespace vkp {

class Presenter;

// All that one trip from acquire to release needs. It is used again once its fences allow.
struct Frame {
  Frame(const std::shared_ptr<Device>& device, uint32_t slot);

  Swapchain::Image& image() const { return swapchain->images[imageIndex]; }
  // The semaphore that the submit signals and the present waits for.
  VkSemaphore renderedSemaphore() const {
    return (swapchain->plan.uses(kPresentFence) ? rendered : image().rendered).get();
  }

  const uint32_t slot;
  Canvas canvas;
  Owned<VkSemaphore> acquired;
  Owned<VkSemaphore> rendered;
  Owned<VkFence> renderFence;
  Owned<VkFence> presentFence;

  Swapchain* swapchain = nullptr;
  uint32_t imageIndex = 0;
  bool suboptimal = false;  // by its acquire
  // One for being acquired, and one for each wait that reads it.
  std::atomic<int> users = 0;
  // Set when a semaphore or fence is left in a state that rules out another trip.
  std::atomic<bool> spoiled = false;
  std::atomic<Nanos> renderedAt = kNoTime;
};

// When a present should go, as lib/swapchain/timing.ts has worked it out.
struct Schedule {
  Nanos at = kNoTime;  // the frame is for the refresh nearest to this
  // In a barrier: a frame that is ready within this time of a refresh waits for that to pass, as
  // only some members would make it. 0 where the display does not pace the frames.
  Nanos unsafeLead = 0;
  bool byDriver = false;  // `at` goes to the driver as a target time
  // Its film is late, or faster than the display. It waits for the frame before it to be shown, and not in
  // the driver's queue, where no later frame could take its place.
  bool contested = false;
};

// One frame on its way through vkQueuePresentKHR.
struct Request {
  bool withdrawn() const { return status != PresentStatus::Presented; }

  // From JavaScript.
  Presenter* presenter = nullptr;
  Frame* frame = nullptr;
  uint64_t serial = 0;  // counts this swapchain's presents from 1
  uint64_t id = 0;
  VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
  bool prefetch = false;
  Gate::Place place;
  Schedule schedule;
  bool cancelled = false;

  // Filled in on the queue thread.
  bool awaitsProducers = true;
  bool submitted = false;
  bool renderingFollowed = false;
  bool outlivesSwapchain = false;  // it is copied to the next one
  std::shared_ptr<Gate> gate;
  Nanos safeAt = kNoTime;
  Nanos passedAt = kNoTime;  // when the group's release was seen
  uint64_t ticket = 0;       // 0 until the group has been told of it
  Vote vote = Vote::Show;
  PresentStatus status = PresentStatus::Presented;
  std::shared_ptr<Feedback> feedback;
  bool timed = false;     // a timing result was asked for
  bool enqueued = false;  // the driver took the present, and with it the semaphore and the fence
  VkResult result = VK_SUCCESS;
  Nanos calledAt = kNoTime;
  Nanos returnedAt = kNoTime;
};

}  // namespace vkp
