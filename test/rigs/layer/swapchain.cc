// Logs swapchain calls, and fails them in the ways that the spec describes.
#include <algorithm>
#include <thread>

#include "layer.h"

namespace layer {
namespace {

std::atomic<uint64_t> presentCalls = 0;

VkResult VKAPI_CALL CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                                       const VkAllocationCallbacks* allocator, VkSwapchainKHR* swapchain) {
  if (const auto fault = enter(device, "vkCreateSwapchainKHR")) return fault->result;
  const auto* barrier = findIn<VkSwapchainPresentBarrierCreateInfoNV>(
      info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_BARRIER_CREATE_INFO_NV);
  const bool member = barrier != nullptr && barrier->presentBarrierEnable == VK_TRUE;
  if (member && isSet("refuse-barrier")) return VK_ERROR_INITIALIZATION_FAILED;
  // As NVIDIA's drivers before 535 do with present waits, which they list all the same.
  if (const auto name = valueOf("refuse-with:");
      name && dispatchOf(device)->extensions.find(*name) != std::string::npos)
    return VK_ERROR_INITIALIZATION_FAILED;
  const VkResult result = NEXT(device, vkCreateSwapchainKHR)(device, info, allocator, swapchain);
  if (result != VK_SUCCESS) return result;
  barrierCreated(*swapchain, info->oldSwapchain, member && !isSet("leaky-barrier"));
  countObjects("SwapchainKHR", 1);
  log("vkCreateSwapchainKHR", field("swapchain", *swapchain) + field("old", info->oldSwapchain) +
                                  field("flags", info->flags) + field("barrier", member) +
                                  field("mode", info->presentMode));
  return result;
}

void VKAPI_CALL DestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain,
                                    const VkAllocationCallbacks* allocator) {
  enter(device, "vkDestroySwapchainKHR");
  barrierDestroyed(swapchain);
  timingDestroyed(swapchain);
  log("vkDestroySwapchainKHR", field("swapchain", swapchain));
  NEXT(device, vkDestroySwapchainKHR)(device, swapchain, allocator);
  countObjects("SwapchainKHR", -1);
}

VkResult VKAPI_CALL AcquireNextImageKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t timeout,
                                        VkSemaphore semaphore, VkFence fence, uint32_t* image) {
  const auto dispatch = dispatchOf(device);
  const auto fault = enter(device, "vkAcquireNextImageKHR");
  if (dispatch->lost) return VK_ERROR_DEVICE_LOST;
  if (fault && fault->result != VK_SUBOPTIMAL_KHR) return fault->result;
  const std::lock_guard lock(dispatch->queue);
  const VkResult result =
      NEXT(device, vkAcquireNextImageKHR)(device, swapchain, timeout, semaphore, fence, image);
  return fault && result == VK_SUCCESS ? fault->result : result;
}

// Logs each swapchain's part of a present, and returns the parts.
std::vector<Present> takeApart(VkQueue queue, const VkPresentInfoKHR& info) {
  const auto* ids = findIn<VkPresentIdKHR>(info.pNext, VK_STRUCTURE_TYPE_PRESENT_ID_KHR);
  const auto* ids2 = findIn<VkPresentId2KHR>(info.pNext, VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR);
  const auto* fences =
      findIn<VkSwapchainPresentFenceInfoEXT>(info.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT);
  const auto* modes =
      findIn<VkSwapchainPresentModeInfoEXT>(info.pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT);
  const auto* timings =
      findIn<VkPresentTimingsInfoEXT>(info.pNext, VK_STRUCTURE_TYPE_PRESENT_TIMINGS_INFO_EXT);
  const std::string common = field("batch", ++presentCalls) + field("count", info.swapchainCount) +
                             field("hasResults", info.pResults != nullptr);
  std::vector<Present> parts;
  for (uint32_t i = 0; i < info.swapchainCount; i++) {
    Present part{queue, info.pSwapchains[i], info.pImageIndices[i], info.pWaitSemaphores[i]};
    std::string fields = common + field("swapchain", part.swapchain) + field("image", part.image) +
                         field("semaphore", part.semaphore);
    if (ids != nullptr) {
      part.idType = ids->sType;
      fields += field("id", part.id = ids->pPresentIds[i]) + field("idCount", ids->swapchainCount);
    }
    if (ids2 != nullptr) {
      part.idType = ids2->sType;
      fields += field("id2", part.id = ids2->pPresentIds[i]) + field("idCount", ids2->swapchainCount);
    }
    if (fences != nullptr) {
      part.fence = fences->pFences[i];
      const bool signalled =
          NEXT(queue, vkGetFenceStatus)(dispatchOf(queue)->device, part.fence) == VK_SUCCESS;
      fields += field("fence", part.fence) + field("fenceCount", fences->swapchainCount) +
                field("fenceSignalled", signalled);
    }
    if (modes != nullptr) fields += field("mode", modes->pPresentModes[i]);
    if (timings != nullptr) {
      auto& timing = const_cast<VkPresentTimingInfoEXT&>(timings->pTimingInfos[i]);
      fields += field("timeDomainId", timing.timeDomainId) + field("targetTime", timing.targetTime) +
                field("timingFlags", timing.flags);
      toDriverClock(timing);
    }
    log("vkQueuePresentKHR", fields);
    parts.push_back(part);
  }
  return parts;
}

