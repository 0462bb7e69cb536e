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
    if (!frame) frame = std::make_unique<Frame>(device_, slot);
    if (frame->users != 0 || frame->spoiled) continue;
    if (frame->swapchain != nullptr) {
      const VkFence fences[] = {frame->renderFence.get(), frame->presentFence.get()};
      device_->check(device_->vk.ResetFences(device_->handle, 2, fences), "vkResetFences");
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

std::vector<Frame*> FramePool::recall() {
  std::vector<Frame*> frames;
  for (auto& lent : lent_) {
    if (Frame* frame = lent.exchange(nullptr)) frames.push_back(frame);
  }
  return frames;
}

}  // namespace vkp
