#include "present/frame_pool.h"

#include <algorithm>

namespace vkp {

Frame::Frame(const std::shared_ptr<Device>& device, uint32_t slot)
    : slot(slot),
      canvas(device),
      acquired(device->makeSemaphore()),
      rendered(device->makeSemaphore()),
      renderFence(device->makeFence()),
      presentFence(device->makeFence()) {}

Frame* FramePool::findFree() {
  // The lowest slot first, so that few are made and their staging memory stays in the cache.
  for (uint32_t slot = 0; slot < kSlots; slot++) {
    auto& frame = frames_[slot];
    if (!frame) frame = std::make_unique<Frame>(owner_, slot);
    if (frame->users != 0 || frame->spoiled) continue;
    if (frame->swapchain != nullptr) {
      const VkFence fences[] = {frame->renderFence.get(), frame->presentFence.get()};
      device_.check(device_.vk.ResetFences(device_.handle, 2, fences), "vkResetFences");
      frame->swapchain = nullptr;
      frame->renderedAt = kNoTime;
    }
    // A driver may keep a frame for long after it was rendered, but has no more use for its staging memory.
    for (auto& other : frames_) {
      if (other && other->renderedAt != kNoTime) frame->canvas.takeStaging(other->canvas);
    }
    return frame.get();
  }
  return nullptr;
}

bool FramePool::busyWith(const Swapchain& swapchain) const {
  return std::any_of(frames_.begin(), frames_.end(), [&](auto& frame) {
    return frame && frame->swapchain == &swapchain && frame->users != 0;
  });
}

void FramePool::forget(const Swapchain& swapchain) {
  for (auto& frame : frames_) {
    if (frame && frame->swapchain == &swapchain) frame.reset();
  }
}

Frame& FramePool::borrowed(uint32_t slot) const {
  Frame* frame = slot < kSlots ? lent_[slot].load() : nullptr;
  if (frame == nullptr) throw Error("ERR_VK_INVALID_STATE", "This frame is no longer held. Acquire another.");
  return *frame;
}

Frame& FramePool::takeBack(uint32_t slot) {
  Frame& frame = borrowed(slot);
  lent_[slot] = nullptr;
  return frame;
}

void FramePool::recall() {
  for (auto& lent : lent_) {
    if (Frame* frame = lent.exchange(nullptr)) discard(*frame);
  }
}

VkResult FramePool::submit(Frame& frame) {
  return submit({frame.acquired.get()}, frame.canvas.commands(), frame.renderedSemaphore(),
                frame.renderFence.get());
}

VkResult FramePool::submit(std::initializer_list<VkSemaphore> waits, VkCommandBuffer commands,
                           VkSemaphore signal, VkFence fence) {
  constexpr std::array<VkPipelineStageFlags, 2> kStages{VK_PIPELINE_STAGE_TRANSFER_BIT,
                                                        VK_PIPELINE_STAGE_TRANSFER_BIT};
  const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          .waitSemaphoreCount = countOf(waits),
                          .pWaitSemaphores = waits.begin(),
                          .pWaitDstStageMask = kStages.data(),
                          .commandBufferCount = commands == VK_NULL_HANDLE ? 0U : 1U,
                          .pCommandBuffers = &commands,
                          .signalSemaphoreCount = signal == VK_NULL_HANDLE ? 0U : 1U,
                          .pSignalSemaphores = &signal};
  return device_.note(device_.vk.QueueSubmit(device_.queue, 1, &info, fence));
}

void FramePool::withdraw(Frame& frame) {
  frame.users++;
  withdrawn_.push_back(&frame);
}

