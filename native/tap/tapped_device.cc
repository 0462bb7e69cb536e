#include "tap/tapped_device.h"

#include <algorithm>

namespace vkp::tap {

class TappedDevice::Fence final : public Producer {
 public:
  explicit Fence(std::shared_ptr<TappedDevice> device) : device_(std::move(device)) {}

  bool wait(Nanos timeout) override {
    if (device_->closed_) return true;
    const std::shared_lock lock(device_->waits_);
    return device_->closed_ || isOver(timeout);
  }
  bool mayHang() const override { return false; }
  bool isOver(Nanos timeout) const {
    return device_->vk.WaitForFences(device_->handle_, 1, handle.address(), VK_TRUE, timeout) != VK_TIMEOUT;
  }

  Owned<VkFence> handle;

 private:
  const std::shared_ptr<TappedDevice> device_;
};

TappedDevice::TappedDevice(VkDevice handle, PFN_vkGetDeviceProcAddr getProcAddr, uint32_t family,
                           std::optional<VkPhysicalDeviceIDProperties> identity)
    : getProcAddr(getProcAddr), handle_(handle), family_(family), identity_(identity) {
#define VKP_LOAD(name) vk.name = reinterpret_cast<PFN_vk##name>(getProcAddr(handle, "vk" #name));
  VKP_DEVICE_FUNCTIONS(VKP_LOAD)
#undef VKP_LOAD
}

void TappedDevice::attach(VkBuffer tag, const GpuImage& shared) {
  if (!identity_) throw Error("ERR_VK_UNSUPPORTED", "WebGPU's device lacks VK_KHR_external_memory_fd");
  // An opaque descriptor means something only to the same driver on the same GPU.
  const VkPhysicalDeviceIDProperties& ours = shared.device->identity;
  if (!std::ranges::equal(identity_->deviceUUID, ours.deviceUUID) ||
      !std::ranges::equal(identity_->driverUUID, ours.driverUUID))
    throw Error("ERR_VK_UNSUPPORTED", "WebGPU is on another GPU or driver than the swapchain");

  const GpuImage::Part& part = shared.parts().front();
  Image own{part.extent};
  const VkImageCreateInfo info = sharedImageInfo(part.extent, part.format);
  VkImage image = VK_NULL_HANDLE;
  check(vk.CreateImage(handle_, &info, nullptr, &image), "vkCreateImage");
  own.image = {handle_, image, vk.DestroyImage};

  platform::File file = shared.exportMemory();
  const VkMemoryDedicatedAllocateInfo dedicated{.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                .image = image};
  const VkImportMemoryFdInfoKHR imported{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, &dedicated,
                                         VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT, file.get()};
  const VkMemoryAllocateInfo allocation{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, &imported, part.size,
                                        part.memoryType};
  VkDeviceMemory memory = VK_NULL_HANDLE;
  check(vk.AllocateMemory(handle_, &allocation, nullptr, &memory), "vkAllocateMemory");
  file.release();
  own.memory = {handle_, memory, vk.FreeMemory};
  check(vk.BindImageMemory(handle_, image, memory, 0), "vkBindImageMemory");
  const std::lock_guard lock(mutex_);
  images_.emplace(tag, std::move(own));
}

void TappedDevice::detach(VkBuffer buffer) {
  const std::lock_guard lock(mutex_);
  images_.erase(buffer);
}

bool TappedDevice::recordCopy(VkCommandBuffer commands, VkImage texture, VkImageLayout layout,
                              VkBuffer buffer) {
  const std::lock_guard lock(mutex_);
  const auto found = images_.find(buffer);
  if (found == images_.end()) return false;
  const auto& [extent, memory, image] = found->second;
  const ImageUse written = sharedUse(family_, VK_ACCESS_TRANSFER_WRITE_BIT);
  const VkImageCopy whole{kOnlyLayer, {}, kOnlyLayer, {}, {extent.width, extent.height, 1}};
  imageBarrier(vk, commands, image.get(), discardedUse(family_), written);
  vk.CmdCopyImage(commands, texture, layout, image.get(), written.layout, 1, &whole);
  imageBarrier(vk, commands, image.get(), written, sharedUse(VK_QUEUE_FAMILY_EXTERNAL));
  return true;
}

std::shared_ptr<Producer> TappedDevice::fence(VkQueue queue) {
  const std::lock_guard lock(mutex_);
  fences_.remove_if([](const auto& old) { return old.use_count() == 1 && old->isOver(0); });
  auto made = fences_.emplace_back(std::make_shared<Fence>(shared_from_this()));
  const VkFenceCreateInfo info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
  VkFence handle = VK_NULL_HANDLE;
  if (vk.CreateFence(handle_, &info, nullptr, &handle) == VK_SUCCESS) {
    made->handle = {handle_, handle, vk.DestroyFence};
    if (vk.QueueSubmit(queue, 0, nullptr, handle) == VK_SUCCESS) return made;
  }
  fences_.pop_back();
  return nullptr;
}

void TappedDevice::close() {
  const std::lock_guard lock(mutex_);
  // The program has waited for its own work, and the last fence comes just behind that.
  if (!fences_.empty()) fences_.back()->isOver(kSecond);
  closed_ = true;
  const std::lock_guard noWaits(waits_);
  for (const auto& each : fences_) each->handle = {};
  fences_.clear();
  images_.clear();
}

}  // namespace vkp::tap
