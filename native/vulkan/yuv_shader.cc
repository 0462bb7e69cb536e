#include "vulkan/yuv_shader.h"

#include "vulkan/shader.h"

namespace vkp {
namespace {

constexpr VkExtent2D kGroup{16, 8};
constexpr VkDescriptorType kBuffer = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
constexpr VkDescriptorType kImage = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE;

struct YuvConstants {
  int32_t fromU[3];
  int32_t black;
  int32_t fromV[3];
  int32_t luma;
  uint32_t uOffset;
  uint32_t vOffset;
  uint32_t chromaStride;
  uint32_t chromaStep;
};

size_t half(size_t length) { return (length + 1) / 2; }

bool canCompute(const Device& device) {
  uint32_t count = device.options.queueFamily + 1;
  std::vector<VkQueueFamilyProperties> families(count);
  device.instance->vk.GetPhysicalDeviceQueueFamilyProperties(device.physical, &count, families.data());
  return (families.back().queueFlags & VK_QUEUE_COMPUTE_BIT) != 0;
}

YuvConstants pack(const Picture& picture, const Chroma& chroma, uint8_t* to) {
  uint32_t used = 0;
  const auto add = [&](Plane plane, size_t rowBytes, size_t rows) {
    const uint32_t offset = used;
    for (size_t y = 0; y < rows; y++, used += rowBytes) std::memcpy(to + used, plane.row(y), rowBytes);
    return offset;
  };
  YuvConstants constants{.black = chroma.matrix.black, .luma = chroma.matrix.luma};
  for (int part = 0; part < 3; part++) {
    constants.fromU[part] = chroma.matrix.chroma[part][0];
    constants.fromV[part] = chroma.matrix.chroma[part][1];
  }
  constants.chromaStep = chroma.step;
  constants.chromaStride = half(picture.width) * chroma.step;
  add(picture.pixels, picture.width, picture.height);
  constants.uOffset = add(chroma.u, constants.chromaStride, half(picture.height));
  constants.vOffset =
      chroma.step == 2 ? constants.uOffset + 1 : add(chroma.v, constants.chromaStride, half(picture.height));
  return constants;
}

}  // namespace

YuvShader::YuvShader(std::shared_ptr<Device> owner, const std::vector<uint32_t>& code)
    : device_(std::move(owner)) {
  Device& device = *device_;
  if (!canCompute(device))
    throw Error("ERR_VK_UNSUPPORTED", "The device's queue cannot run compute shaders.");
  constexpr VkShaderStageFlagBits kStage = VK_SHADER_STAGE_COMPUTE_BIT;
  const VkDescriptorSetLayoutBinding bindings[] = {{0, kBuffer, 1, kStage}, {1, kImage, 1, kStage}};
  setLayout_ = VKP_MAKE(device, DescriptorSetLayout,
                        {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                         .bindingCount = 2,
                         .pBindings = bindings});
  const VkPushConstantRange constants{.stageFlags = kStage, .size = sizeof(YuvConstants)};
  layout_ = VKP_MAKE(device, PipelineLayout,
                     {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                      .setLayoutCount = 1,
                      .pSetLayouts = setLayout_.address(),
                      .pushConstantRangeCount = 1,
                      .pPushConstantRanges = &constants});
  const auto module = makeModule(device, code);
  const VkComputePipelineCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                .stage = kStage,
                .module = module.get(),
                .pName = "main"},
      .layout = layout_.get()};
  VkPipeline pipeline = VK_NULL_HANDLE;
  device.check(device.vk.CreateComputePipelines(device.handle, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline),
               "vkCreateComputePipelines");
  pipeline_ = {device.handle, pipeline, device.vk.DestroyPipeline};
}

// The shader reads whole words.
size_t YuvShader::bytesFor(const Picture& picture) {
  return (picture.width * picture.height + 2 * half(picture.width) * half(picture.height) + 3) / 4 * 4;
}

YuvShader::Binding::Binding(std::shared_ptr<const YuvShader> shader) : shader_(std::move(shader)) {
  Device& device = *shader_->device_;
  const VkDescriptorPoolSize sizes[] = {{kBuffer, 1}, {kImage, 1}};
  pool_ = VKP_MAKE(device, DescriptorPool,
                   {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                    .maxSets = 1,
                    .poolSizeCount = 2,
                    .pPoolSizes = sizes});
  const VkDescriptorSetAllocateInfo info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                         .descriptorPool = pool_.get(),
                                         .descriptorSetCount = 1,
                                         .pSetLayouts = shader_->setLayout_.address()};
  device.check(device.vk.AllocateDescriptorSets(device.handle, &info, &set_), "vkAllocateDescriptorSets");
}

void YuvShader::Binding::record(VkCommandBuffer commands, const Picture& picture, const Chroma& chroma,
                                const HostBuffer& planes, VkImageView image) const {
  const Device& device = *shader_->device_;
  const VkDescriptorBufferInfo from{planes.handle(), 0, VK_WHOLE_SIZE};
  const VkDescriptorImageInfo to{.imageView = image, .imageLayout = VK_IMAGE_LAYOUT_GENERAL};
  constexpr VkStructureType kWrite = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
  const VkWriteDescriptorSet writes[] = {{.sType = kWrite,
                                          .dstSet = set_,
                                          .dstBinding = 0,
                                          .descriptorCount = 1,
                                          .descriptorType = kBuffer,
                                          .pBufferInfo = &from},
                                         {.sType = kWrite,
                                          .dstSet = set_,
                                          .dstBinding = 1,
                                          .descriptorCount = 1,
                                          .descriptorType = kImage,
                                          .pImageInfo = &to}};
  device.vk.UpdateDescriptorSets(device.handle, 2, writes, 0, nullptr);

  const YuvConstants constants = pack(picture, chroma, planes.data());
  VkPipelineLayout layout = shader_->layout_.get();
  device.vk.CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, shader_->pipeline_.get());
  device.vk.CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set_, 0, nullptr);
  device.vk.CmdPushConstants(commands, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof constants, &constants);
  device.vk.CmdDispatch(commands, (picture.width + kGroup.width - 1) / kGroup.width,
                        (picture.height + kGroup.height - 1) / kGroup.height, 1);
}

}  // namespace vkp
