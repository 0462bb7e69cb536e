#pragma once

#include <span>

#include "vulkan/shader.h"

namespace vkp {

// The images that one of the library's own shaders reads, for one draw at a time.
class Descriptor {
 public:
  // It serves any shader of that one's device.
  explicit Descriptor(const Shader& shader);

  // The last view also fills the bindings that are left over.
  void bind(VkCommandBuffer commands, const Shader& shader, std::span<const VkImageView> views,
            VkImageLayout layout) const;

 private:
  Owned<VkDescriptorPool> pool_;
  VkDescriptorSet set_ = VK_NULL_HANDLE;
};

}  // namespace vkp
