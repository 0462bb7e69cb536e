// With the option `clocks:N`, present timing has the clocks that NVIDIA's driver is said to have: the
// device's own first, and no CLOCK_MONOTONIC. Each N has other ids and another origin.
// With `results-late-ms:N` each result is handed over that long after the driver had it. With `refresh-ns:N`
// that is the refresh period, and no counter tells of the change.
#include <deque>
#include <span>

#include "layer.h"

namespace layer {
namespace {

constexpr VkTimeDomainEXT kStageLocal = VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT;
std::atomic<uint64_t> driverId = 0;

uint64_t version() { return std::stoull(valueOf("clocks:").value_or("0")); }
uint64_t idOf(uint64_t version) { return version * 100 + 1; }
uint64_t originOf(uint64_t id) { return id * vkp::kSecond; }

VkResult VKAPI_CALL GetSwapchainTimeDomainPropertiesEXT(VkDevice device, VkSwapchainKHR swapchain,
                                                        VkSwapchainTimeDomainPropertiesEXT* out,
                                                        uint64_t* counter) {
  const auto next = NEXT(device, vkGetSwapchainTimeDomainPropertiesEXT);
  if (const auto fault = enter(device, "vkGetSwapchainTimeDomainPropertiesEXT")) return fault->result;
  const uint64_t current = version();
  if (current == 0) return next(device, swapchain, out, counter);

  VkTimeDomainEXT kinds[8];
  uint64_t ids[8];
  VkSwapchainTimeDomainPropertiesEXT real{out->sType, nullptr, 8, kinds, ids};
  next(device, swapchain, &real, nullptr);
  for (uint32_t i = 0; i < real.timeDomainCount; i++) {
    if (kinds[i] == kStageLocal) driverId = ids[i];
  }
  out->timeDomainCount = 2;
  if (counter != nullptr) *counter = current;
  if (out->pTimeDomains == nullptr) return VK_SUCCESS;
  out->pTimeDomains[0] = VK_TIME_DOMAIN_DEVICE_EXT;
  out->pTimeDomainIds[0] = 0;
  out->pTimeDomains[1] = kStageLocal;
  out->pTimeDomainIds[1] = idOf(current);
  return VK_SUCCESS;
}

struct LateResult {
  VkPastPresentationTimingEXT timing;
  VkPresentStageTimeEXT stage;
  vkp::Nanos dueAt;
};
std::mutex lateMutex;
std::map<VkSwapchainKHR, std::deque<LateResult>> lateResults;

VkResult holdBack(VkSwapchainKHR swapchain, VkPastPresentationTimingPropertiesEXT& past, uint32_t room,
                  VkResult result) {
  const vkp::Nanos delay = std::stoll(valueOf("results-late-ms:").value_or("0")) * vkp::kMillisecond;
  const std::lock_guard lock(lateMutex);
  auto& held = lateResults[swapchain];
  for (const auto& timing : std::span(past.pPresentationTimings, past.presentationTimingCount))
    held.push_back({timing, *timing.pPresentStages, vkp::now() + delay});
  uint32_t& count = past.presentationTimingCount = 0;
  for (; count < room && !held.empty() && (delay == 0 || held.front().dueAt <= vkp::now());
       held.pop_front()) {
    VkPastPresentationTimingEXT& out = past.pPresentationTimings[count++];
    held.front().timing.pPresentStages = out.pPresentStages;
    out = held.front().timing;
    *out.pPresentStages = held.front().stage;
  }
  return count == room ? VK_INCOMPLETE : result;
}

VkResult VKAPI_CALL GetSwapchainTimingPropertiesEXT(VkDevice device, VkSwapchainKHR swapchain,
                                                    VkSwapchainTimingPropertiesEXT* out, uint64_t* counter) {
  if (const auto fault = enter(device, "vkGetSwapchainTimingPropertiesEXT")) return fault->result;
  const VkResult result = NEXT(device, vkGetSwapchainTimingPropertiesEXT)(device, swapchain, out, counter);
  if (const auto period = valueOf("refresh-ns:"))
    out->refreshDuration = out->refreshInterval = std::stoull(*period);
  return result;
}

VkResult VKAPI_CALL GetPastPresentationTimingEXT(VkDevice device, const VkPastPresentationTimingInfoEXT* info,
                                                 VkPastPresentationTimingPropertiesEXT* past) {
  if (const auto fault = enter(device, "vkGetPastPresentationTimingEXT")) return fault->result;
  const uint32_t room = past->presentationTimingCount;
  VkResult result = NEXT(device, vkGetPastPresentationTimingEXT)(device, info, past);
  if (result < 0) return result;
  if (past->pPresentationTimings != nullptr) result = holdBack(info->swapchain, *past, room, result);
  const uint64_t early = std::stoull(valueOf("times-early-ms:").value_or("0")) * vkp::kMillisecond;
  for (auto& timing : std::span(past->pPresentationTimings,
                                past->pPresentationTimings != nullptr ? past->presentationTimingCount : 0)) {
    for (auto& stage : std::span(timing.pPresentStages, timing.presentStageCount))
      stage.time -= stage.time != 0 ? early : 0;
  }
  const uint64_t current = version();
  if (current == 0) return result;
  past->timeDomainsCounter = current;
  for (auto& timing : std::span(past->pPresentationTimings, past->presentationTimingCount)) {
    timing.timeDomain = kStageLocal;
    timing.timeDomainId = idOf(current);
    for (auto& stage : std::span(timing.pPresentStages, timing.presentStageCount)) {
      if (stage.time != 0) stage.time += originOf(idOf(current));
    }
  }
  return result;
}

VkResult VKAPI_CALL GetCalibratedTimestampsKHR(VkDevice device, uint32_t count,
                                               const VkCalibratedTimestampInfoEXT* infos, uint64_t* readings,
                                               uint64_t* deviation) {
  const auto next = NEXT(device, vkGetCalibratedTimestampsKHR);
  if (const auto fault = enter(device, "vkGetCalibratedTimestampsKHR")) return fault->result;
  const auto* given = findIn<VkSwapchainCalibratedTimestampInfoEXT>(
      infos->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_CALIBRATED_TIMESTAMP_INFO_EXT);
  if (version() == 0 || given == nullptr) return next(device, count, infos, readings, deviation);
  VkSwapchainCalibratedTimestampInfoEXT local = *given;
  local.timeDomainId = driverId;
  const VkCalibratedTimestampInfoEXT info{infos->sType, &local, infos->timeDomain};
  const VkResult result = next(device, 1, &info, readings, deviation);
  *readings += originOf(given->timeDomainId);
  return result;
}

}  // namespace

void toDriverClock(VkPresentTimingInfoEXT& timing) {
  if (version() == 0) return;
  if (timing.targetTime != 0) timing.targetTime -= originOf(timing.timeDomainId);
  timing.timeDomainId = driverId;
}

void timingDestroyed(VkSwapchainKHR swapchain) {
  const std::lock_guard lock(lateMutex);
  lateResults.erase(swapchain);
}

PFN_vkVoidFunction timingHook(std::string_view name) {
  HOOK(GetSwapchainTimingPropertiesEXT);
  HOOK(GetSwapchainTimeDomainPropertiesEXT);
  HOOK(GetPastPresentationTimingEXT);
  HOOK(GetCalibratedTimestampsKHR);
  return nullptr;
}

}  // namespace layer
