#pragma once

#include "vulkan/gpu_image.h"
#include "vulkan/memory.h"

namespace vkp {

// One use of a shared image outside any frame.
class ImageTransfer {
 public:
  // Clearing also gives a new image the layout that producers are promised.
  enum class Kind : uint8_t { Clear, Read };

  // The queue thread. Submits it.
  ImageTransfer(std::shared_ptr<GpuImage> image, Kind kind);
  ImageTransfer(const ImageTransfer&) = delete;
  // Blocks until it has run.
  ~ImageTransfer() { wait(); }

  // Any thread. Blocks until it has run, and returns what was read, as packed rows.
  std::vector<uint8_t> finish();

 private:
  void wait() const {
    while (!image_->device->waitForFence(done_.get(), kSecond)) continue;
  }

  const std::shared_ptr<GpuImage> image_;
  std::unique_ptr<HostBuffer> readback_;
  Owned<VkCommandPool> pool_;
  Owned<VkFence> done_;
};

}  // namespace vkp
