// The calls on surfaces, swapchains and presents.
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "core/leak.h"
#include "layer/surface_watch.h"
#include "layer/undisturbed.h"

namespace vkp::layer {
namespace {

struct SurfaceEntry {
  VkInstance instance;
  SurfaceKind kind;
  std::shared_ptr<SurfaceWatch> watch;  // from its first swapchain on
};

struct SwapchainEntry {
  VkDevice device;
  std::shared_ptr<SurfaceWatch> watch;
  std::shared_ptr<SwapchainWaits> waits;
  VkPresentModeKHR mode;
  uint64_t lastId = 0;  // of those that we added
  bool hasOwnIds = false;
};

using Surfaces = Registry<VkSurfaceKHR, SurfaceEntry>;
using Swapchains = Registry<VkSwapchainKHR, SwapchainEntry>;

// The head of VkWaylandSurfaceCreateInfoKHR. The other kinds are only passed on.
struct SurfaceInfo {
  VkStructureType sType;
  const void* pNext;
  VkFlags flags;
  void* display;
  void* surface;
};

#define VKP_SURFACE_MAKER(function, ...)                                                            \
  VkResult VKAPI_CALL function(VkInstance instance, const SurfaceInfo* info,                        \
                               const VkAllocationCallbacks* allocator, VkSurfaceKHR* surface) {     \
    const auto next = Instances::get().find(keyOf(instance))->surfaceMakers.at("vk" #function);     \
    const VkResult result =                                                                         \
        reinterpret_cast<decltype(&(function))>(next)(instance, info, allocator, surface);          \
    if (result == VK_SUCCESS)                                                                       \
      attemptUndisturbed([&] {                                                                      \
        Surfaces::get().set(*surface,                                                               \
                            std::make_shared<SurfaceEntry>(SurfaceEntry{instance, {__VA_ARGS__}})); \
      });                                                                                           \
    return result;                                                                                  \
  }
VKP_SURFACE_MAKER(CreateWaylandSurfaceKHR, "wayland", info->display, info->surface)
VKP_SURFACE_MAKER(CreateXcbSurfaceKHR, "x11")
VKP_SURFACE_MAKER(CreateXlibSurfaceKHR, "x11")
VKP_SURFACE_MAKER(CreateHeadlessSurfaceEXT, "headless")
VKP_SURFACE_MAKER(CreateDisplayPlaneSurfaceKHR, "display")

void VKAPI_CALL DestroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface,
                                  const VkAllocationCallbacks* allocator) {
  attemptUndisturbed([&] {
    if (const auto entry = Surfaces::get().set(surface, nullptr); entry && entry->watch)
      entry->watch->close();
  });
  Instances::get().find(keyOf(instance))->vk.DestroySurfaceKHR(instance, surface, allocator);
}

std::shared_ptr<SurfaceWatch> startWatching(const SurfaceKind& kind) {
  // Drivers are torn down at exit, so our threads must have left them. A child of fork() has none.
  static const pid_t process = getpid();
  [[maybe_unused]] static const int registered = std::atexit([] {
    if (getpid() == process) attemptUndisturbed([] { abandonSurfacesOf(VK_NULL_HANDLE); });
  });
  return std::make_shared<SurfaceWatch>(kind);
}

void retire(const std::shared_ptr<SwapchainEntry>& entry) {
  if (entry && entry->waits) entry->waits->retire();
}

VkResult VKAPI_CALL CreateSwapchainKHR(VkDevice handle, const VkSwapchainCreateInfoKHR* info,
                                       const VkAllocationCallbacks* allocator, VkSwapchainKHR* swapchain) {
  const auto device = Devices::get().find(keyOf(handle));
  retire(Swapchains::get().find(info->oldSwapchain));
  const VkResult result = device->vk.CreateSwapchainKHR(handle, info, allocator, swapchain);
  if (result != VK_SUCCESS) return result;
  attemptUndisturbed([&] {
    auto surface = Surfaces::get().find(info->surface);
    if (!surface)
      Surfaces::get().set(
          info->surface, surface = std::make_shared<SurfaceEntry>(SurfaceEntry{device->instance, {"other"}}));
    if (!surface->watch) surface->watch = startWatching(surface->kind);
    const auto entry =
        std::make_shared<SwapchainEntry>(SwapchainEntry{handle, surface->watch, nullptr, info->presentMode});
    // A headless surface has no display, and before Mesa 26.1 its wait is a null function.
    if (device->canWait && std::string_view(surface->kind.name) != "headless")
      entry->waits = std::make_shared<SwapchainWaits>(*device, *swapchain);
    entry->watch->describe(*device, *info, entry->waits != nullptr);
    Swapchains::get().set(*swapchain, entry);
  });
  return result;
}

void VKAPI_CALL DestroySwapchainKHR(VkDevice handle, VkSwapchainKHR swapchain,
                                    const VkAllocationCallbacks* allocator) {
  attemptUndisturbed([&] { retire(Swapchains::get().set(swapchain, nullptr)); });
  Devices::get().find(keyOf(handle))->vk.DestroySwapchainKHR(handle, swapchain, allocator);
}

// The two id structs have one layout.
const VkPresentIdKHR* idsOf(const VkPresentInfoKHR& info) {
  for (const VkStructureType type : {VK_STRUCTURE_TYPE_PRESENT_ID_KHR, VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR}) {
    if (const auto* ids = findIn<VkPresentIdKHR>(info.pNext, type)) return ids;
  }
  return nullptr;
}

VkResult VKAPI_CALL QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* given) {
  const auto device = Devices::get().find(keyOf(queue));
  const uint32_t count = given->swapchainCount;
  std::vector<std::pair<std::shared_ptr<SwapchainEntry>, SurfaceWatch::Present>> parts;
  std::vector<uint64_t> ids;
  std::vector<VkFence> fences;
  std::vector<VkResult> results;
  const bool addsFences =
      device->fences && findIn<VkSwapchainPresentFenceInfoEXT>(
                            given->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT) == nullptr;
  const auto* own = idsOf(*given);
  const auto* modes =
      findIn<VkSwapchainPresentModeInfoEXT>(given->pNext, VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT);
  const bool addsIds = device->addsIds && own == nullptr;
  const auto error = attemptUndisturbed([&] {
    results.assign(count, VK_RESULT_MAX_ENUM);
    for (uint32_t i = 0; i < count; i++) {
      const auto entry = Swapchains::get().find(given->pSwapchains[i]);
      auto& present =
          parts.emplace_back(entry, entry ? entry->watch->before() : SurfaceWatch::Present{}).second;
      present.waits = entry ? entry->waits : nullptr;
      if (entry) {
        if (modes != nullptr) entry->mode = modes->pPresentModes[i];
        present.mode = entry->mode;
        const uint64_t id = own != nullptr && own->pPresentIds != nullptr ? own->pPresentIds[i] : 0;
        entry->hasOwnIds = entry->hasOwnIds || id != 0;
        // A wait for an id that ours have passed would end at once.
        if (id > entry->lastId) present.id = id;
        if (addsIds && present.waits && !entry->hasOwnIds) present.id = ++entry->lastId;
      }
      ids.push_back(present.id);
      present.fences = device->fences;
      if (addsFences && present.serial != 0) present.fence = device->fences->take();
      fences.push_back(present.fence);
    }
  });
  if (error) return device->vk.QueuePresentKHR(queue, given);

  VkPresentInfoKHR info = *given;
  VkPresentIdKHR ours{
      .sType = VK_STRUCTURE_TYPE_PRESENT_ID_KHR, .swapchainCount = count, .pPresentIds = ids.data()};
  if (addsIds) extend(info, ours);
  VkSwapchainPresentFenceInfoEXT ourFences{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT,
                                           .swapchainCount = count,
                                           .pFences = fences.data()};
  const bool fenced = std::count(fences.begin(), fences.end(), VK_NULL_HANDLE) < std::ssize(fences);
  if (fenced) extend(info, ourFences);
  if (info.pResults == nullptr) info.pResults = results.data();
  const Nanos calledAt = now();
  const VkResult overall = device->vk.QueuePresentKHR(queue, &info);
  const Nanos returnedAt = now();

  attemptUndisturbed([&] {
    for (uint32_t i = 0; i < count; i++) {
      SurfaceWatch::Present& present = parts[i].second;
      // Some errors leave the results unwritten.
      const bool own = count > 1 && (overall >= 0 || orOutOfDate(overall) == VK_ERROR_OUT_OF_DATE_KHR) &&
                       info.pResults[i] != VK_RESULT_MAX_ENUM;
      present.result = orOutOfDate(own ? info.pResults[i] : overall);
      present.calledAt = calledAt;
      present.returnedAt = returnedAt;
      if (parts[i].first) parts[i].first->watch->after(std::move(present));
    }
  });
  return overall;
}

}  // namespace

void abandonSurfacesOf(VkInstance instance) {
  for (const auto& entry : Surfaces::get().all()) {
    if (!entry->watch || (instance != VK_NULL_HANDLE && entry->instance != instance)) continue;
    leak(entry->watch);
    entry->watch->abandon();
  }
}

void abandonSwapchainsOf(VkDevice device) {
  for (const auto& entry : Swapchains::get().all()) {
    if (entry->device == device) retire(entry);
  }
}

PFN_vkVoidFunction presentHook(std::string_view name) {
  VKP_HOOK(CreateWaylandSurfaceKHR);
  VKP_HOOK(CreateXcbSurfaceKHR);
  VKP_HOOK(CreateXlibSurfaceKHR);
  VKP_HOOK(CreateHeadlessSurfaceEXT);
  VKP_HOOK(CreateDisplayPlaneSurfaceKHR);
  VKP_HOOK(DestroySurfaceKHR);
  VKP_HOOK(CreateSwapchainKHR);
  VKP_HOOK(DestroySwapchainKHR);
  VKP_HOOK(QueuePresentKHR);
  return nullptr;
}

}  // namespace vkp::layer
