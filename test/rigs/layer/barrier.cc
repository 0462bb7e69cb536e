// VK_NV_present_barrier for the swapchains of one process. A held present reaches the driver only
// when its set is full, and the call that queued it has long returned by then.
#include <algorithm>
#include <deque>
#include <list>

#include "layer.h"

namespace layer {
namespace {

struct Member {
  VkSwapchainKHR swapchain;
  std::deque<Present> held;
};

std::mutex membersMutex;
auto& members = *new std::list<Member>;

auto find(VkSwapchainKHR swapchain) {
  return std::find_if(members.begin(), members.end(),
                      [&](const Member& member) { return member.swapchain == swapchain; });
}

void releaseFullSets() {
  while (!members.empty() && std::none_of(members.begin(), members.end(),
                                          [](const Member& member) { return member.held.empty(); })) {
    for (Member& member : members) {
      forward(member.held.front());
      member.held.pop_front();
    }
  }
}

void leave(VkSwapchainKHR swapchain) {
  const auto member = find(swapchain);
  if (member == members.end()) return;
  for (const Present& present : member->held) forward(present);
  members.erase(member);
  releaseFullSets();
}

}  // namespace

VkResult forward(const Present& present) {
  VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                        .waitSemaphoreCount = 1,
                        .pWaitSemaphores = &present.semaphore,
                        .swapchainCount = 1,
                        .pSwapchains = &present.swapchain,
                        .pImageIndices = &present.image};
  // The two id structs have one layout.
  VkPresentIdKHR id{.sType = present.idType.value_or(VK_STRUCTURE_TYPE_MAX_ENUM),
                    .swapchainCount = 1,
                    .pPresentIds = &present.id};
  VkSwapchainPresentFenceInfoEXT fence{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT,
                                       .swapchainCount = 1,
                                       .pFences = &present.fence};
  if (present.idType) vkp::extend(info, id);
  if (present.fence != VK_NULL_HANDLE) vkp::extend(info, fence);
  log("flip", field("swapchain", present.swapchain));
  const auto dispatch = dispatchOf(present.queue);
  const std::lock_guard lock(dispatch->queue);
  return NEXT(present.queue, vkQueuePresentKHR)(present.queue, &info);
}

void barrierCreated(VkSwapchainKHR swapchain, VkSwapchainKHR old, bool member) {
  const std::lock_guard lock(membersMutex);
  const auto before = find(old);
  if (!member) {
    leave(old);
  } else if (before == members.end()) {
    members.push_back({swapchain});
  } else {
    before->swapchain = swapchain;
  }
}

void barrierDestroyed(VkSwapchainKHR swapchain) {
  const std::lock_guard lock(membersMutex);
  leave(swapchain);
  for (Member& member : members)
    std::erase_if(member.held, [&](const Present& present) { return present.swapchain == swapchain; });
}

bool inBarrier(VkSwapchainKHR swapchain) {
  const std::lock_guard lock(membersMutex);
  return find(swapchain) != members.end();
}

void barrierPresent(const Present& present) {
  const std::lock_guard lock(membersMutex);
  find(present.swapchain)->held.push_back(present);
  releaseFullSets();
}

}  // namespace layer
