#include "present/present_timing.h"

#include <algorithm>
#include <array>

namespace vkp {
namespace {

constexpr uint32_t kQueueSize = 256;
// Waiting for a result delays its frame's report, and with that the next frame. So after a few that were
// late, only one frame in many waits, and not for long. The rest take what is there.
constexpr int kMostMisses = 2;
constexpr int kRetryEvery = 32;
constexpr Nanos kUsualWait = 20 * kMillisecond;
constexpr Nanos kRetryWait = 4 * kMillisecond;

VkFlags bestStage(const Swapchain& swapchain) {
  const VkFlags visible =
      swapchain.plan.support.timingStages & VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_VISIBLE_BIT_EXT;
  return visible != 0 ? visible : VkFlags{VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_OUT_BIT_EXT};
}

}  // namespace

PresentTiming::PresentTiming(Device& device, Swapchain& swapchain)
    : device_(device),
      swapchain_(swapchain),
      stage_(bestStage(swapchain)),
      domain_(device, swapchain.handle(), stage_) {
  device.check(device.vk.SetSwapchainPresentTimingQueueSizeEXT(device.handle, swapchain.handle(), kQueueSize),
               "vkSetSwapchainPresentTimingQueueSizeEXT");
}

bool PresentTiming::reserve() {
  if (outstanding_ >= kQueueSize) return false;
  outstanding_++;
  return true;
}

bool PresentTiming::canReadClock() {
  const std::lock_guard lock(swapchain_.access);
  return domain_.fromOurClock(now()) != 0;
}

VkPresentTimingInfoEXT PresentTiming::query(bool reserved, Nanos target) {
  const uint64_t time = target == kNoTime ? 0 : domain_.fromOurClock(std::max(target, now()));
  return {.sType = VK_STRUCTURE_TYPE_PRESENT_TIMING_INFO_EXT,
          .flags = time != 0 ? VkFlags{VK_PRESENT_TIMING_INFO_PRESENT_AT_NEAREST_REFRESH_CYCLE_BIT_EXT} : 0,
          .targetTime = time,
          .timeDomainId = domain_.id(),
          .presentStageQueries = reserved ? stage_ : 0,
          .targetTimeDomainPresentStage = time != 0 ? stage_ : 0};
}

PresentTiming::Result PresentTiming::read(uint64_t id, bool reserved) {
  Nanos deadline = now();
  if (reserved && missesInARow_ < kMostMisses) deadline += kUsualWait;
  if (reserved && missesInARow_ % kRetryEvery == kRetryEvery - 1) deadline += kRetryWait;
  bool asked = false;
  while (outstanding_ != 0 && !times_.contains(id)) {
    if (const std::unique_lock lock(swapchain_.access, std::try_to_lock); lock) {
      asked = true;
      drain();
    }
    if (times_.contains(id) || now() >= deadline) break;
    platform::sleep(200 * kMicrosecond);
  }
  const auto found = reserved ? times_.find(id) : times_.end();
  const Result result = found == times_.end() ? Result{} : Result{found->second, refresh_};
  if (found != times_.end()) {
    missesInARow_ = 0;
  } else if (reserved && asked) {
    missesInARow_++;
  }
  times_.erase(times_.begin(), times_.upper_bound(id));
  return result;
}

void PresentTiming::drain() {
  constexpr size_t kBatch = 8;
  std::array<VkPresentStageTimeEXT, kBatch> stages{};
  std::array<VkPastPresentationTimingEXT, kBatch> timings{};
  const VkPastPresentationTimingInfoEXT info{.sType = VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_INFO_EXT,
                                             .swapchain = swapchain_.handle()};
  VkPastPresentationTimingPropertiesEXT past{};
  VkResult result = VK_INCOMPLETE;
  while (result == VK_INCOMPLETE) {
    for (size_t i = 0; i < kBatch; i++) {
      timings[i] = {.sType = VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_EXT,
                    .presentStageCount = 1,
                    .pPresentStages = &stages[i]};
    }
    past = {.sType = VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_PROPERTIES_EXT,
            .presentationTimingCount = kBatch,
            .pPresentationTimings = timings.data()};
    result = device_.note(device_.vk.GetPastPresentationTimingEXT(device_.handle, &info, &past));
    if (result < 0) return;
    for (uint32_t i = 0; i < past.presentationTimingCount; i++) {
      const bool known = timings[i].presentStageCount != 0 && stages[i].time != 0;
      times_[timings[i].presentId] =
          known ? domain_.toOurClock(stages[i].time, timings[i].timeDomain, timings[i].timeDomainId)
                : kNoTime;
      outstanding_--;
    }
  }
  domain_.follow(past.timeDomainsCounter);
  // Every time, since NVIDIA's counter for it stays 0 on X11.
  VkSwapchainTimingPropertiesEXT display{VK_STRUCTURE_TYPE_SWAPCHAIN_TIMING_PROPERTIES_EXT};
  if (!times_.empty() && device_.vk.GetSwapchainTimingPropertiesEXT(device_.handle, swapchain_.handle(),
                                                                    &display, nullptr) == VK_SUCCESS)
    refresh_ = static_cast<Nanos>(display.refreshDuration);
}

}  // namespace vkp
