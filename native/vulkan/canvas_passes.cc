// The part of Canvas that runs fragment shaders: the caller's, and the library's own.
#include <algorithm>

#include "vulkan/canvas.h"

namespace vkp {
namespace {

template <class Constants>
std::span<const uint8_t> bytesOf(const Constants& constants) {
  return {reinterpret_cast<const uint8_t*>(&constants), sizeof constants};
}

}  // namespace

void Canvas::draw(std::shared_ptr<Shader> shader, std::span<const uint8_t> pushConstants) {
  const Pass pass = passFor(*shaders_.emplace_back(std::move(shader)), format(), pushConstants);
  blackenIfUntouched();
  use(kAttachment);
  run(pass, {.extent = extent()});
}

void Canvas::convert(const Placement& placement, const Source& source, const Conversion& conversion,
                     std::shared_ptr<Shader> shader) {
  const struct {
    Conversion conversion;
    uint32_t encoding, width, height, smooth;
  } constants{conversion, static_cast<uint32_t>(source.encoding), placement.source.width,
              placement.source.height, placement.filter == VK_FILTER_LINEAR ? 1U : 0U};
  size_t bytes = 0;
  for (size_t plane = 0; plane < source.planeCount(); plane++)
    bytes += source.shapeOf(plane).rowBytes * source.shapeOf(plane).rows;
  Staging& staging = nextStaging();
  // The shader reads whole words.
  reserve(staging, (bytes + 3) / 4 * 4);
  if (!staging.planes || staging.planes->shader != shader)
    staging.planes = std::make_unique<Descriptor>(std::move(shader));
  const Pass pass = passFor(*staging.planes->shader, format(), bytesOf(constants));
  uint8_t* to = staging.buffer->data();
  for (size_t plane = 0; plane < source.planeCount(); plane++) to = source.pack(plane, to);

  uploadsUsed_++;
  blackenIfUntouched();
  use(kAttachment);
  staging.planes->bind(commands_, staging.buffer->handle(), VK_NULL_HANDLE);
  run(pass, placement.destination);
}

void Canvas::prepareStandIn() {
  const StandInOptions& options = swapchain_->plan.standIn;
  const ScratchImage::Kind kind{
      extent(), options.format,
      VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT};
  if (!options.shader) {
    standIn_.reset();
  } else if (!standIn_ || standIn_->image.kind != kind) {
    standIn_.reset();
    standIn_ = std::make_unique<StandIn>(*device_, kind, options.shader);
  }
  drawn_ = standIn_ ? Drawn{standIn_->image.handle(), standIn_->image.view(), standIn_->renderPass.get(),
                            standIn_->framebuffer.get()}
                    : swapchainImage();
}

Canvas::StandIn::StandIn(Device& device, const ScratchImage::Kind& kind, std::shared_ptr<Shader> shader)
    : image(device, kind),
      renderPass(makeRenderPass(device, kind.format)),
      framebuffer(makeFramebuffer(device, renderPass.get(), image.view(), kind.extent)),
      descriptor(std::move(shader)) {}

void Canvas::finishStandIn() {
  const StandInOptions& options = swapchain_->plan.standIn;
  const Pass pass = passFor(*options.shader, swapchain_->plan.format, bytesOf(options.constants));
  use(kShaderInput);
  drawn_ = swapchainImage();
  use_ = &kUntouched;
  use(kAttachment);
  standIn_->descriptor.bind(commands_, VK_NULL_HANDLE, standIn_->image.view());
  run(pass, {.extent = extent()});
}

// The whole range is pushed, so that a shader never reads constants that nobody set.
Canvas::Pass Canvas::passFor(Shader& shader, VkFormat format, std::span<const uint8_t> constants) const {
  Pass pass{shader.pipeline(format), shader.layout(), std::vector<uint8_t>(device_->pushConstantBytes)};
  std::copy_n(constants.begin(), std::min(constants.size(), pass.constants.size()), pass.constants.begin());
  return pass;
}

void Canvas::run(const Pass& pass, VkRect2D area) {
  const VkViewport viewport{.x = static_cast<float>(area.offset.x),
                            .y = static_cast<float>(area.offset.y),
                            .width = static_cast<float>(area.extent.width),
                            .height = static_cast<float>(area.extent.height),
                            .maxDepth = 1};
  const VkRenderPassBeginInfo info{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   .renderPass = drawn_.renderPass,
                                   .framebuffer = drawn_.framebuffer,
                                   .renderArea = area};
  vk_.CmdBeginRenderPass(commands_, &info, VK_SUBPASS_CONTENTS_INLINE);
  vk_.CmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, pass.pipeline);
  vk_.CmdSetViewport(commands_, 0, 1, &viewport);
  vk_.CmdSetScissor(commands_, 0, 1, &area);
  vk_.CmdPushConstants(commands_, pass.layout, VK_SHADER_STAGE_FRAGMENT_BIT, 0, countOf(pass.constants),
                       pass.constants.data());
  vk_.CmdDraw(commands_, 3, 1, 0, 0);
  vk_.CmdEndRenderPass(commands_);
}

}  // namespace vkp
