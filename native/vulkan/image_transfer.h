#pragma once

#include <span>

#include "vulkan/gpu_image.h"
#include "vulkan/memory.h"

namespace vkp {

// One use of a shared image outside any frame.
class ImageTransfer {
 public:
  // The queue thread. The first submits a read. The second submits a write of packed rows, or with none of
  // zeroes, which also gives a new image the layout that producers are promised.
  explicit ImageTransfer(std::shared_ptr<GpuImage> image);
  ImageTransfer(std::shared_ptr<GpuImage> image, std::span<const uint8_t> pixels);
  ImageTransfer(const ImageTransfer&) = delete;
  // Blocks until it has run.
  ~ImageTransfer() { wait(); }

  // Any thread. Blocks for at most `timeout`.
  bool hasRun(Nanos timeout) const { return image_->device->waitForFence(done_.get(), timeout); }
  // Any thread. Blocks until it has run, and returns the packed rows that it carried.
  std::vector<uint8_t> finish();

 private:
  void begin();
  void submit();
  void wait() const {
    while (!hasRun(kSecond)) continue;
  }

  const std::shared_ptr<GpuImage> image_;
  std::unique_ptr<HostBuffer> staging_;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
  Owned<VkCommandPool> pool_;
  Owned<VkFence> done_;
};

}  // namespace vkp