VkResult VKAPI_CALL QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
  const auto dispatch = dispatchOf(queue);
  const auto fault = enter(queue, "vkQueuePresentKHR");
  if (dispatch->lost) return VK_ERROR_DEVICE_LOST;
  // Out of memory touches nothing, not even pResults. The other results leave the present enqueued.
  if (fault &&
      (fault->result == VK_ERROR_OUT_OF_HOST_MEMORY || fault->result == VK_ERROR_OUT_OF_DEVICE_MEMORY))
    return fault->result;

  std::vector<Present> parts = takeApart(queue, *info);
  const auto* fences =
      findIn<VkSwapchainPresentFenceInfoEXT>(info->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT);
  if (fences != nullptr && isSet("silent-fences"))
    std::fill_n(const_cast<VkFence*>(fences->pFences), fences->swapchainCount, VK_NULL_HANDLE);
  // As NVIDIA's driver does without a sync board. Only members of the barrier are affected.
  if (isSet("no-sync-board") && inBarrier(parts[0].swapchain)) {
    forward({.queue = queue,
             .swapchain = parts[0].swapchain,
             .image = parts[0].image,
             .semaphore = parts[0].semaphore});
    return info->pResults[0] = VK_ERROR_UNKNOWN;
  }
  if (std::any_of(parts.begin(), parts.end(),
                  [](const Present& part) { return inBarrier(part.swapchain); })) {
    for (size_t i = 0; i < parts.size(); i++) {
      const bool member = inBarrier(parts[i].swapchain);
      if (member) barrierPresent(parts[i]);
      info->pResults[i] = member ? VK_SUCCESS : forward(parts[i]);
    }
  } else {
    std::unique_lock lock(dispatch->queue);
    const VkResult result = NEXT(queue, vkQueuePresentKHR)(queue, info);
    lock.unlock();
    enter(queue, "presentReturns");
    if (info->pResults == nullptr) return fault ? fault->result : result;
  }

  // As Mesa does: the first result that is no success, and not the worst.
  VkResult overall = VK_SUCCESS;
  for (int i = 0; i < static_cast<int>(parts.size()); i++) {
    if (fault && (fault->index < 0 || fault->index == i)) info->pResults[i] = fault->result;
    if (overall == VK_SUCCESS) overall = info->pResults[i];
  }
  return overall;
}

// A wait that is told to time out takes its time, as a real one would.
template <class Wait>
VkResult waitWithFaults(VkDevice device, const char* call, uint64_t timeout, Wait wait) {
  const auto fault = enter(device, call);
  if (fault && fault->result == VK_TIMEOUT) std::this_thread::sleep_for(std::chrono::nanoseconds(timeout));
  if (dispatchOf(device)->lost) return VK_ERROR_DEVICE_LOST;
  return fault ? fault->result : wait();
}

template <class Wait>
VkResult waitForPresent(VkDevice device, const char* call, VkSwapchainKHR swapchain, uint64_t id,
                        uint64_t timeout, Wait wait) {
  const std::string fields = field("swapchain", swapchain) + field("id", id) + field("timeout", timeout) +
                             field("start", vkp::now());
  const VkResult result = waitWithFaults(device, call, timeout, wait);
  log(call,
      fields + field("succeeded", result == VK_SUCCESS) + field("saidLost", result == VK_ERROR_DEVICE_LOST));
  return result;
}

VkResult VKAPI_CALL WaitForPresentKHR(VkDevice device, VkSwapchainKHR swapchain, uint64_t id,
                                      uint64_t timeout) {
  return waitForPresent(device, "vkWaitForPresentKHR", swapchain, id, timeout,
                        [&] { return NEXT(device, vkWaitForPresentKHR)(device, swapchain, id, timeout); });
}

VkResult VKAPI_CALL WaitForPresent2KHR(VkDevice device, VkSwapchainKHR swapchain,
                                       const VkPresentWait2InfoKHR* info) {
  return waitForPresent(device, "vkWaitForPresent2KHR", swapchain, info->presentId, info->timeout,
                        [&] { return NEXT(device, vkWaitForPresent2KHR)(device, swapchain, info); });
}

VkResult VKAPI_CALL WaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 all,
                                  uint64_t timeout) {
  const auto next = NEXT(device, vkWaitForFences);
  const VkResult result = waitWithFaults(device, "vkWaitForFences", timeout,
                                         [&] { return next(device, count, fences, all, timeout); });
  // The loss is only pretended, so work that was submitted must really end before it is reported.
  if (result == VK_ERROR_DEVICE_LOST) next(device, count, fences, all, vkp::kSecond);
  if (result == VK_SUCCESS) log("vkWaitForFences", field("fence", fences[0]));
  return result;
}

}  // namespace

PFN_vkVoidFunction swapchainHook(std::string_view name) {
  HOOK(CreateSwapchainKHR);
  HOOK(DestroySwapchainKHR);
  HOOK(AcquireNextImageKHR);
  HOOK(QueuePresentKHR);
  HOOK(WaitForPresentKHR);
  HOOK(WaitForPresent2KHR);
  HOOK(WaitForFences);
  return nullptr;
}

}  // namespace layer
