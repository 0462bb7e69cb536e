#pragma once

#include <memory>
#include <string>
#include <vector>

#include "vulkan/device.h"

namespace vkp {

Owned<VkShaderModule> makeModule(Device& device, const std::vector<uint32_t>& words);
// A pass with one colour attachment that keeps what was drawn before it.
Owned<VkRenderPass> makeRenderPass(Device& device, VkFormat format);

// A fragment shader over the whole frame, with a pipeline for each format that a frame can have.
// Making one blocks while the driver compiles. It is immutable afterwards.
class Shader {
 public:
  struct Code {
    std::vector<uint32_t> vertex;
    std::vector<uint32_t> fragment;
    std::string entryPoint;
  };

  Shader(std::shared_ptr<Device> device, const Code& code);

  VkPipelineLayout layout() const { return layout_.get(); }
  VkPipeline pipeline(VkFormat format) const {
    return (format == VK_FORMAT_B8G8R8A8_UNORM ? bgra_ : rgba_).get();
  }

 private:
  Owned<VkPipeline> makePipeline(const VkPipelineShaderStageCreateInfo* stages, VkFormat format);

  std::shared_ptr<Device> device_;
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> bgra_;
  Owned<VkPipeline> rgba_;
};

}  // namespace vkp
