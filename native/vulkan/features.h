#pragma once

#include <cstdint>
#include <utility>

#include "core/numbers.generated.h"
#include "vulkan/api.h"

namespace vkp {

// One bit per optional feature.
using Features = uint32_t;
enum Feature : Features {
  kPresentId = 1 << static_cast<int>(FeatureBit::PresentId),
  kPresentId2 = 1 << static_cast<int>(FeatureBit::PresentId2),
  kPresentWait = 1 << static_cast<int>(FeatureBit::PresentWait),
  kPresentWait2 = 1 << static_cast<int>(FeatureBit::PresentWait2),
  kPresentFence = 1 << static_cast<int>(FeatureBit::PresentFence),
  kPresentBarrier = 1 << static_cast<int>(FeatureBit::PresentBarrier),
  kPresentTiming = 1 << static_cast<int>(FeatureBit::PresentTiming),
};

// The feature structs behind a set of bits, linked into `head` for a query or for vkCreateDevice.
class FeatureChain {
 public:
  template <class Head>
  FeatureChain(Head& head, Features features, VkBool32 value) {
    visit([&](Feature feature, auto& item, VkBool32& flag) {
      if ((features & feature) == 0) return;
      flag = value;
      extend(head, item);
    });
  }
  FeatureChain(const FeatureChain&) = delete;

  void enableTargetTimes() { timing_.presentAtAbsoluteTime = VK_TRUE; }

  Features read() {
    Features found = 0;
    visit([&](Feature feature, auto&, VkBool32 flag) {
      if (flag == VK_TRUE) found |= feature;
    });
    return found;
  }

  // Which features' structs somebody else's chain has, and which of those it enables.
  static std::pair<Features, Features> readFrom(const void* chain) {
    FeatureChain copy;
    Features mentioned = 0;
    copy.visit([&]<class Item>(Feature feature, Item& item, VkBool32&) {
      const auto* theirs = findIn<Item>(chain, item.sType);
      if (theirs == nullptr) return;
      item = *theirs;
      mentioned |= feature;
    });
    return {mentioned, copy.read()};
  }

 private:
  FeatureChain() = default;

  template <class Visitor>
  void visit(Visitor visitor) {
    visitor(kPresentId, id_, id_.presentId);
    visitor(kPresentId2, id2_, id2_.presentId2);
    visitor(kPresentWait, wait_, wait_.presentWait);
    visitor(kPresentWait2, wait2_, wait2_.presentWait2);
    visitor(kPresentFence, fence_, fence_.swapchainMaintenance1);
    visitor(kPresentBarrier, barrier_, barrier_.presentBarrier);
    visitor(kPresentTiming, timing_, timing_.presentTiming);
  }

  VkPhysicalDevicePresentIdFeaturesKHR id_{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR};
  VkPhysicalDevicePresentId2FeaturesKHR id2_{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR};
  VkPhysicalDevicePresentWaitFeaturesKHR wait_{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR};
  VkPhysicalDevicePresentWait2FeaturesKHR wait2_{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR};
  VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT fence_{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT};
  VkPhysicalDevicePresentBarrierFeaturesNV barrier_{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_BARRIER_FEATURES_NV};
  VkPhysicalDevicePresentTimingFeaturesEXT timing_{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_TIMING_FEATURES_EXT};
};

}  // namespace vkp
