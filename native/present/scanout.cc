#include "present/scanout.h"

#include <algorithm>

namespace vkp {
namespace {

// Not UINT64_MAX, which is allowed only while few enough images are held, failed presents' included.
constexpr uint64_t kAlmostForEver = 1ULL << 56;
// Four images at 24 Hz, and a little.
constexpr Nanos kFlipTimeout = 200 * kMillisecond;

}  // namespace

void Scanout::note(const Request& request) {
  onShow_ = request.frame->swapchain;
  lastSerial_ = request.serial;
  lastId_ = request.id;
  flipping_ = true;
}

bool Scanout::hasFreeImage(const Swapchain& swapchain) const {
  if (&swapchain != onShow_) return true;
  return std::any_of(swapchain.images.begin(), swapchain.images.end(), [&](const Swapchain::Image& image) {
    return !image.acquired && (image.lastSerial == 0 || image.lastSerial < display_.lastWaitedFor());
  });
}

bool Scanout::awaitsFlip(const Swapchain& swapchain) const {
  // Again at the end, since a flip that came before hasSeen() wakes nobody.
  return !hasFreeImage(swapchain) && !display_.hasSeen(lastSerial_) && !hasFreeImage(swapchain);
}

// In the hardware barrier an image may be freed only by another member's present, which needs this thread.
uint64_t Scanout::acquireTimeout(const Swapchain& swapchain) const {
  return swapchain.plan.uses(kPresentBarrier) && !hasFreeImage(swapchain) ? 100 * kMicrosecond
                                                                          : kAlmostForEver;
}

bool Scanout::drained(bool timedOut) {
  if (!flipping_) return true;
  onShow_->finished = true;
  const bool mayBeHeld = onShow_->plan.uses(kPresentBarrier);
  const bool waits = lastId_ != 0 && onShow_->plan.uses(kPresentWait | kPresentWait2) && !device_.lost();
  const VkResult result = waits ? onShow_->waitForPresent(device_, lastId_, 0) : VK_ERROR_UNKNOWN;
  if (result == VK_TIMEOUT && !(mayBeHeld && timedOut)) return false;
  // A wait that has failed says nothing: Mesa's does so while it goes on trying to flip.
  if (result < 0 && !mayBeHeld && !device_.lost() && attempt([&] { takeImagesBack(*onShow_); })) return false;
  // Even with the other images back, a swapchain's first may still be on its way.
  if (result < 0 || result == VK_TIMEOUT) onShow_->flipTimeout.emplace(kFlipTimeout);
  flipping_ = false;
  return true;
}

// When all images but one are ours, that one is on show and none is queued behind it.
void Scanout::takeImagesBack(Swapchain& swapchain) {
  const auto isOurs = [](const Swapchain::Image& image) { return image.acquired; };
  device_.host.events->flush();
  while (std::count_if(swapchain.images.begin(), swapchain.images.end(), isOurs) + 1 <
         std::ssize(swapchain.images)) {
    const Owned<VkFence> fence = device_.makeFence();
    uint32_t index = 0;
    std::unique_lock lock(swapchain.access);
    const VkResult result = device_.note(device_.vk.AcquireNextImageKHR(
        device_.handle, swapchain.handle(), kAlmostForEver, VK_NULL_HANDLE, fence.get(), &index));
    lock.unlock();
    // A swapchain that has failed flips no more.
    if (result != VK_SUCCESS && result != VK_SUBOPTIMAL_KHR) return;
    swapchain.images.at(index).acquired = true;
    while (!device_.waitForFence(fence.get(), kSecond)) continue;
  }
}

}  // namespace vkp
