#pragma once

#include "vulkan/shader.h"

namespace vkp {

// What one of the library's own shaders reads, for one frame at a time.
class Descriptor {
 public:
  explicit Descriptor(std::shared_ptr<Shader> shader);

  // Whichever the shader reads. An image is in the SHADER_READ_ONLY_OPTIMAL layout.
  void bind(VkCommandBuffer commands, VkBuffer buffer, VkImageView image) const;

  const std::shared_ptr<Shader> shader;

 private:
  Owned<VkDescriptorPool> pool_;
  VkDescriptorSet set_ = VK_NULL_HANDLE;
};

}  // namespace vkp
