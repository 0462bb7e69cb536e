#include "vulkan/canvas.h"

#include "pixels/copy.h"

namespace vkp {
namespace {

VkOffset3D farCorner(VkExtent2D extent) {
  return {static_cast<int32_t>(extent.width), static_cast<int32_t>(extent.height), 1};
}

}  // namespace

// A frame's submit waits for the acquire at the transfer stage, so its first barrier starts from there.
const Canvas::Use Canvas::kUntouched{VK_IMAGE_LAYOUT_UNDEFINED, VK_PIPELINE_STAGE_TRANSFER_BIT, 0};
const Canvas::Use Canvas::kCopyTo{VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT,
                                  VK_ACCESS_TRANSFER_WRITE_BIT};
const Canvas::Use Canvas::kCopyFrom{VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT,
                                    VK_ACCESS_TRANSFER_READ_BIT};
const Canvas::Use Canvas::kShaderInput{VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                                       VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT};
const Canvas::Use Canvas::kAttachment{
    VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
    VK_ACCESS_COLOR_ATTACHMENT_READ_BIT | VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT};
const Canvas::Use Canvas::kAnything{VK_IMAGE_LAYOUT_GENERAL, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                                    VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
const Canvas::Use Canvas::kPresent{VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, 0};

Canvas::Canvas(std::shared_ptr<Device> device)
    : device_(std::move(device)), vk_(device_->vk), pool_(device_->makeCommandPool(commands_)) {}

void Canvas::begin(const Swapchain& swapchain, uint32_t imageIndex) {
  device_->check(vk_.ResetCommandPool(device_->handle, pool_.get(), 0), "vkResetCommandPool");
  // Staging memory is kept, for this frame to use again.
  shaders_.clear();
  releaseImages();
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

std::shared_ptr<HostBuffer> Canvas::upload(VkRect2D area) {
  Staging& staging = nextStaging();
  reserve(staging, bytesIn(area.extent, format()));
  uploadsUsed_++;
  blackenAround(area);
  use(kCopyTo);
  copyToImage(staging, 0, drawn_.image, area);
  return staging.buffer;
}

void Canvas::copyToImage(const Staging& staging, size_t offset, VkImage image, VkRect2D area) {
  const VkBufferImageCopy region{.bufferOffset = offset,
                                 .imageSubresource = kOnlyLayer,
                                 .imageOffset = {area.offset.x, area.offset.y, 0},
                                 .imageExtent = {area.extent.width, area.extent.height, 1}};
  vk_.CmdCopyBufferToImage(commands_, staging.buffer->handle(), image, kCopyTo.layout, 1, &region);
}

Canvas::Staging& Canvas::nextStaging() {
  if (uploadsUsed_ == uploads_.size()) uploads_.emplace_back();
  return uploads_[uploadsUsed_];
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
  copyToHost(vk_, commands_, drawn_.image, kCopyFrom.layout, extent(), readback_->handle());
}

void Canvas::startOver() {
  const bool captures = capturing_;
  begin(*swapchain_, image_ - swapchain_->images.data());
  if (captures) capture();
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
  const VkImageBlit region{kOnlyLayer,
                           {{}, farCorner(from.swapchain_->plan.extent)},
                           kOnlyLayer,
                           {{}, farCorner(swapchain.plan.extent)}};
  vk_.CmdBlitImage(commands_, from.image_->handle, kCopyFrom.layout, drawn_.image, kCopyTo.layout, 1, &region,
                   VK_FILTER_LINEAR);
  use(kPresent);
  device_->check(vk_.EndCommandBuffer(commands_), "vkEndCommandBuffer");
}

std::vector<uint8_t> Canvas::captured() const {
  if (!capturing_) return {};
  readback_->invalidate();
  if (format() != VK_FORMAT_B8G8R8A8_UNORM) return {readback_->data(), readback_->data() + readback_->size()};
  std::vector<uint8_t> rgba(readback_->size());
  copySwapped(rgba.data(), readback_->data(), rgba.size() / 4, false);
  return rgba;
}

void Canvas::reserve(Staging& staging, size_t bytes) {
  if (!staging.buffer || staging.buffer->size() != bytes) {
    staging.buffer.reset();
    staging.buffer = std::make_shared<HostBuffer>(device_, bytes, HostBuffer::Use::Upload);
  }
}

void Canvas::use(const Use& next) {
  barrier(drawn_.image, *use_, next);
  use_ = &next;
}

void Canvas::blackenIfUntouched() {
  if (use_ == &kUntouched) clear({.float32 = {0, 0, 0, 1}});
}

void Canvas::blackenAround(VkRect2D area) {
  if (area.extent != extent()) blackenIfUntouched();
}

}  // namespace vkp
