// Joins the loader's chain, and enables present ids, waits and fences where the program has not.
#include "layer/layer.h"
#include "layer/reporter.h"

#include <algorithm>

#include "layer/undisturbed.h"

namespace vkp::layer {
namespace {

PFN_vkVoidFunction VKAPI_CALL GetInstanceProcAddr(VkInstance handle, const char* text);

// A create info's extensions, with room for more.
struct Extensions {
  template <class Info>
  explicit Extensions(const Info& info)
      : names(info.ppEnabledExtensionNames, info.ppEnabledExtensionNames + info.enabledExtensionCount) {}

  bool has(std::string_view name) const { return std::find(names.begin(), names.end(), name) != names.end(); }

  template <class Info>
  void add(const char* name, Info& info) {
    if (!has(name)) names.push_back(name);
    info.enabledExtensionCount = countOf(names);
    info.ppEnabledExtensionNames = names.data();
  }

  std::vector<const char*> names;
};

VkResult VKAPI_CALL CreateInstance(const VkInstanceCreateInfo* given, const VkAllocationCallbacks* allocator,
                                   VkInstance* handle) {
  const auto next = std::make_shared<NextInstance>();
  next->getProcAddr = takeNext(*given);

  if (const auto* makers =
          findLink<VkLayerInstanceCreateInfo>(given->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO,
                                              VK_LOADER_LAYER_CREATE_DEVICE_CALLBACK)) {
    next->createOwnDevice = makers->u.layerDevice.pfnLayerCreateDevice;
    next->destroyOwnDevice = makers->u.layerDevice.pfnLayerDestroyDevice;
    next->ourProcAddr = GetInstanceProcAddr;
  }

  // What the device's extensions need. The loader leaves out those that a driver lacks.
  VkInstanceCreateInfo info = *given;
  Extensions extensions(info);
  extensions.add(VK_KHR_GET_PHYSICAL_DEVICE_PROPERTIES_2_EXTENSION_NAME, info);
  if (extensions.has(VK_KHR_SURFACE_EXTENSION_NAME)) {
    extensions.add(VK_KHR_GET_SURFACE_CAPABILITIES_2_EXTENSION_NAME, info);
    extensions.add(VK_EXT_SURFACE_MAINTENANCE_1_EXTENSION_NAME, info);
  }
  next->hasWayland = extensions.has("VK_KHR_wayland_surface");
  next->hasX11 = extensions.has("VK_KHR_xcb_surface") || extensions.has("VK_KHR_xlib_surface");
  if (next->hasX11) extensions.add("VK_KHR_xcb_surface", info);
  const VkResult result = next->find<PFN_vkCreateInstance>("vkCreateInstance")(&info, allocator, handle);
  if (result != VK_SUCCESS) return result;

  next->handle = *handle;
#define VKP_LOAD(name) next->vk.name = next->find<PFN_vk##name>("vk" #name);
  VKP_INSTANCE_FUNCTIONS(VKP_LOAD)
#undef VKP_LOAD
  next->vk.GetPhysicalDeviceFeatures2 =
      next->find<PFN_vkGetPhysicalDeviceFeatures2>("vkGetPhysicalDeviceFeatures2KHR");
  next->vk.GetPhysicalDeviceProperties2 =
      next->find<PFN_vkGetPhysicalDeviceProperties2>("vkGetPhysicalDeviceProperties2KHR");
  for (const char* name : {"vkCreateWaylandSurfaceKHR", "vkCreateXcbSurfaceKHR", "vkCreateXlibSurfaceKHR",
                           "vkCreateHeadlessSurfaceEXT", "vkCreateDisplayPlaneSurfaceKHR"})
    next->surfaceMakers[name] = next->getProcAddr(*handle, name);
  Instances::get().set(keyOf(*handle), next);
  return result;
}

void VKAPI_CALL DestroyInstance(VkInstance handle, const VkAllocationCallbacks* allocator) {
  if (handle == VK_NULL_HANDLE) return;
  attemptUndisturbed([&] { abandonSurfacesOf(handle); });
  Instances::get().set(keyOf(handle), nullptr)->vk.DestroyInstance(handle, allocator);
}

VkResult VKAPI_CALL CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* given,
                                 const VkAllocationCallbacks* allocator, VkDevice* handle) {
  const auto instance = Instances::get().find(keyOf(physical));
  const auto next = std::make_shared<NextDevice>();
  next->instance = instance->handle;
  next->getProcAddr = takeNext(*given);

  VkDeviceCreateInfo info = *given;
  Extensions extensions(info);
  Features usable = 0;
  attempt([&] {
    if (extensions.has(VK_KHR_SWAPCHAIN_EXTENSION_NAME) && Reporter::hasListener())
      usable = safeFeatures(*instance, physical, info, *next);
  });
  next->canWait = (usable & kPresentWait) != 0;
  const bool usesIds =
      extensions.has(VK_KHR_PRESENT_ID_EXTENSION_NAME) && extensions.has(VK_KHR_PRESENT_WAIT_EXTENSION_NAME);
  next->addsIds = next->canWait && !usesIds && !extensions.has("VK_KHR_present_id2");
  for (const char* name : extensionsFor(usable)) extensions.add(name, info);
  FeatureChain chain(info, usable & ~FeatureChain::readFrom(info.pNext).first, VK_TRUE);
  const VkResult result = instance->vk.CreateDevice(physical, &info, allocator, handle);
  if (result != VK_SUCCESS) return result;

  next->handle = *handle;
#define VKP_LOAD(name) next->vk.name = reinterpret_cast<PFN_vk##name>(next->getProcAddr(*handle, "vk" #name));
  VKP_DEVICE_FUNCTIONS(VKP_LOAD)
  VKP_LOAD(WaitForPresentKHR)
#undef VKP_LOAD
  next->canWait = next->canWait && next->vk.WaitForPresentKHR != nullptr;
  if ((usable & kPresentFence) != 0) next->fences = std::make_shared<FencePool>(next->vk, *handle);
  Devices::get().set(keyOf(*handle), next);
  return result;
}

void VKAPI_CALL DestroyDevice(VkDevice handle, const VkAllocationCallbacks* allocator) {
  if (handle == VK_NULL_HANDLE) return;
  const auto next = Devices::get().set(keyOf(handle), nullptr);
  attempt([&] {
    abandonSwapchainsOf(handle);
    if (next->fences) next->fences->close();
  });
  next->vk.DestroyDevice(handle, allocator);
}

// Only what the driver has is wrapped.
PFN_vkVoidFunction orOurs(PFN_vkVoidFunction next, std::string_view name) {
  const PFN_vkVoidFunction ours = next == nullptr ? nullptr : presentHook(name);
  return ours != nullptr ? ours : next;
}

PFN_vkVoidFunction VKAPI_CALL GetDeviceProcAddr(VkDevice handle, const char* text) {
  const std::string_view name = text;
  VKP_HOOK(GetDeviceProcAddr);
  VKP_HOOK(DestroyDevice);
  return orOurs(Devices::get().find(keyOf(handle))->getProcAddr(handle, text), name);
}

PFN_vkVoidFunction VKAPI_CALL GetInstanceProcAddr(VkInstance handle, const char* text) {
  const std::string_view name = text;
  VKP_HOOK(GetInstanceProcAddr);
  VKP_HOOK(GetDeviceProcAddr);
  VKP_HOOK(CreateInstance);
  VKP_HOOK(DestroyInstance);
  VKP_HOOK(CreateDevice);
  VKP_HOOK(DestroyDevice);
  const auto next = handle == VK_NULL_HANDLE ? nullptr : Instances::get().find(keyOf(handle));
  return next ? orOurs(next->getProcAddr(handle, text), name) : nullptr;
}

}  // namespace
}  // namespace vkp::layer

extern "C" __attribute__((visibility("default"))) VkResult VKAPI_CALL
vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface* interface) {
  return vkp::layer::negotiate(*interface, vkp::layer::GetInstanceProcAddr, vkp::layer::GetDeviceProcAddr);
}
