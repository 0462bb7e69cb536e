#include "vulkan/image_transfer.h"

#include <algorithm>

namespace vkp {

ImageTransfer::ImageTransfer(std::shared_ptr<GpuImage> image) : image_(std::move(image)) {
  const GpuImage::Part& part = image_->parts().front();
  staging_ = std::make_unique<HostBuffer>(image_->device, bytesIn(part.extent, part.format),
                                          HostBuffer::Use::Readback);
  begin();
  image_->acquire(commands_);
  copyToHost(image_->device->vk, commands_, part.image.get(), VK_IMAGE_LAYOUT_GENERAL, part.extent,
             staging_->handle());
  image_->release(commands_);
  submit();
}

ImageTransfer::ImageTransfer(std::shared_ptr<GpuImage> image, std::span<const uint8_t> pixels)
    : image_(std::move(image)) {
  const DeviceFunctions& vk = image_->device->vk;
  const GpuImage::Part& part = image_->parts().front();
  const ImageUse written = sharedUse(image_->device->options.queueFamily, VK_ACCESS_TRANSFER_WRITE_BIT);
  begin();
  imageBarrier(vk, commands_, part.image.get(), discardedUse(written.family), written);
  if (pixels.empty()) {
    const VkClearColorValue zeroes{};
    vk.CmdClearColorImage(commands_, part.image.get(), written.layout, &zeroes, 1, &kWholeImage);
  } else {
    staging_ = std::make_unique<HostBuffer>(image_->device, bytesIn(part.extent, part.format),
                                            HostBuffer::Use::Upload);
    std::copy_n(pixels.begin(), std::min(pixels.size(), staging_->size()), staging_->data());
    const VkBufferImageCopy whole{.imageSubresource = kOnlyLayer,
                                  .imageExtent = {part.extent.width, part.extent.height, 1}};
    vk.CmdCopyBufferToImage(commands_, staging_->handle(), part.image.get(), written.layout, 1, &whole);
  }
  imageBarrier(vk, commands_, part.image.get(), written, sharedUse(VK_QUEUE_FAMILY_EXTERNAL));
  submit();
}

void ImageTransfer::begin() {
  Device& device = *image_->device;
  pool_ = device.makeCommandPool(commands_);
  done_ = device.makeFence();
  const VkCommandBufferBeginInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  device.check(device.vk.BeginCommandBuffer(commands_, &info), "vkBeginCommandBuffer");
}

void ImageTransfer::submit() {
  Device& device = *image_->device;
  device.check(device.vk.EndCommandBuffer(commands_), "vkEndCommandBuffer");
  const VkSubmitInfo info{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands_};
  device.check(device.vk.QueueSubmit(device.queue, 1, &info, done_.get()), "vkQueueSubmit");
}

std::vector<uint8_t> ImageTransfer::finish() {
  wait();
  if (image_->device->lost()) throw Error(VK_ERROR_DEVICE_LOST, "vkWaitForFences");
  if (!staging_) return {};
  staging_->invalidate();
  return {staging_->data(), staging_->data() + staging_->size()};
}

}  // namespace vkp
