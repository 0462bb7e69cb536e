#include "present/fence_watch.h"

namespace vkp {
namespace {

// The fence of a failed present should still signal, but gamescope has been known not to.
constexpr Nanos kFailedPresentTimeout = 500 * kMillisecond;

}  // namespace

FenceWatch::FenceWatch(Device& device, uint32_t swapchainId)
    : device_(device),
      swapchainId_(swapchainId),
      rendering_(device.host, "vkp-rendered"),
      releasing_(device.host, "vkp-released") {}

void FenceWatch::followRendering(Request& request) {
  if (std::exchange(request.renderingFollowed, true)) return;
  request.frame->users++;
  rendering_.tryOrPush([this, &frame = *request.frame, serial = request.serial, submitted = request.submitted,
                        gate = request.gate](Nanos timeout) {
    if (submitted && !device_.waitForFence(frame.renderFence.get(), timeout)) return false;
    frame.canvas.releaseImages();
    frame.renderedAt = now();
    lastRendered_ = std::max<uint64_t>(lastRendered_, serial);
    if (gate) gate->wake();
    EventSink& events = *device_.host.events;
    if (submitted && !device_.lost()) {
      const Event captured{swapchainId_, CapturedEvent{serial}};
      // With no memory for the copy there is no event, which TypeScript notices at the next one.
      attempt([&] {
        if (auto pixels = frame.canvas.captured(); !pixels.empty())
          events.postBytes(captured, std::move(pixels));
      });
    }
    events.post({swapchainId_, RenderedEvent{.serial = serial, .time = frame.renderedAt}});
    frame.users--;
    return true;
  });
}

void FenceWatch::followPresentFence(const Request& request) {
  Frame& frame = *request.frame;
  // A frame that the driver never took is free as soon as it has been rendered.
  VkFence fence = VK_NULL_HANDLE;
  if (request.submitted) fence = (request.enqueued ? frame.presentFence : frame.renderFence).get();
  const Nanos deadline = request.enqueued && request.result < 0 ? now() + kFailedPresentTimeout : INT64_MAX;
  frame.users++;
  releasing_.tryOrPush([this, &frame, fence, deadline, serial = request.serial](Nanos timeout) {
    const bool signalled = fence == VK_NULL_HANDLE || device_.waitForFence(fence, timeout);
    if (!signalled && now() < deadline) return false;
    if (!signalled) frame.spoiled = frame.swapchain->needsIdle = true;
    reportReleased(serial, signalled ? now() : kNoTime);
    frame.users--;
    return true;
  });
}

bool FenceWatch::drainQueue(uint64_t serial) {
  return !attempt([&] {
    auto marker = std::make_shared<Owned<VkFence>>(device_.makeFence());
    device_.check(device_.vk.QueueSubmit(device_.queue, 0, nullptr, marker->get()), "vkQueueSubmit");
    releasing_.tryOrPush([this, marker, serial](Nanos timeout) {
      if (!device_.waitForFence(marker->get(), timeout)) return false;
      reportReleased(serial, now());
      return true;
    });
  });
}

void FenceWatch::reportReleased(uint64_t serial, Nanos time) {
  device_.host.events->post({swapchainId_, ReleasedEvent{.serial = serial, .time = time}});
}

void FenceWatch::stop() {
  rendering_.stop();
  releasing_.stop();
}

}  // namespace vkp
