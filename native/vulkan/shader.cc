#include "vulkan/shader.h"

namespace vkp {

Owned<VkShaderModule> makeModule(Device& device, const std::vector<uint32_t>& words) {
  return VKP_MAKE(device, ShaderModule,
                  {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                   .codeSize = words.size() * sizeof(uint32_t),
                   .pCode = words.data()});
}

Owned<VkRenderPass> makeRenderPass(Device& device, VkFormat format) {
  constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL;
  const VkAttachmentDescription attachment{.format = format,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .loadOp = VK_ATTACHMENT_LOAD_OP_LOAD,
                                           .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
                                           .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                           .stencilStoreOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                           .initialLayout = kLayout,
                                           .finalLayout = kLayout};
  const VkAttachmentReference colour{.attachment = 0, .layout = kLayout};
  const VkSubpassDescription subpass{.pipelineBindPoint = VK_PIPELINE_BIND_POINT_GRAPHICS,
                                     .colorAttachmentCount = 1,
                                     .pColorAttachments = &colour};
  return VKP_MAKE(device, RenderPass,
                  {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                   .attachmentCount = 1,
                   .pAttachments = &attachment,
                   .subpassCount = 1,
                   .pSubpasses = &subpass});
}

Owned<VkFramebuffer> makeFramebuffer(Device& device, VkRenderPass pass, VkImageView view, VkExtent2D extent) {
  return VKP_MAKE(device, Framebuffer,
                  {.sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
                   .renderPass = pass,
                   .attachmentCount = 1,
                   .pAttachments = &view,
                   .width = extent.width,
                   .height = extent.height,
                   .layers = 1});
}

Shader::Shader(std::shared_ptr<Device> device, const Code& code)
    : device_(std::move(device)),
      entryPoint_(code.entryPoint),
      blends_(code.blends),
      vertex_(makeModule(*device_, code.vertex)),
      fragment_(makeModule(*device_, code.fragment)) {
  VkDescriptorSetLayoutBinding bindings[kPlanes];
  for (uint32_t plane = 0; plane < kPlanes; plane++)
    bindings[plane] = {plane, VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, 1, VK_SHADER_STAGE_FRAGMENT_BIT};
  setLayout_ = VKP_MAKE(*device_, DescriptorSetLayout,
                        {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                         .bindingCount = kPlanes,
                         .pBindings = bindings});
  const VkPushConstantRange constants{.stageFlags = VK_SHADER_STAGE_FRAGMENT_BIT,
                                      .size = device_->pushConstantBytes};
  layout_ = VKP_MAKE(*device_, PipelineLayout,
                     {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                      .setLayoutCount = 1,
                      .pSetLayouts = setLayout(),
                      .pushConstantRangeCount = 1,
                      .pPushConstantRanges = &constants});
}

VkPipeline Shader::pipeline(VkFormat format) {
  std::unique_lock lock(mutex_);
  if (const auto found = pipelines_.find(format); found != pipelines_.end()) return found->second.get();
  // Frames of other formats are drawn meanwhile.
  lock.unlock();
  Owned<VkPipeline> made = makePipeline(format);
  lock.lock();
  return pipelines_.try_emplace(format, std::move(made)).first->second.get();
}

Owned<VkPipeline> Shader::makePipeline(VkFormat format) {
  Device& device = *device_;
  constexpr VkStructureType kStage = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO;
  const VkPipelineShaderStageCreateInfo stages[] = {
      {.sType = kStage, .stage = VK_SHADER_STAGE_VERTEX_BIT, .module = vertex_.get(), .pName = "main"},
      {.sType = kStage,
       .stage = VK_SHADER_STAGE_FRAGMENT_BIT,
       .module = fragment_.get(),
       .pName = entryPoint_.c_str()}};
  const auto pass = makeRenderPass(device, format);
  const VkPipelineVertexInputStateCreateInfo input{VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
  const VkPipelineInputAssemblyStateCreateInfo assembly{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
      .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
  const VkPipelineViewportStateCreateInfo viewport{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
  const VkPipelineRasterizationStateCreateInfo raster{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
  const VkPipelineMultisampleStateCreateInfo samples{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
      .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
  const VkPipelineColorBlendAttachmentState attachment{
      .blendEnable = blends_ ? VK_TRUE : VK_FALSE,
      .srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
      .dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
      .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
      .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
      .colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT |
                        VK_COLOR_COMPONENT_A_BIT};
  const VkPipelineColorBlendStateCreateInfo blend{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
      .attachmentCount = 1,
      .pAttachments = &attachment};
  const VkDynamicState states[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
  const VkPipelineDynamicStateCreateInfo dynamic{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
      .dynamicStateCount = 2,
      .pDynamicStates = states};
  const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                          .stageCount = 2,
                                          .pStages = stages,
                                          .pVertexInputState = &input,
                                          .pInputAssemblyState = &assembly,
                                          .pViewportState = &viewport,
                                          .pRasterizationState = &raster,
                                          .pMultisampleState = &samples,
                                          .pColorBlendState = &blend,
                                          .pDynamicState = &dynamic,
                                          .layout = layout_.get(),
                                          .renderPass = pass.get()};
  VkPipeline pipeline = VK_NULL_HANDLE;
  device.check(device.vk.CreateGraphicsPipelines(device.handle, VK_NULL_HANDLE, 1, &info, nullptr, &pipeline),
               "vkCreateGraphicsPipelines");
  return {device.handle, pipeline, device.vk.DestroyPipeline};
}

}  // namespace vkp
