// The part of Canvas that runs fragment shaders: the caller's, and the library's own.
#include <algorithm>

#include "vulkan/canvas.h"

namespace vkp {

void Canvas::draw(std::shared_ptr<Shader> shader, std::span<const uint8_t> pushConstants) {
  const Pass pass = passFor(*shaders_.emplace_back(std::move(shader)), format(), pushConstants);
  blackenIfUntouched();
  use(kAttachment);
  run(pass, {.extent = extent()});
}

std::array<uint8_t*, Shader::kPlanes> Canvas::upload(std::span<const Plane> planes, const PictureDraw& draw) {
  const Pass pass = passFor(*shaders_.emplace_back(draw.shader), format(), draw.constants);
  Staging& staging = nextStaging();
  std::array<size_t, Shader::kPlanes + 1> offsets{};
  for (size_t index = 0; index < planes.size(); index++) {
    const ScratchImage::Kind kind{planes[index].extent, planes[index].texel->format};
    auto& texture = staging.textures.at(index);
    if (!texture || texture->kind != kind) {
      texture.reset();
      texture = std::make_unique<ScratchImage>(*device_, kind);
    }
    // A copy must start at a multiple of its texel.
    offsets.at(index + 1) = (offsets.at(index) + bytesIn(kind.extent, kind.format) + 63) / 64 * 64;
  }
  reserve(staging, offsets.at(planes.size()));
  if (!staging.descriptor) staging.descriptor = std::make_unique<Descriptor>(*draw.shader);

  uploadsUsed_++;
  std::array<uint8_t*, Shader::kPlanes> places{};
  std::array<VkImageView, Shader::kPlanes> views{};
  for (size_t index = 0; index < planes.size(); index++) {
    const ScratchImage& texture = *staging.textures.at(index);
    barrier(texture.handle(), kUntouched, kCopyTo);
    copyToImage(staging, offsets.at(index), texture.handle(), {.extent = texture.kind.extent});
    barrier(texture.handle(), kCopyTo, kShaderInput);
    places.at(index) = staging.buffer->data() + offsets.at(index);
    views.at(index) = texture.view();
  }
  runPicture(pass, draw, staging, std::span(views).first(planes.size()), kShaderInput.layout);
  return places;
}

void Canvas::drawImage(std::shared_ptr<GpuImage> image, std::span<const std::shared_ptr<Producer>> producers,
                       const PictureDraw& draw, VkOffset2D corner) {
  const Pass pass =
      draw.shader ? passFor(*shaders_.emplace_back(draw.shader), format(), draw.constants) : Pass{};
  Staging& staging = nextStaging();
  if (draw.shader && !staging.descriptor) staging.descriptor = std::make_unique<Descriptor>(*draw.shader);
  std::vector<VkImageView> views;
  for (const GpuImage::Part& part : image->parts()) views.push_back(part.view.get());
  const GpuImage& source = *images_.emplace_back(std::move(image));
  producers_.insert(producers_.end(), producers.begin(), producers.end());

  uploadsUsed_++;
  source.acquire(commands_);
  if (draw.shader) {
    runPicture(pass, draw, staging, views, VK_IMAGE_LAYOUT_GENERAL);
  } else {
    const auto [offset, size] = draw.area;
    const VkImageCopy region{kOnlyLayer,
                             {corner.x, corner.y, 0},
                             kOnlyLayer,
                             {offset.x, offset.y, 0},
                             {size.width, size.height, 1}};
    blackenAround(draw.area);
    use(kCopyTo);
    vk_.CmdCopyImage(commands_, source.parts().front().image.get(), VK_IMAGE_LAYOUT_GENERAL, drawn_.image,
                     kCopyTo.layout, 1, &region);
  }
  source.release(commands_);
}

void Canvas::runPicture(const Pass& pass, const PictureDraw& draw, const Staging& staging,
                        std::span<const VkImageView> views, VkImageLayout layout) {
  draw.replaces ? blackenAround(draw.area) : blackenIfUntouched();
  use(kAttachment);
  staging.descriptor->bind(commands_, *draw.shader, views, layout);
  run(pass, draw.area, draw.replaces);
}

void Canvas::prepareStandIn() {
  const StandInOptions& options = swapchain_->plan.standIn;
  const ScratchImage::Kind kind{extent(), options.format,
                                VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};
  if (!options.shader) {
    standIn_.reset();
  } else if (!standIn_ || standIn_->image.kind != kind) {
    standIn_.reset();
    standIn_ = std::make_unique<StandIn>(*device_, kind, *options.shader);
  }
  drawn_ = standIn_ ? Drawn{standIn_->image.handle(), standIn_->image.view(), standIn_->renderPass.get(),
                            standIn_->framebuffer.get()}
                    : swapchainImage();
}

Canvas::StandIn::StandIn(Device& device, const ScratchImage::Kind& kind, const Shader& shader)
    : image(device, kind),
      renderPass(makeRenderPass(device, kind.format)),
      framebuffer(makeFramebuffer(device, renderPass.get(), image.view(), kind.extent)),
      descriptor(shader) {}

void Canvas::finishStandIn() {
  const StandInOptions& options = swapchain_->plan.standIn;
  const Pass pass = passFor(*options.shader, swapchain_->plan.format, bytesOf(options.constants));
  use(kShaderInput);
  drawn_ = swapchainImage();
  use_ = &kUntouched;
  use(kAttachment);
  standIn_->descriptor.bind(commands_, *options.shader, std::array{standIn_->image.view()},
                            kShaderInput.layout);
  run(pass, {.extent = swapchain_->plan.extent});
}

// The whole range is pushed, so that a shader never reads constants that nobody set.
Canvas::Pass Canvas::passFor(Shader& shader, VkFormat format, std::span<const uint8_t> constants) const {
  Pass pass{shader.pipeline(format), shader.layout(), std::vector<uint8_t>(device_->pushConstantBytes)};
  std::copy_n(constants.begin(), std::min(constants.size(), pass.constants.size()), pass.constants.begin());
  return pass;
}

void Canvas::run(const Pass& pass, VkRect2D area, bool clears) {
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
  const VkClearAttachment zeroes{.aspectMask = VK_IMAGE_ASPECT_COLOR_BIT};
  const VkClearRect rect{area, 0, 1};
  if (clears) vk_.CmdClearAttachments(commands_, 1, &zeroes, 1, &rect);
  vk_.CmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, pass.pipeline);
  vk_.CmdSetViewport(commands_, 0, 1, &viewport);
  vk_.CmdSetScissor(commands_, 0, 1, &area);
  vk_.CmdPushConstants(commands_, pass.layout, VK_SHADER_STAGE_FRAGMENT_BIT, 0, countOf(pass.constants),
                       pass.constants.data());
  vk_.CmdDraw(commands_, 3, 1, 0, 0);
  vk_.CmdEndRenderPass(commands_);
}

}  // namespace vkp
