// What any Vulkan layer needs to join the loader's chain. The layer behind `watch` and the addon's tap share
// it.
#pragma once

#include <vulkan/vk_layer.h>

#include <map>
#include <memory>
#include <mutex>
#include <string_view>
#include <utility>

#include "vulkan/api.h"

namespace vkp::layer {

// Any thread.
template <class Key, class Value>
class Registry {
 public:
  // Never destroyed: the program's threads may outlive the start of its exit.
  static Registry& get() {
    static auto* const registry = new Registry;
    return *registry;
  }

  std::shared_ptr<Value> find(Key key) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(key);
    return found == entries_.end() ? nullptr : found->second;
  }

  // Null removes it. Returns what was there.
  std::shared_ptr<Value> set(Key key, std::shared_ptr<Value> value) {
    const std::lock_guard lock(mutex_);
    entries_[key].swap(value);
    if (!entries_[key]) entries_.erase(key);
    return value;
  }

  std::vector<std::shared_ptr<Value>> all() {
    const std::lock_guard lock(mutex_);
    std::vector<std::shared_ptr<Value>> values;
    values.reserve(entries_.size());
    for (const auto& each : entries_) values.push_back(each.second);
    return values;
  }

 private:
  std::mutex mutex_;
  std::map<Key, std::shared_ptr<Value>> entries_;
};

// Handles that share a dispatch table start with the same pointer.
inline void* keyOf(void* handle) { return *static_cast<void**>(handle); }

template <class Link>
Link* findLink(const void* chain, VkStructureType type, VkLayerFunction function = VK_LAYER_LINK_INFO) {
  Link* link = findIn<Link>(chain, type);
  while (link != nullptr && link->function != function) link = findIn<Link>(link->pNext, type);
  return link;
}

// Each gives the next layer's way to its functions, and moves the chain on for that layer.
inline PFN_vkGetInstanceProcAddr takeNext(const VkInstanceCreateInfo& info) {
  auto* link = findLink<VkLayerInstanceCreateInfo>(info.pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
  return std::exchange(link->u.pLayerInfo, link->u.pLayerInfo->pNext)->pfnNextGetInstanceProcAddr;
}

inline PFN_vkGetDeviceProcAddr takeNext(const VkDeviceCreateInfo& info) {
  auto* link = findLink<VkLayerDeviceCreateInfo>(info.pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
  return std::exchange(link->u.pLayerInfo, link->u.pLayerInfo->pNext)->pfnNextGetDeviceProcAddr;
}

inline VkResult negotiate(VkNegotiateLayerInterface& offer, PFN_vkGetInstanceProcAddr instance,
                          PFN_vkGetDeviceProcAddr device) {
  offer.loaderLayerInterfaceVersion = 2;
  offer.pfnGetInstanceProcAddr = instance;
  offer.pfnGetDeviceProcAddr = device;
  offer.pfnGetPhysicalDeviceProcAddr = nullptr;
  return VK_SUCCESS;
}

#define VKP_HOOK(function) \
  if (name == "vk" #function) return reinterpret_cast<PFN_vkVoidFunction>(function)

}  // namespace vkp::layer
