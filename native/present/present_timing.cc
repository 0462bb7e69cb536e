#include "present/present_timing.h"

#include <array>
#include <thread>

namespace vkp {
namespace {

constexpr uint32_t kQueueSize = 256;
// Each missing result delays a frame's report, so a driver that keeps missing is not asked for a while.
// It is asked again afterwards, because the cause may have been a burst of frames or a busy machine.
constexpr int kMostMisses = 8;
constexpr Nanos kRest = kSecond;
// Two clocks drift apart by at most a few microseconds in this time.
constexpr Nanos kCalibrationLife = 10 * kMillisecond;

}  // namespace

PresentTiming::PresentTiming(Device& device, Chain& chain) : device_(device), chain_(chain) {
  const VkFlags visible =
      chain.plan.support.timingStages & VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_VISIBLE_BIT_EXT;
  stage_ = visible != 0 ? visible : VkFlags{VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_OUT_BIT_EXT};
  device.check(device.vk.SetSwapchainPresentTimingQueueSizeEXT(device.handle, chain.handle(), kQueueSize),
               "vkSetSwapchainPresentTimingQueueSizeEXT");

  // Any domain will do, because each result is calibrated against our clock.
  const char* call = "vkGetSwapchainTimeDomainPropertiesEXT";
  VkSwapchainTimeDomainPropertiesEXT domains{VK_STRUCTURE_TYPE_SWAPCHAIN_TIME_DOMAIN_PROPERTIES_EXT};
  device.check(
      device.vk.GetSwapchainTimeDomainPropertiesEXT(device.handle, chain.handle(), &domains, nullptr), call);
  domains.timeDomainCount = 1;
  domains.pTimeDomains = &domain_;
  domains.pTimeDomainIds = &domainId_;
  device.check(
      device.vk.GetSwapchainTimeDomainPropertiesEXT(device.handle, chain.handle(), &domains, nullptr), call);
}

bool PresentTiming::reserve() {
  if (outstanding_ >= kQueueSize || now() < restingUntil_) return false;
  outstanding_++;
  return true;
}

VkPresentTimingInfoEXT PresentTiming::query(bool reserved) const {
  return {.sType = VK_STRUCTURE_TYPE_PRESENT_TIMING_INFO_EXT,
          .timeDomainId = domainId_,
          .presentStageQueries = reserved ? stage_ : 0};
}

PresentTiming::Result PresentTiming::read(uint64_t id, Nanos timeout) {
  const Nanos deadline = now() + timeout;
  bool asked = false;
  while (!times_.contains(id)) {
    if (const std::unique_lock lock(chain_.access, std::try_to_lock); lock) {
      asked = true;
      drain();
      if (times_.contains(id)) break;
    }
    if (now() >= deadline) {
      if (asked && ++missesInARow_ >= kMostMisses) restingUntil_ = now() + kRest;
      return {};
    }
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
  missesInARow_ = 0;
  const Nanos time = times_[id];
  times_.erase(times_.begin(), times_.upper_bound(id));
  return {time, refresh_};
}

void PresentTiming::discardUpTo(uint64_t id) {
  if (outstanding_ == 0) return;
  if (const std::unique_lock lock(chain_.access, std::try_to_lock); lock) drain();
  times_.erase(times_.begin(), times_.upper_bound(id));
}

void PresentTiming::drain() {
  constexpr size_t kBatch = 8;
  std::array<VkPresentStageTimeEXT, kBatch> stages{};
  std::array<VkPastPresentationTimingEXT, kBatch> timings{};
  const VkPastPresentationTimingInfoEXT info{.sType = VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_INFO_EXT,
                                             .swapchain = chain_.handle()};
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
      const bool known = timings[i].presentStageCount != 0 && stages[i].time != 0 && offset_ &&
                         timings[i].timeDomainId == domainId_;
      times_[timings[i].presentId] = known ? static_cast<Nanos>(stages[i].time) + *offset_ : kNoTime;
      outstanding_--;
    }
  }

  if (refreshVersion_ == past.timingPropertiesCounter) return;
  VkSwapchainTimingPropertiesEXT display{VK_STRUCTURE_TYPE_SWAPCHAIN_TIMING_PROPERTIES_EXT};
  if (device_.vk.GetSwapchainTimingPropertiesEXT(device_.handle, chain_.handle(), &display, nullptr) !=
      VK_SUCCESS)
    return;
  refresh_ = static_cast<Nanos>(display.refreshDuration);
  refreshVersion_ = past.timingPropertiesCounter;
}

void PresentTiming::calibrate() {
  if (domain_ == VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT) offset_ = 0;
  // Device ticks are not nanoseconds, so an offset cannot convert them.
  if (domain_ == VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT || domain_ == VK_TIME_DOMAIN_DEVICE_EXT) return;
  if (now() - calibratedAt_ < kCalibrationLife) return;

  VkCalibratedTimestampInfoEXT clock{.sType = VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT,
                                     .timeDomain = domain_};
  VkSwapchainCalibratedTimestampInfoEXT local{
      .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CALIBRATED_TIMESTAMP_INFO_EXT,
      .swapchain = chain_.handle(),
      .presentStage = stage_,
      .timeDomainId = domainId_};
  if (domain_ == VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT || domain_ == VK_TIME_DOMAIN_SWAPCHAIN_LOCAL_EXT)
    extend(clock, local);
  bool failed = false;
  offset_ = offsetFrom([&] {
    uint64_t reading = 0;
    uint64_t deviation = 0;
    if (device_.vk.GetCalibratedTimestampsKHR(device_.handle, 1, &clock, &reading, &deviation) != VK_SUCCESS)
      failed = true;
    return static_cast<Nanos>(reading);
  });
  if (failed) offset_.reset();
  calibratedAt_ = now();
}

}  // namespace vkp
