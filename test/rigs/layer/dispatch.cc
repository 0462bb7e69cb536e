// Joins the loader's chain, and puts a generic hook on every call that the addon makes.
#include "layer.h"

#include <vulkan/vk_layer.h>

#include <algorithm>
#include <span>
#include <utility>

namespace layer {
namespace {

std::mutex mutex;
auto& dispatches = *new std::map<void*, std::shared_ptr<Dispatch>>;

// Handles that share a dispatch table start with the same pointer.
void* keyOf(void* handle) { return *static_cast<void**>(handle); }

template <size_t length>
struct Name {
  constexpr Name(const char (&literal)[length]) { std::copy_n(literal, length, text); }
  constexpr std::string_view view() const { return text; }
  char text[length]{};
};

// The type of object that a call makes or destroys, and which of the two.
constexpr std::pair<std::string_view, int> effectOf(std::string_view call) {
  if (call.ends_with("Pipelines")) return {"Pipeline", 1};
  if (call == "vkAllocateMemory" || call == "vkFreeMemory")
    return {"Memory", call == "vkFreeMemory" ? -1 : 1};
  if (call.ends_with("SurfaceKHR") || call.ends_with("SurfaceEXT"))
    return {"Surface", call.starts_with("vkCreate") ? 1 : -1};
  if (call.starts_with("vkCreate")) return {call.substr(8), 1};
  return {call.substr(std::min<size_t>(9, call.size())), call.starts_with("vkDestroy") ? -1 : 0};
}

template <Name name, class Function>
struct Generic;

template <Name name, class Result, class Handle, class... Rest>
struct Generic<name, Result(VKAPI_PTR*)(Handle, Rest...)> {
  static Result VKAPI_CALL call(Handle handle, Rest... rest) {
    constexpr auto effect = effectOf(name.view());
    const auto dispatch = dispatchOf(handle);
    const auto next = dispatch->template next<Result(VKAPI_PTR*)(Handle, Rest...)>(name.text);
    const std::optional<Fault> fault = enter(handle, name.view());
    std::unique_lock queue(dispatch->queue, std::defer_lock);
    if constexpr (name.view().starts_with("vkQueue") || name.view().starts_with("vkRelease")) queue.lock();
    if constexpr (std::is_void_v<Result>) {
      next(handle, rest...);
      if constexpr (effect.second != 0) countObjects(effect.first, effect.second);
    } else {
      // The loss is only pretended, so work that was submitted must really end before it is reported.
      constexpr bool waits = name.view() == "vkQueueWaitIdle" || name.view() == "vkGetFenceStatus";
      if (waits && dispatch->lost) next(handle, rest...);
      if ((waits || name.view() == "vkQueueSubmit") && dispatch->lost) return VK_ERROR_DEVICE_LOST;
      if (fault) return fault->result;
      const VkResult result = next(handle, rest...);
      if (effect.second != 0 && result == VK_SUCCESS) countObjects(effect.first, effect.second);
      return result;
    }
  }
};

template <Name name, class Function>
PFN_vkVoidFunction generic() {
  if constexpr (name.view() == "vkGetDeviceProcAddr") {
    return nullptr;
  } else {
    return reinterpret_cast<PFN_vkVoidFunction>(Generic<name, Function>::call);
  }
}

template <class Link>
Link* findLink(const void* chain, VkStructureType type) {
  Link* link = findIn<Link>(chain, type);
  while (link->function != VK_LAYER_LINK_INFO) link = findIn<Link>(link->pNext, type);
  return link;
}

void remember(void* handle, std::shared_ptr<Dispatch> dispatch) {
  // Looked up now, because the loader answers differently once the chain has been built.
#define CACHE(function) dispatch->functions["vk" #function] = dispatch->lookUp("vk" #function);
  if (dispatch->device != VK_NULL_HANDLE) {
    VKP_DEVICE_FUNCTIONS(CACHE)
#define CACHE_FOR(feature, function) CACHE(function)
    VKP_FEATURE_FUNCTIONS(CACHE_FOR)
#undef CACHE_FOR
    CACHE(ReleaseSwapchainImagesKHR)
  } else {
    VKP_INSTANCE_FUNCTIONS(CACHE)
    CACHE(CreateWaylandSurfaceKHR)
  }
#undef CACHE
  const std::lock_guard lock(mutex);
  dispatches[keyOf(handle)] = std::move(dispatch);
}

VkResult VKAPI_CALL CreateInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                                   VkInstance* instance) {
  obeyEnvironment();
  if (const auto fault = enter(nullptr, "vkCreateInstance")) return fault->result;
  auto* link =
      findLink<VkLayerInstanceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
  auto dispatch = std::make_shared<Dispatch>();
  dispatch->getInstanceProcAddr = link->u.pLayerInfo->pfnNextGetInstanceProcAddr;
  link->u.pLayerInfo = link->u.pLayerInfo->pNext;
  const VkResult result = dispatch->next<PFN_vkCreateInstance>("vkCreateInstance")(info, allocator, instance);
  if (result != VK_SUCCESS) return result;
  dispatch->instance = *instance;
  remember(*instance, dispatch);
  countObjects("Instance", 1);
  return result;
}

VkResult VKAPI_CALL CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info,
                                 const VkAllocationCallbacks* allocator, VkDevice* device) {
  if (const auto fault = enter(nullptr, "vkCreateDevice")) return fault->result;
  auto* link = findLink<VkLayerDeviceCreateInfo>(info->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
  auto dispatch = std::make_shared<Dispatch>();
  dispatch->getDeviceProcAddr = link->u.pLayerInfo->pfnNextGetDeviceProcAddr;
  link->u.pLayerInfo = link->u.pLayerInfo->pNext;

  // The driver has no barrier, so it must see neither the extension nor the feature.
  std::string names;
  std::vector<const char*> kept;
  for (const char* name : std::span(info->ppEnabledExtensionNames, info->enabledExtensionCount)) {
    names.append(name).append(" ");
    if (std::string_view(name) != VK_NV_PRESENT_BARRIER_EXTENSION_NAME) kept.push_back(name);
  }
  VkDeviceCreateInfo passed = *info;
  passed.enabledExtensionCount = vkp::countOf(kept);
  passed.ppEnabledExtensionNames = kept.data();
  auto* barrier = findIn<VkPhysicalDevicePresentBarrierFeaturesNV>(
      info->pNext, VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_BARRIER_FEATURES_NV);
  const VkBool32 wanted = barrier == nullptr ? VK_FALSE : std::exchange(barrier->presentBarrier, VK_FALSE);
  log("vkCreateDevice",
      field("barrierFeature", wanted).append(R"(,"extensions":")").append(names).append("\""));
  const VkResult result = NEXT(physical, vkCreateDevice)(physical, &passed, allocator, device);
  if (barrier != nullptr) barrier->presentBarrier = wanted;
  if (result != VK_SUCCESS) return result;
  dispatch->device = *device;
  dispatch->extensions = names;
  remember(*device, dispatch);
  countObjects("Device", 1);
  return result;
}

