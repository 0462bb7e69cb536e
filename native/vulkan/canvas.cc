#include "vulkan/canvas.h"

#include <algorithm>

namespace vkp {
namespace {

constexpr VkImageSubresourceRange kWholeImage{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
constexpr VkImageSubresourceLayers kOnlyLayer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};

VkBufferImageCopy wholeCopy(VkExtent2D extent) {
  return {.imageSubresource = kOnlyLayer, .imageExtent = {extent.width, extent.height, 1}};
}

VkOffset3D farCorner(VkRect2D rect) {
  return {rect.offset.x + static_cast<int32_t>(rect.extent.width),
          rect.offset.y + static_cast<int32_t>(rect.extent.height), 1};
}

}  // namespace

// Every frame starts with a transfer, and its submit waits for the acquire at that stage.
const Canvas::Use Canvas::kUntouched{VK_IMAGE_LAYOUT_UNDEFINED, VK_PIPELINE_STAGE_TRANSFER_BIT, 0};
const Canvas::Use Canvas::kCopyTo{VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT,
                                  VK_ACCESS_TRANSFER_WRITE_BIT};
const Canvas::Use Canvas::kCopyFrom{VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT,
                                    VK_ACCESS_TRANSFER_READ_BIT};
const Canvas::Use Canvas::kShaderOutput{VK_IMAGE_LAYOUT_GENERAL, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
                                        VK_ACCESS_SHADER_WRITE_BIT};
const Canvas::Use Canvas::kAttachment{
    VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
    VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT};
const Canvas::Use Canvas::kAnything{VK_IMAGE_LAYOUT_GENERAL, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                    VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
const Canvas::Use Canvas::kPresent{VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, 0};

Canvas::Canvas(std::shared_ptr<Device> device) : device_(std::move(device)), vk_(device_->vk) {
  pool_ = VKP_MAKE(*device_, CommandPool,
                   {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                    .flags = VK_COMMAND_POOL_CREATE_TRANSIENT_BIT,
                    .queueFamilyIndex = device_->options.queueFamily});
  const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                         .commandPool = pool_.get(),
                                         .commandBufferCount = 1};
  device_->check(vk_.AllocateCommandBuffers(device_->handle, &info, &commands_), "vkAllocateCommandBuffers");
}

void Canvas::begin(const Swapchain& swapchain, uint32_t imageIndex) {
  device_->check(vk_.ResetCommandPool(device_->handle, pool_.get(), 0), "vkResetCommandPool");
  // Staging memory is kept, for this frame to use again.
  shaders_.clear();
  use_ = &kUntouched;
  uploadsUsed_ = 0;
  capturing_ = false;
  const VkCommandBufferBeginInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                      .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
  device_->check(vk_.BeginCommandBuffer(commands_, &info), "vkBeginCommandBuffer");
  swapchain_ = &swapchain;
  image_ = &swapchain.images.at(imageIndex);
}

void Canvas::clear(const VkClearColorValue& colour) {
  use(kCopyTo);
  vk_.CmdClearColorImage(commands_, image_->handle, kCopyTo.layout, &colour, 1, &kWholeImage);
}

std::shared_ptr<HostBuffer> Canvas::upload(const Placement& placement) {
  const auto& [source, destination, filter] = placement;
  const bool scaled = source != destination.extent;
  Staging& staging = nextStaging();
  reserve(staging, bytesIn(source),
          scaled ? std::optional<ScratchImage::Kind>({source, format(), false}) : std::nullopt);
  startUpload(placement);

  VkImage first = scaled ? staging.scratch->handle() : image_->handle;
  VkBufferImageCopy region = wholeCopy(source);
  if (scaled) {
    barrier(first, kUntouched, kCopyTo);
  } else {
    region.imageOffset = {destination.offset.x, destination.offset.y, 0};
  }
  vk_.CmdCopyBufferToImage(commands_, staging.buffer->handle(), first, kCopyTo.layout, 1, &region);
  if (scaled) {
    barrier(first, kCopyTo, kCopyFrom);
    blit(first, placement);
  }
  return staging.buffer;
}

void Canvas::uploadYuv(const Placement& placement, const Picture& picture, const Chroma& chroma,
                       std::shared_ptr<const YuvShader> shader) {
  Staging& staging = nextStaging();
  reserve(staging, YuvShader::bytesFor(picture), {{placement.source, YuvShader::kFormat, true}});
  if (!staging.yuv) staging.yuv = std::make_unique<YuvShader::Binding>(std::move(shader));
  startUpload(placement);

  VkImage converted = staging.scratch->handle();
  barrier(converted, kUntouched, kShaderOutput);
  staging.yuv->record(commands_, picture, chroma, *staging.buffer, staging.scratch->view());
  barrier(converted, kShaderOutput, kCopyFrom);
  blit(converted, placement);
}

Canvas::Staging& Canvas::nextStaging() {
  if (uploadsUsed_ == uploads_.size()) uploads_.emplace_back();
  return uploads_[uploadsUsed_];
}

void Canvas::startUpload(const Placement& placement) {
  uploadsUsed_++;
  if (placement.destination.extent != extent()) blackenIfUntouched();
  use(kCopyTo);
}

void Canvas::draw(std::shared_ptr<Shader> shader, std::span<const uint8_t> pushConstants) {
  // The whole range is pushed, so that a shader never reads constants that nobody set.
  std::vector<uint8_t> constants(device_->pushConstantBytes);
  std::copy_n(pushConstants.begin(), std::min(pushConstants.size(), constants.size()), constants.begin());
  const Shader& used = *shaders_.emplace_back(std::move(shader));

  blackenIfUntouched();
  use(kAttachment);
  const VkRect2D area{.extent = extent()};
  const VkViewport viewport{.width = static_cast<float>(area.extent.width),
                            .height = static_cast<float>(area.extent.height),
                            .maxDepth = 1};
  const VkRenderPassBeginInfo pass{.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   .renderPass = swapchain_->renderPass.get(),
                                   .framebuffer = image_->framebuffer.get(),
                                   .renderArea = area};
  vk_.CmdBeginRenderPass(commands_, &pass, VK_SUBPASS_CONTENTS_INLINE);
  vk_.CmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, used.pipeline(format()));
  vk_.CmdSetViewport(commands_, 0, 1, &viewport);
  vk_.CmdSetScissor(commands_, 0, 1, &area);
  vk_.CmdPushConstants(commands_, used.layout(), VK_SHADER_STAGE_FRAGMENT_BIT, 0, countOf(constants),
                       constants.data());
  vk_.CmdDraw(commands_, 3, 1, 0, 0);
  vk_.CmdEndRenderPass(commands_);
}

