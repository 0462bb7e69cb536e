#include "vulkan/canvas.h"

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
const Canvas::Use Canvas::kShaderInput{VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                                       VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT};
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
  prepareStandIn();
}

void Canvas::clear(const VkClearColorValue& colour) {
  use(kCopyTo);
  vk_.CmdClearColorImage(commands_, drawn_.image, kCopyTo.layout, &colour, 1, &kWholeImage);
}

std::shared_ptr<HostBuffer> Canvas::upload(const Placement& placement) {
  const auto& [source, destination, filter] = placement;
  const bool scaled = source != destination.extent;
  Staging& staging = nextStaging();
  reserve(staging, bytesIn(source, format()),
          scaled ? std::optional<ScratchImage::Kind>({source, format(), VK_IMAGE_USAGE_TRANSFER_DST_BIT})
                 : std::nullopt);
  startUpload(placement);

  VkImage first = scaled ? staging.scratch->handle() : drawn_.image;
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
  reserve(staging, YuvShader::bytesFor(picture),
          {{placement.source, YuvShader::kFormat, VK_IMAGE_USAGE_STORAGE_BIT}});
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

void Canvas::lend() {
  blackenIfUntouched();
  use(kAnything);
}

void Canvas::capture() {
  if (!swapchain_->canCapture())
    throw Error("ERR_VK_UNSUPPORTED", "This surface's images cannot be read back. Present without capture.");
  // In the frame's own format: V3DV cannot blit from a linear swapchain image to another.
  if (const size_t bytes = bytesIn(extent(), format()); !readback_ || readback_->size() != bytes) {
    readback_.reset();
    readback_ = std::make_unique<HostBuffer>(device_, bytes, HostBuffer::Use::Readback);
  }
  capturing_ = true;

  blackenIfUntouched();
  use(kCopyFrom);
  const VkBufferImageCopy region = wholeCopy(extent());
  vk_.CmdCopyImageToBuffer(commands_, drawn_.image, kCopyFrom.layout, readback_->handle(), 1, &region);
  const VkMemoryBarrier toHost{.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
                               .srcAccessMask = kCopyTo.access,
                               .dstAccessMask = VK_ACCESS_HOST_READ_BIT};
  vk_.CmdPipelineBarrier(commands_, kCopyTo.stage, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &toHost, 0, nullptr, 0,
                         nullptr);
}

void Canvas::end() {
  blackenIfUntouched();
  if (standIn_) finishStandIn();
  use(kPresent);
  device_->check(vk_.EndCommandBuffer(commands_), "vkEndCommandBuffer");
}

void Canvas::recordCopy(const Canvas& from, const Swapchain& swapchain, uint32_t imageIndex) {
  begin(swapchain, imageIndex);
  drawn_ = swapchainImage();
  barrier(from.image_->handle, kPresent, kCopyFrom);
  use(kCopyTo);
  blit(from.image_->handle, {from.extent(), {.extent = extent()}, VK_FILTER_LINEAR});
  use(kPresent);
  device_->check(vk_.EndCommandBuffer(commands_), "vkEndCommandBuffer");
}

std::vector<uint8_t> Canvas::captured() const {
  if (!capturing_) return {};
  readback_->invalidate();
  if (format() != VK_FORMAT_B8G8R8A8_UNORM) return {readback_->data(), readback_->data() + readback_->size()};
  std::vector<uint8_t> rgba(readback_->size());
  const auto [width, height] = extent();
  vkp::convert({width, height, {readback_->data(), width * kBytesPerPixel}, true}, rgba.data());
  return rgba;
}

void Canvas::reserve(Staging& staging, size_t bytes, std::optional<ScratchImage::Kind> scratch) {
  if (!staging.buffer || staging.buffer->size() != bytes) {
    staging.buffer.reset();
    staging.buffer = std::make_shared<HostBuffer>(device_, bytes, HostBuffer::Use::Upload);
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
  barrier(drawn_.image, *use_, next);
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
  vk_.CmdBlitImage(commands_, from, kCopyFrom.layout, drawn_.image, kCopyTo.layout, 1, &region, filter);
}

}  // namespace vkp