PFN_vkVoidFunction VKAPI_CALL GetInstanceProcAddr(VkInstance instance, const char* text);
PFN_vkVoidFunction VKAPI_CALL GetDeviceProcAddr(VkDevice device, const char* text);

PFN_vkVoidFunction hookFor(std::string_view name) {
  HOOK(CreateDevice);
  HOOK(GetDeviceProcAddr);
  if (const auto hook = capabilityHook(name)) return hook;
  if (const auto hook = swapchainHook(name)) return hook;
  if (const auto hook = timingHook(name)) return hook;
  // These are made with the platform's types, of which only the shape matters here.
  using CreateSurface =
      VkResult(VKAPI_PTR*)(VkInstance, const void*, const VkAllocationCallbacks*, VkSurfaceKHR*);
  // With this, a layer above gets what X11 with DRI3 gives: a driver's real wait, and no word from a
  // compositor.
  if (name == "vkCreateXcbSurfaceKHR" && isSet("disguised")) return hookFor("vkCreateWaylandSurfaceKHR");
  if (name == "vkCreateXcbSurfaceKHR") return generic<"vkCreateXcbSurfaceKHR", CreateSurface>();
  if (name == "vkCreateXlibSurfaceKHR") return generic<"vkCreateXlibSurfaceKHR", CreateSurface>();
  if (name == "vkCreateWaylandSurfaceKHR") return generic<"vkCreateWaylandSurfaceKHR", CreateSurface>();
  if (name == "vkReleaseSwapchainImagesKHR")
    return generic<"vkReleaseSwapchainImagesKHR", PFN_vkReleaseSwapchainImagesEXT>();
#define GENERIC(function) \
  if (name == "vk" #function) return generic<"vk" #function, PFN_vk##function>();
  VKP_INSTANCE_FUNCTIONS(GENERIC)
  VKP_DEVICE_FUNCTIONS(GENERIC)
#define GENERIC_FOR(feature, function) GENERIC(function)
  VKP_FEATURE_FUNCTIONS(GENERIC_FOR)
#undef GENERIC_FOR
#undef GENERIC
  return nullptr;
}

PFN_vkVoidFunction wrap(void* handle, const char* name) {
  const PFN_vkVoidFunction next = dispatchOf(handle)->lookUp(name);
  if (next == nullptr || isSet(std::string("hide:").append(name))) return nullptr;
  const PFN_vkVoidFunction hook = hookFor(name);
  return hook != nullptr ? hook : next;
}

PFN_vkVoidFunction GetInstanceProcAddr(VkInstance instance, const char* text) {
  const std::string_view name = text;
  HOOK(GetInstanceProcAddr);
  HOOK(CreateInstance);
  HOOK(CreateDevice);
  return instance == VK_NULL_HANDLE ? nullptr : wrap(instance, text);
}

PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char* text) { return wrap(device, text); }

}  // namespace

PFN_vkVoidFunction Dispatch::lookUp(const char* name) const {
  if (const auto cached = functions.find(std::string_view(name)); cached != functions.end())
    return cached->second;
  return device != VK_NULL_HANDLE ? getDeviceProcAddr(device, name) : getInstanceProcAddr(instance, name);
}

std::shared_ptr<Dispatch> dispatchOf(void* handle) {
  const std::lock_guard lock(mutex);
  return dispatches.at(keyOf(handle));
}

}  // namespace layer

extern "C" __attribute__((visibility("default"))) VkResult VKAPI_CALL
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface* interface) {
  interface->loaderLayerInterfaceVersion = 2;
  interface->pfnGetInstanceProcAddr = layer::GetInstanceProcAddr;
  interface->pfnGetDeviceProcAddr = layer::GetDeviceProcAddr;
  interface->pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}