void Canvas::lend() {
  blackenIfUntouched();
  use(kAnything);
}

void Canvas::capture() {
  if (!swapchain_->canCapture())
    throw Error("ERR_VK_UNSUPPORTED", "This surface's images cannot be read back. Present without capture.");
  // In the frame's own format: V3DV cannot blit from a linear swapchain image to another.
  reserve(readback_, bytesIn(extent()));
  capturing_ = true;

  blackenIfUntouched();
  use(kCopyFrom);
  const VkBufferImageCopy region = wholeCopy(extent());
  vk_.CmdCopyImageToBuffer(commands_, image_->handle, kCopyFrom.layout, readback_.buffer->handle(), 1,
                           &region);
  const VkMemoryBarrier toHost{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                               .srcAccessMask = kCopyTo.access,
                               .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
  vk_.CmdPipelineBarrier(commands_, kCopyTo.stage, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost, 0, nullptr, 0,
                         nullptr);
}

void Canvas::end() {
  blackenIfUntouched();
  use(kPresent);
  device_->check(vk_.EndCommandBuffer(commands_), "vkEndCommandBuffer");
}

std::vector<uint8_t> Canvas::captured() const {
  if (!capturing_) return {};
  std::vector<uint8_t> rgba(readback_.buffer->size());
  const auto [width, height] = extent();
  convert({width,
           height,
           {readback_.buffer->data(), width * kBytesPerPixel},
           format() != VK_FORMAT_R8G8B8A8_UNORM},
          rgba.data());
  return rgba;
}

void Canvas::reserve(Staging& staging, size_t bytes, std::optional<ScratchImage::Kind> scratch) {
  if (!staging.buffer || staging.buffer->size() != bytes) {
    staging.buffer.reset();
    staging.buffer = std::make_shared<HostBuffer>(device_, bytes);
  }
  if (scratch && !(staging.scratch && staging.scratch->kind == *scratch)) {
    staging.scratch.reset();
    staging.scratch = std::make_unique<ScratchImage>(*device_, *scratch);
  }
}

void Canvas::barrier(VkImage image, const Use& before, const Use& after) {
  const VkImageMemoryBarrier change{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                    .srcAccessMask = before.access,
                                    .dstAccessMask = after.access,
                                    .oldLayout = before.layout,
                                    .newLayout = after.layout,
                                    .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                    .image = image,
                                    .subresourceRange = kWholeImage};
  vk_.CmdPipelineBarrier(commands_, before.stage, after.stage, 0, 0, nullptr, 0, nullptr, 1, &change);
}

void Canvas::use(const Use& next) {
  barrier(image_->handle, *use_, next);
  use_ = &next;
}

void Canvas::blackenIfUntouched() {
  if (use_ == &kUntouched) clear({.float32 = {0, 0, 0, 1}});
}

void Canvas::blit(VkImage from, const Placement& placement) {
  const auto& [source, destination, filter] = placement;
  const VkImageBlit region{
      .srcSubresource = kOnlyLayer,
      .srcOffsets = {{}, farCorner({.extent = source})},
      .dstSubresource = kOnlyLayer,
      .dstOffsets = {{destination.offset.x, destination.offset.y, 0}, farCorner(destination)}};
  vk_.CmdBlitImage(commands_, from, kCopyFrom.layout, image_->handle, kCopyTo.layout, 1, &region, filter);
}

}  // namespace vkp
