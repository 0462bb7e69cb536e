#include "present/time_domain.h"

#include <algorithm>
#include <array>

namespace vkp {
namespace {

// Two clocks drift apart by at most a few microseconds in this time.
constexpr Nanos kCalibrationLife = 10 * kMillisecond;
// The last is always there. The device's own clock is not among them: its ticks are not nanoseconds.
constexpr std::array kBestClocksFirst{
    VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT, VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT,
    VK_TIME_DOMAIN_SWAPCHAIN_LOCAL_EXT, VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT};

size_t rankOf(VkTimeDomainEXT kind) {
  return std::find(kBestClocksFirst.begin(), kBestClocksFirst.end(), kind) - kBestClocksFirst.begin();
}

}  // namespace

TimeDomain::TimeDomain(Device& device, VkSwapchainKHR swapchain, VkFlags stage)
    : device_(device), swapchain_(swapchain), stage_(stage) {
  choose();
}

void TimeDomain::choose() {
  const char* call = "vkGetSwapchainTimeDomainPropertiesEXT";
  const auto list = device_.vk.GetSwapchainTimeDomainPropertiesEXT;
  VkSwapchainTimeDomainPropertiesEXT domains{VK_STRUCTURE_TYPE_SWAPCHAIN_TIME_DOMAIN_PROPERTIES_EXT};
  device_.check(list(device_.handle, swapchain_, &domains, nullptr), call);
  std::vector<VkTimeDomainEXT> kinds(domains.timeDomainCount);
  std::vector<uint64_t> ids(domains.timeDomainCount);
  domains.pTimeDomains = kinds.data();
  domains.pTimeDomainIds = ids.data();
  uint64_t version = 0;
  device_.check(list(device_.handle, swapchain_, &domains, &version), call);
  kinds.resize(std::min<size_t>(kinds.size(), domains.timeDomainCount));

  const auto best =
      std::min_element(kinds.begin(), kinds.end(), [](auto a, auto b) { return rankOf(a) < rankOf(b); });
  if (best != kinds.end()) chosen_ = {*best, ids[best - kinds.begin()]};
  version_ = version;
  calibratedAt_ = kNoTime;
}

void TimeDomain::follow(uint64_t version) {
  // If it fails, it is tried again with the next result.
  if (version != version_) attempt([&] { choose(); });
}

Nanos TimeDomain::toOurClock(uint64_t time, VkTimeDomainEXT kind, uint64_t id) {
  const auto offset = offsetOf({kind, id});
  return offset ? static_cast<Nanos>(time) + *offset : kNoTime;
}

uint64_t TimeDomain::fromOurClock(Nanos time) {
  const auto offset = offsetOf(chosen_);
  return offset ? time - *offset : 0;
}

std::optional<Nanos> TimeDomain::offsetOf(Clock clock) {
  if (clock.kind == VK_TIME_DOMAIN_CLOCK_MONOTONIC_EXT) return 0;
  if (rankOf(clock.kind) == kBestClocksFirst.size()) return std::nullopt;
  if (clock != calibrated_ || now() - calibratedAt_ >= kCalibrationLife) {
    offset_ = calibrate(calibrated_ = clock);
    calibratedAt_ = now();
  }
  return offset_;
}

std::optional<Nanos> TimeDomain::calibrate(Clock clock) const {
  if (clock.kind == VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT && platform::rawNow())
    return offsetFrom([] { return platform::rawNow().value_or(0); });

  VkCalibratedTimestampInfoEXT info{.sType = VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_EXT,
                                    .timeDomain = clock.kind};
  VkSwapchainCalibratedTimestampInfoEXT local{
      .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CALIBRATED_TIMESTAMP_INFO_EXT,
      .swapchain = swapchain_,
      .presentStage = stage_,
      .timeDomainId = clock.id};
  if (clock.kind != VK_TIME_DOMAIN_CLOCK_MONOTONIC_RAW_EXT) extend(info, local);
  bool failed = false;
  const Nanos offset = offsetFrom([&] {
    uint64_t reading = 0;
    uint64_t deviation = 0;
    if (device_.vk.GetCalibratedTimestampsKHR(device_.handle, 1, &info, &reading, &deviation) != VK_SUCCESS)
      failed = true;
    return static_cast<Nanos>(reading);
  });
  return failed ? std::nullopt : std::optional(offset);
}

}  // namespace vkp