// To the frame that gets the image, the end of the first one's rendering stands for an acquire.
bool FramePool::finishWithdrawing(Frame& frame) {
  Frame* heir = nullptr;
  const bool usable = !frame.swapchain->finished && !attempt([&] { heir = findFree(); });
  if (usable && heir == nullptr) return false;
  if (usable && submit({frame.renderedSemaphore()}, VK_NULL_HANDLE, heir->acquired.get(), VK_NULL_HANDLE) ==
                    VK_SUCCESS) {
    heir->swapchain = frame.swapchain;
    heir->imageIndex = frame.imageIndex;
    heir->suboptimal = frame.suboptimal;
    heir->users = 1;
    spares_.push_back(heir);
  } else {
    spoil(frame);
  }
  frame.users--;
  return true;
}

Frame* FramePool::carryOver(Frame& frame, Swapchain& swapchain) {
  const SwapchainPlan& before = frame.swapchain->plan;
  // In or out of the driver's barrier, a present would be counted in the wrong set.
  if (before.uses(kPresentBarrier) != swapchain.plan.uses(kPresentBarrier) ||
      before.format != swapchain.plan.format || before.colorSpace != swapchain.plan.colorSpace ||
      (before.support.limits.supportedUsageFlags & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) == 0 ||
      swapchain.held >= swapchain.maxHeld())
    return nullptr;
  Frame* heir = nullptr;
  if (attempt([&] { heir = findFree(); }) || heir == nullptr) return nullptr;
  // A new swapchain's first image may take a moment, and JavaScript must not get it first.
  VkResult result = VK_NOT_READY;
  for (Timeout timeout(20 * kMillisecond);
       (result == VK_NOT_READY || result == VK_TIMEOUT) && !timeout.runOut();)
    result = acquire(swapchain, *heir);
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return nullptr;
  if (attempt([&] { heir->canvas.recordCopy(frame.canvas, swapchain, heir->imageIndex); }) ||
      submit({heir->acquired.get(), frame.renderedSemaphore()}, heir->canvas.commands(),
             heir->renderedSemaphore(), heir->renderFence.get()) != VK_SUCCESS) {
    discard(*heir);
    return nullptr;
  }
  heir->users++;
  copying_.emplace_back(&frame, heir);
  return heir;
}

void FramePool::spoil(Frame& frame) {
  frame.spoiled = true;
  frame.swapchain->finished = true;
}

void FramePool::discard(Frame& frame) {
  frame.canvas.releaseImages();
  if (frame.swapchain->finished ||
      (frame.swapchain->plan.uses(kPresentFence) && surface_.target->takesImagesBack)) {
    giveBack(frame);
  } else {
    spares_.push_back(&frame);
  }
}

void FramePool::reset() {
  demand_ = Demand::None;
  for (Frame* frame : std::exchange(spares_, {})) giveBack(*frame);
}

// The acquire's semaphore must be waited for before it, or the image, can go anywhere else.
void FramePool::giveBack(Frame& frame) {
  if (submit({frame.acquired.get()}, VK_NULL_HANDLE, VK_NULL_HANDLE, frame.renderFence.get()) == VK_SUCCESS) {
    returning_.push_back(&frame);
    return;
  }
  spoil(frame);
  frame.swapchain->needsIdle = true;
  frame.users--;
}

bool FramePool::finishGivingBack(Frame& frame) {
  if (!device_.waitForFence(frame.renderFence.get(), 0)) return false;
  Swapchain& swapchain = *frame.swapchain;
  if (!swapchain.finished) {
    const VkReleaseSwapchainImagesInfoEXT info{.sType = VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT,
                                               .swapchain = swapchain.handle(),
                                               .imageIndexCount = 1,
                                               .pImageIndices = &frame.imageIndex};
    const std::lock_guard lock(swapchain.access);
    swapchain.finished = device_.vk.ReleaseSwapchainImagesEXT(device_.handle, &info) < 0;
    frame.image().acquired = swapchain.finished;
  }
  swapchain.held--;
  frame.users--;
  return true;
}

