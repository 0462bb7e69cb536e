#pragma once

#include <memory>
#include <vector>

#include "vulkan/memory.h"

namespace vkp {

// Converts 4:2:0 pictures on the device, with shaders/yuv.comp. Making one blocks while the driver
// compiles. It is immutable afterwards.
class YuvShader {
 public:
  static constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_UNORM;

  // What one conversion at a time reads and writes.
  class Binding {
   public:
    explicit Binding(std::shared_ptr<const YuvShader> shader);

    // Packs the picture into `planes`, which has bytesFor() it, and records its conversion into `image`,
    // which is in the GENERAL layout.
    void record(VkCommandBuffer commands, const Picture& picture, const Chroma& chroma,
                const HostBuffer& planes, VkImageView image) const;

   private:
    std::shared_ptr<const YuvShader> shader_;
    Owned<VkDescriptorPool> pool_;
    VkDescriptorSet set_ = VK_NULL_HANDLE;
  };

  YuvShader(std::shared_ptr<Device> device, const std::vector<uint32_t>& code);
  static size_t bytesFor(const Picture& picture);

 private:
  std::shared_ptr<Device> device_;
  Owned<VkDescriptorSetLayout> setLayout_;
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> pipeline_;
};

}  // namespace vkp
