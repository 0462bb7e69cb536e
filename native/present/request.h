#pragma once

#include <memory>

#include "present/frame_pool.h"
#include "present/gate.h"
#include "present/schedule.h"
#include "vulkan/feedback.h"

namespace vkp {

class Presenter;

// One frame on its way through vkQueuePresentKHR.
struct Request {
  // From JavaScript.
  Presenter* presenter = nullptr;
  Frame* frame = nullptr;
  uint64_t serial = 0;  // counts this swapchain's presents from 1
  uint64_t id = 0;
  VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
  bool prefetch = false;
  Schedule schedule;

  // Filled in on the queue thread.
  bool submitted = false;
  bool renderingFollowed = false;
  std::shared_ptr<Gate> gate;
  Nanos safeAt = kNoTime;
  uint64_t ticket = 0;  // 0 until the group has been told of it
  std::shared_ptr<Feedback> feedback;
  bool timed = false;
  bool enqueued = false;  // the driver took the present, and with it the semaphore and the fence
  VkResult result = VK_SUCCESS;
  Nanos calledAt = kNoTime;
  Nanos returnedAt = kNoTime;
};

}  // namespace vkp
