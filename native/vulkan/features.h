#pragma once

#include <cstdint>
#include <utility>

#include "core/numbers.generated.h"
#include "vulkan/api.h"

namespace vkp {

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

  void enableTargetTimes() { presentTiming_.presentAtAbsoluteTime = VK_TRUE; }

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
#define VKP_VISIT(feature, Struct, type, member) visitor(feature, member##_, member##_.member);
    VKP_FEATURE_STRUCTS(VKP_VISIT)
#undef VKP_VISIT
  }

#define VKP_MEMBER(feature, Struct, type, member) Struct member##_{type};
  VKP_FEATURE_STRUCTS(VKP_MEMBER)
#undef VKP_MEMBER
};

}  // namespace vkp
