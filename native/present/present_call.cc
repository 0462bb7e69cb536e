#include "present/present_call.h"

#include <algorithm>

#include "present/presenter.h"

namespace vkp {
namespace {

// The arrays of a VkPresentInfoKHR and of all that may extend it, one entry per swapchain.
struct Columns {
  void add(Request& request) {
    const Frame& frame = *request.frame;
    requests.push_back(&request);
    locks.emplace_back(frame.swapchain->access);
    semaphores.push_back(frame.renderedSemaphore());
    swapchains.push_back(frame.swapchain->handle());
    images.push_back(frame.imageIndex);
    ids.push_back(request.id);
    fences.push_back(frame.presentFence.get());
    modes.push_back(request.mode);
    results.push_back(VK_RESULT_MAX_ENUM);
    if (frame.swapchain->plan.uses(kPresentTiming))
      timings.push_back(request.presenter->display.timingQuery(request));
  }

  std::vector<Request*> requests;
  std::vector<std::unique_lock<std::mutex>> locks;
  std::vector<VkSemaphore> semaphores;
  std::vector<VkSwapchainKHR> swapchains;
  std::vector<uint32_t> images;
  std::vector<uint64_t> ids;
  std::vector<VkFence> fences;
  std::vector<VkPresentModeKHR> modes;
  std::vector<VkPresentTimingInfoEXT> timings;
  std::vector<VkResult> results;
};

// After these results the semaphore is still waited for and the fence is still signalled.
bool wasEnqueued(VkResult result) {
  return result >= 0 || result == VK_ERROR_OUT_OF_DATE_KHR || result == VK_ERROR_SURFACE_LOST_KHR;
}

}  // namespace

void callPresent(Device& device, std::span<Request> requests) {
  Columns all;
  for (Request& request : requests) {
    if (request.result == VK_SUCCESS && !request.withdrawn()) all.add(request);
  }
  const uint32_t count = countOf(all.requests);
  if (count == 0) return;

  VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                        .waitSemaphoreCount = count,
                        .pWaitSemaphores = all.semaphores.data(),
                        .swapchainCount = count,
                        .pSwapchains = all.swapchains.data(),
                        .pImageIndices = all.images.data(),
                        .pResults = all.results.data()};
  VkPresentId2KHR ids2{
      .sType = VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR, .swapchainCount = count, .pPresentIds = all.ids.data()};
  VkPresentIdKHR ids{
      .sType = VK_STRUCTURE_TYPE_PRESENT_ID_KHR, .swapchainCount = count, .pPresentIds = all.ids.data()};
  VkSwapchainPresentFenceInfoEXT fences{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT,
                                        .swapchainCount = count,
                                        .pFences = all.fences.data()};
  VkSwapchainPresentModeInfoEXT modes{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT,
                                      .swapchainCount = count,
                                      .pPresentModes = all.modes.data()};
  VkPresentTimingsInfoEXT timings{.sType = VK_STRUCTURE_TYPE_PRESENT_TIMINGS_INFO_EXT,
                                  .swapchainCount = count,
                                  .pTimingInfos = all.timings.data()};
  const SwapchainPlan& plan = all.requests.front()->frame->swapchain->plan;
  // Never both id structs: Mesa asserts.
  if (plan.uses(kPresentId2)) {
    extend(info, ids2);
  } else if (plan.uses(kPresentId)) {
    extend(info, ids);
  }
  if (plan.uses(kPresentFence)) extend(info, fences);
  const auto namesModes = [](const auto& request) { return request->frame->swapchain->plan.namesModes; };
  if (std::all_of(all.requests.begin(), all.requests.end(), namesModes)) extend(info, modes);
  if (all.timings.size() == count) extend(info, timings);

  const Nanos calledAt = now();
  const VkResult overall = device.vk.QueuePresentKHR(device.queue, &info);
  const Nanos returnedAt = now();

  for (uint32_t i = 0; i < count; i++) {
    Request& request = *all.requests[i];
    // Mesa returns the first result that is not a success, so the overall one is a last resort.
    request.result = orOutOfDate(all.results[i] == VK_RESULT_MAX_ENUM ? overall : all.results[i]);
    request.enqueued = wasEnqueued(request.result);
    request.calledAt = calledAt;
    request.returnedAt = returnedAt;
    if (request.result < 0) request.frame->swapchain->needsIdle = true;
  }
}

}  // namespace vkp
