// The Vulkan layer behind `vkpresent watch`. It must never change what its program sees, so whatever of
// ours fails only leaves frames unmeasured.
#pragma once

#include <string>

#include "layer/dispatch.h"
#include "layer/fence_pool.h"
#include "vulkan/features.h"

namespace vkp::layer {

struct NextInstance {
  template <class Function>
  Function find(const char* name) const {
    return reinterpret_cast<Function>(getProcAddr(handle, name));
  }

  VkInstance handle = VK_NULL_HANDLE;
  PFN_vkGetInstanceProcAddr getProcAddr = nullptr;
  InstanceFunctions vk;
  // Which windows it can present to.
  bool hasWayland = false;
  bool hasX11 = false;
  // The loader's, for a device that only the layers below ours see.
  PFN_vkLayerCreateDevice createOwnDevice = nullptr;
  PFN_vkLayerDestroyDevice destroyOwnDevice = nullptr;
  PFN_vkGetInstanceProcAddr ourProcAddr = nullptr;
  // Once the chain is built, the loader no longer answers with the next layer's.
  std::map<std::string, PFN_vkVoidFunction, std::less<>> surfaceMakers;
};

struct NextDevice {
  VkInstance instance = VK_NULL_HANDLE;
  VkDevice handle = VK_NULL_HANDLE;
  PFN_vkGetDeviceProcAddr getProcAddr = nullptr;
  DeviceFunctions vk;
  VkPhysicalDeviceProperties properties{};
  std::string driver;
  bool canWait = false;
  // Only for a program that could not tell: one with no wait, and no ids of the second version.
  bool addsIds = false;
  std::shared_ptr<FencePool> fences;  // null where the driver has no present fences
};

using Instances = Registry<void*, NextInstance>;
using Devices = Registry<void*, NextDevice>;

constexpr Features kIdAndWait = kPresentId | kPresentWait;
std::vector<const char*> extensionsFor(Features features);
// What the layer may use on the device that the program asks for, which it also describes. Blocks on the
// driver.
Features safeFeatures(const NextInstance& instance, VkPhysicalDevice physical, const VkDeviceCreateInfo& info,
                      NextDevice& device);

// For what a program leaves behind when it destroys its parent. Our threads use none of it afterwards.
// No instance means all.
void abandonSurfacesOf(VkInstance instance);
void abandonSwapchainsOf(VkDevice device);
// Ours of that name among the calls on surfaces, swapchains and presents, or null.
PFN_vkVoidFunction presentHook(std::string_view name);

}  // namespace vkp::layer
