#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "vulkan/device.h"

namespace vkp {

Owned<VkShaderModule> makeModule(Device& device, const std::vector<uint32_t>& words);
// A pass with one colour attachment that keeps what was drawn before it.
Owned<VkRenderPass> makeRenderPass(Device& device, VkFormat format);

Owned<VkFramebuffer> makeFramebuffer(Device& device, VkRenderPass pass, VkImageView view, VkExtent2D extent);

// A fragment shader over a frame. Any thread.
class Shader {
 public:
  // Every shader has the same layout, with these bindings for sampled images. Only our own use them.
  static constexpr uint32_t kPlanes = 3;

  struct Code {
    std::vector<uint32_t> vertex;
    std::vector<uint32_t> fragment;
    std::string entryPoint;
    bool blends = false;  // its premultiplied colour goes over what is there
  };

  Shader(std::shared_ptr<Device> device, const Code& code);

  Device& device() const { return *device_; }
  VkPipelineLayout layout() const { return layout_.get(); }
  const VkDescriptorSetLayout* setLayout() const { return setLayout_.address(); }
  // The first call for a format blocks while the driver compiles.
  VkPipeline pipeline(VkFormat format);

 private:
  Owned<VkPipeline> makePipeline(VkFormat format);

  std::shared_ptr<Device> device_;
  const std::string entryPoint_;
  const bool blends_;
  Owned<VkShaderModule> vertex_;
  Owned<VkShaderModule> fragment_;
  Owned<VkDescriptorSetLayout> setLayout_;
  Owned<VkPipelineLayout> layout_;
  std::mutex mutex_;
  std::map<VkFormat, Owned<VkPipeline>> pipelines_;
};

}  // namespace vkp
