#include "vulkan/image_transfer.h"

namespace vkp {

ImageTransfer::ImageTransfer(std::shared_ptr<GpuImage> image, Kind kind) : image_(std::move(image)) {
  Device& device = *image_->device;
  const GpuImage::Part& part = image_->parts().front();
  VkCommandBuffer commands = VK_NULL_HANDLE;
  pool_ = device.makeCommandPool(commands);
  done_ = device.makeFence();
  const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
  device.check(device.vk.BeginCommandBuffer(commands, &begin), "vkBeginCommandBuffer");
  if (kind == Kind::Clear) {
    const ImageUse written = sharedUse(device.options.queueFamily, VK_ACCESS_TRANSFER_WRITE_BIT);
    const VkClearColorValue nothing{};
    imageBarrier(device.vk, commands, part.image.get(), discardedUse(written.family), written);
    device.vk.CmdClearColorImage(commands, part.image.get(), written.layout, &nothing, 1, &kWholeImage);
    imageBarrier(device.vk, commands, part.image.get(), written, sharedUse(VK_QUEUE_FAMILY_EXTERNAL));
  } else {
    readback_ = std::make_unique<HostBuffer>(image_->device, bytesIn(part.extent, part.format),
                                             HostBuffer::Use::Readback);
    image_->acquire(commands);
    copyToHost(device.vk, commands, part.image.get(), VK_IMAGE_LAYOUT_GENERAL, part.extent,
               readback_->handle());
    image_->release(commands);
  }
  device.check(device.vk.EndCommandBuffer(commands), "vkEndCommandBuffer");
  const VkSubmitInfo info{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
  device.check(device.vk.QueueSubmit(device.queue, 1, &info, done_.get()), "vkQueueSubmit");
}

std::vector<uint8_t> ImageTransfer::finish() {
  wait();
  if (image_->device->lost()) throw Error(VK_ERROR_DEVICE_LOST, "vkWaitForFences");
  if (!readback_) return {};
  readback_->invalidate();
  return {readback_->data(), readback_->data() + readback_->size()};
}

}  // namespace vkp
