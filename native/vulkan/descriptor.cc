#include "vulkan/descriptor.h"

namespace vkp {

Descriptor::Descriptor(const Shader& shader) {
  Device& device = shader.device();
  const VkDescriptorPoolSize size{VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, Shader::kPlanes};
  pool_ = VKP_MAKE(device, DescriptorPool,
                   {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                    .maxSets = 1,
                    .poolSizeCount = 1,
                    .pPoolSizes = &size});
  const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                         .descriptorPool = pool_.get(),
                                         .descriptorSetCount = 1,
                                         .pSetLayouts = shader.setLayout()};
  device.check(device.vk.AllocateDescriptorSets(device.handle, &info, &set_), "vkAllocateDescriptorSets");
}

void Descriptor::bind(VkCommandBuffer commands, const Shader& shader, std::span<const VkImageView> views,
                      VkImageLayout layout) const {
  const Device& device = shader.device();
  for (uint32_t plane = 0; plane < Shader::kPlanes; plane++) {
    const VkDescriptorImageInfo view{.imageView = plane < views.size() ? views[plane] : views.back(),
                                     .imageLayout = layout};
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = set_,
                                     .dstBinding = plane,
                                     .descriptorCount = 1,
                                     .descriptorType = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
                                     .pImageInfo = &view};
    device.vk.UpdateDescriptorSets(device.handle, 1, &write, 0, nullptr);
  }
  device.vk.CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, shader.layout(), 0, 1, &set_, 0,
                                  nullptr);
}

}  // namespace vkp
