#pragma once

#include <memory>
#include <span>
#include <vector>

#include "vulkan/descriptor.h"
#include "vulkan/gpu_image.h"
#include "vulkan/memory.h"
#include "vulkan/swapchain.h"

namespace vkp {

template <class Constants>
std::span<const uint8_t> bytesOf(const Constants& constants) {
  return {reinterpret_cast<const uint8_t*>(&constants), sizeof constants};
}

// A draw of a picture's planes, by one of the library's shaders that blend.
struct PictureDraw {
  std::shared_ptr<Shader> shader;
  std::span<const uint8_t> constants;
  VkRect2D area;
  bool replaces;  // what is there, which is cleared first so that one pipeline serves both ways
};

// Records one frame's commands and keeps what they use. It belongs to one thread at a time: the JS
// thread from begin() until the frame is presented, otherwise the queue thread. Nothing here waits
// for the device, and a method that throws has recorded nothing.
class Canvas {
 public:
  explicit Canvas(std::shared_ptr<Device> device);

  // If it has none of its own. The other's commands must have run.
  void takeStaging(Canvas& other) {
    if (uploads_.empty()) uploads_.swap(other.uploads_);
  }
  void begin(const Swapchain& swapchain, uint32_t imageIndex);
  void clear(const VkClearColorValue& colour);
  // Records a copy out of staging memory. The caller fills that, with packed rows in the
  // frame's format, before end().
  std::shared_ptr<HostBuffer> upload(VkRect2D area);
  // Records copies out of staging memory into images of the device's own, and a draw of those. The caller
  // fills each of the places that this returns with a plane's packed rows, before end().
  std::array<uint8_t*, Shader::kPlanes> upload(std::span<const Plane> planes, const PictureDraw& draw);
  // Without a shader, `draw` is a copy of its area's size from `corner`. The frame must not be submitted
  // before its `producers` have finished.
  void drawImage(std::shared_ptr<GpuImage> image, std::span<const std::shared_ptr<Producer>> producers,
                 const PictureDraw& draw, VkOffset2D corner);
  void draw(std::shared_ptr<Shader> shader, std::span<const uint8_t> pushConstants);
  // Readies the image, in the GENERAL layout, for commands that the caller records itself.
  void lend();
  // Records a copy of the finished image, that captured() reads once it has run.
  void capture();
  void end();
  // Makes the frame black, and so needs none of its producers.
  void startOver();
  // Any thread, once the commands have run or never will.
  void releaseImages() {
    images_.clear();
    producers_.clear();
  }
  // In place of all from begin() to end(): the finished image of another swapchain, stretched over this one.
  void recordCopy(const Canvas& from, const Swapchain& swapchain, uint32_t imageIndex);

  const std::vector<std::shared_ptr<Producer>>& producers() const { return producers_; }
  VkCommandBuffer commands() const { return commands_; }
  VkImage image() const { return drawn_.image; }
  VkImageView view() const { return drawn_.view; }
  VkExtent2D extent() const { return swapchain_->plan.frameExtent(); }
  VkFormat format() const { return standIn_ ? standIn_->image.kind.format : swapchain_->plan.format; }
  // As RGBA if it has 8 bits, and else as it is; empty unless capture() was called. Any thread, once the
  // commands have run.
  std::vector<uint8_t> captured() const;

 private:
  using Use = ImageUse;
  struct Staging {
    std::shared_ptr<HostBuffer> buffer;
    std::array<std::unique_ptr<ScratchImage>, Shader::kPlanes> textures;
    std::unique_ptr<Descriptor> descriptor;
  };
  // The image that commands go to.
  struct Drawn {
    VkImage image;
    VkImageView view;
    VkRenderPass renderPass;
    VkFramebuffer framebuffer;
  };
  // See StandInOptions.
  struct StandIn {
    StandIn(Device& device, const ScratchImage::Kind& kind, const Shader& shader);

    ScratchImage image;
    Owned<VkRenderPass> renderPass;
    Owned<VkFramebuffer> framebuffer;
    Descriptor descriptor;
  };
  struct Pass {
    VkPipeline pipeline;
    VkPipelineLayout layout;
    std::vector<uint8_t> constants;
  };
  static const Use kUntouched, kCopyTo, kCopyFrom, kShaderInput, kAttachment, kAnything, kPresent;

  Staging& nextStaging();
  void reserve(Staging& staging, size_t bytes);
  void copyToImage(const Staging& staging, size_t offset, VkImage image, VkRect2D area);
  void barrier(VkImage image, const Use& before, const Use& after) {
    imageBarrier(vk_, commands_, image, before, after);
  }
  void use(const Use& next);
  void blackenIfUntouched();
  // Before a draw that leaves the rest of the frame as it is.
  void blackenAround(VkRect2D area);
  Drawn swapchainImage() const {
    return {image_->handle, image_->view.get(), swapchain_->renderPass.get(), image_->framebuffer.get()};
  }
  void prepareStandIn();
  void finishStandIn();
  // All of a draw that can throw.
  Pass passFor(Shader& shader, VkFormat format, std::span<const uint8_t> constants) const;
  void runPicture(const Pass& pass, const PictureDraw& draw, const Staging& staging,
                  std::span<const VkImageView> views, VkImageLayout layout);
  void run(const Pass& pass, VkRect2D area, bool clears = false);

  std::shared_ptr<Device> device_;
  const DeviceFunctions& vk_;
  VkCommandBuffer commands_ = VK_NULL_HANDLE;
  Owned<VkCommandPool> pool_;
  const Swapchain* swapchain_ = nullptr;
  const Swapchain::Image* image_ = nullptr;
  std::unique_ptr<StandIn> standIn_;
  Drawn drawn_{};
  const Use* use_ = &kUntouched;
  std::vector<Staging> uploads_;
  size_t uploadsUsed_ = 0;
  std::unique_ptr<HostBuffer> readback_;
  bool capturing_ = false;
  std::vector<std::shared_ptr<Shader>> shaders_;
  std::vector<std::shared_ptr<GpuImage>> images_;
  std::vector<std::shared_ptr<Producer>> producers_;
};

}  // namespace vkp
