#include "vulkan/descriptor.h"

namespace vkp {

Descriptor::Descriptor(std::shared_ptr<Shader> reader) : shader(std::move(reader)) {
  Device& device = shader->device();
  const VkDescriptorPoolSize size{shader->reads, 1};
  pool_ = VKP_MAKE(device, DescriptorPool,
                   {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                    .maxSets = 1,
                    .poolSizeCount = 1,
                    .pPoolSizes = &size});
  const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                         .descriptorPool = pool_.get(),
                                         .descriptorSetCount = 1,
                                         .pSetLayouts = shader->setLayout()};
  device.check(device.vk.AllocateDescriptorSets(device.handle, &info, &set_), "vkAllocateDescriptorSets");
}

void Descriptor::bind(VkCommandBuffer commands, VkBuffer buffer, VkImageView image) const {
  const Device& device = shader->device();
  const VkDescriptorBufferInfo whole{buffer, 0, VK_WHOLE_SIZE};
  const VkDescriptorImageInfo view{.imageView = image,
                                   .imageLayout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
  const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                   .dstSet = set_,
                                   .descriptorCount = 1,
                                   .descriptorType = shader->reads,
                                   .pImageInfo = &view,
                                   .pBufferInfo = &whole};
  device.vk.UpdateDescriptorSets(device.handle, 1, &write, 0, nullptr);
  device.vk.CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, shader->layout(), 0, 1, &set_, 0,
                                  nullptr);
}

}  // namespace vkp
