#include "present/acquirer.h"

namespace vkp {

VkResult Acquirer::submit(Frame& frame, bool withCommands) {
  const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_TRANSFER_BIT;
  VkCommandBuffer commands = frame.canvas.commands();
  VkSemaphore rendered = frame.renderedSemaphore();
  const uint32_t count = withCommands ? 1 : 0;
  const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                          .waitSemaphoreCount = 1,
                          .pWaitSemaphores = frame.acquired.address(),
                          .pWaitDstStageMask = &stage,
                          .commandBufferCount = count,
                          .pCommandBuffers = &commands,
                          .signalSemaphoreCount = count,
                          .pSignalSemaphores = &rendered};
  return device_.note(device_.vk.QueueSubmit(device_.queue, 1, &info, frame.renderFence.get()));
}

void Acquirer::spoil(Frame& frame) {
  frame.spoiled = true;
  frame.swapchain->finished = true;
}

void Acquirer::discard(Frame& frame) {
  if (frame.swapchain->finished ||
      (frame.swapchain->plan.uses(kPresentFence) && surface_.target->takesImagesBack)) {
    giveBack(frame);
  } else {
    spares_.push_back(&frame);
  }
}

void Acquirer::reset() {
  wish_ = Wish::Nothing;
  for (Frame* frame : std::exchange(spares_, {})) giveBack(*frame);
}

// The acquire's semaphore must be waited for before it, or the image, can go anywhere else.
void Acquirer::giveBack(Frame& frame) {
  if (submit(frame, false) == VK_SUCCESS) {
    returning_.push_back(&frame);
    return;
  }
  spoil(frame);
  frame.swapchain->needsIdle = true;
  frame.users--;
}

bool Acquirer::finishGivingBack(Frame& frame) {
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

bool Acquirer::advance(Swapchain* current) {
  std::erase_if(returning_, [&](Frame* frame) { return finishGivingBack(*frame); });
  if (wish_ != Wish::Nothing && !blocked(current) && offer(current, wish_ == Wish::Image))
    wish_ = Wish::Nothing;
  return !returning_.empty() || (wish_ != Wish::Nothing && !blocked(current));
}

void Acquirer::prefetchEarly(Swapchain& swapchain) {
  if (wish_ == Wish::Prefetch && !swapchain.finished && !blocked(&swapchain) &&
      scanout_.hasFreeImage(swapchain) && offer(&swapchain, true))
    wish_ = Wish::Nothing;
}

// With every image held, the next present or discard is what makes an acquire possible.
bool Acquirer::blocked(const Swapchain* swapchain) const {
  return swapchain != nullptr && !swapchain->finished && spares_.empty() &&
         (swapchain->held >= swapchain->maxHeld() || scanout_.awaitsFlip(*swapchain));
}

// Returns false if it must be tried again. Otherwise it posts the image, or the reason for none.
bool Acquirer::offer(Swapchain* swapchain, bool insist) {
  Frame* frame = nullptr;
  VkResult result = VK_ERROR_OUT_OF_DATE_KHR;
  const auto error = attempt([&] {
    if (swapchain == nullptr || swapchain->finished) return;
    if (spares_.empty()) {
      frame = frames_.findFree();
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
    frames_.lend(*frame);
  });
  if (error) result = error->result != 0 ? VkResult(error->result) : VK_ERROR_OUT_OF_HOST_MEMORY;
  // Mesa's headless surface says NOT_READY where it means TIMEOUT.
  if (result == VK_TIMEOUT) result = VK_NOT_READY;
  if (result == VK_NOT_READY && insist) return false;
  device_.host.events->post({swapchainId_, AcquiredEvent{.slot = frame == nullptr ? 0 : frame->slot,
                                                         .result = surface_.explain(result)}});
  return true;
}

VkResult Acquirer::acquire(Swapchain& swapchain, Frame& frame) {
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
  const uint64_t previous = std::exchange(frame.image().lastSerial, 0);
  if (previous != 0 && !swapchain.plan.uses(kPresentFence)) fences_.reportReleased(previous, now());
  return result;
}

}  // namespace vkp