bool FramePool::advance(Swapchain* current) {
  std::erase_if(returning_, [&](Frame* frame) { return finishGivingBack(*frame); });
  std::erase_if(withdrawn_, [&](Frame* frame) { return finishWithdrawing(*frame); });
  // Also for the round after the last copy, in which a barrier can hear that its frame is rendered.
  const bool copying = !copying_.empty();
  std::erase_if(copying_, [&](const auto& copy) {
    const auto [from, to] = copy;
    if (!device_.waitForFence(to->renderFence.get(), 0)) return false;
    to->renderedAt = now();
    to->users--;
    from->users--;
    return true;
  });
  if (demand_ != Demand::None && !blocked(current) && offer(current, demand_ == Demand::Image))
    demand_ = Demand::None;
  return copying || !returning_.empty() || !withdrawn_.empty() ||
         (demand_ != Demand::None && !blocked(current));
}

void FramePool::prefetchEarly(Swapchain& swapchain) {
  if (demand_ == Demand::Prefetch && !swapchain.finished && !blocked(&swapchain) &&
      scanout_.hasFreeImage(swapchain) && offer(&swapchain, true))
    demand_ = Demand::None;
}

// With every image held, the next present or discard is what makes an acquire possible.
bool FramePool::blocked(const Swapchain* swapchain) const {
  return swapchain != nullptr && !swapchain->finished && spares_.empty() &&
         (swapchain->held >= swapchain->maxHeld() || scanout_.awaitsFlip(*swapchain));
}

// Returns false if it must be tried again. Otherwise it posts the image, or the reason for none.
bool FramePool::offer(Swapchain* swapchain, bool insist) {
  Frame* frame = nullptr;
  VkResult result = VK_ERROR_OUT_OF_DATE_KHR;
  const auto error = attempt([&] {
    if (swapchain == nullptr || swapchain->finished) return;
    if (spares_.empty()) {
      frame = findFree();
      result = frame == nullptr ? VK_NOT_READY : acquire(*swapchain, *frame);
      if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return;
      spares_.push_back(frame);
    } else {
      frame = spares_.back();
      result = VK_SUCCESS;
    }
    // If this throws, the image stays among the spares.
    frame->canvas.begin(*swapchain, frame->imageIndex);
    spares_.pop_back();
    lent_.at(frame->slot) = frame;
  });
  if (error) result = resultOf(*error);
  // Mesa's headless surface says NOT_READY where it means TIMEOUT.
  if (result == VK_TIMEOUT) result = VK_NOT_READY;
  if (result == VK_NOT_READY && insist) return false;
  device_.host.events->post({swapchainId_, AcquiredEvent{.slot = frame == nullptr ? 0 : frame->slot,
                                                         .result = surface_.explain(result)}});
  return true;
}

VkResult FramePool::acquire(Swapchain& swapchain, Frame& frame) {
  // Not zero: then Mesa 22 on Wayland never reads the socket for released buffers, and its headless
  // surface turns down an image that is microseconds from being free.
  const uint64_t timeout =
      surface_.target->scansOut ? scanout_.acquireTimeout(swapchain) : 100 * kMicrosecond;
  if (!scanout_.hasFreeImage(swapchain)) device_.host.events->flush();
  std::unique_lock lock(swapchain.access);
  const VkResult result = device_.note(orOutOfDate(device_.vk.AcquireNextImageKHR(
      device_.handle, swapchain.handle(), timeout, frame.acquired.get(), VK_NULL_HANDLE, &frame.imageIndex)));
  lock.unlock();
  if (result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_SURFACE_LOST_KHR) swapchain.finished = true;
  if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return result;

  frame.swapchain = &swapchain;
  frame.suboptimal = result == VK_SUBOPTIMAL_KHR;
  frame.users = 1;
  frame.image().acquired = true;
  swapchain.held++;
  // An image may come back while its frame is still being rendered, and still reads a producer's memory.
  const uint64_t previous = std::min(std::exchange(frame.image().lastSerial, 0), fences_.lastRendered());
  if (previous != 0 && !swapchain.plan.uses(kPresentFence)) fences_.reportReleased(previous, now());
  return result;
}

}  // namespace vkp
