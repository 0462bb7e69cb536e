#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "core/threads.h"
#include "vulkan/adapter.h"
#include "vulkan/owned.h"

namespace vkp {

// A VkDevice with one queue. Making and destroying one blocks. Any thread may call its methods,
// but only the queue thread may pass `queue` to Vulkan.
class Device {
 public:
  struct Options {
    uint32_t id = 0;
    uint32_t queueFamily = 0;
    Features features = 0;
    std::vector<std::string> extensions;
    const void* callersFeatures = nullptr;  // a chain of structs, which is read only while the device is made
  };

  Device(Host host, std::shared_ptr<Instance> instance, const Adapter& adapter, const Options& options);
  Device(const Device&) = delete;

  template <class Handle, class Info>
  Owned<Handle> make(const char* call,
                     VkResult(VKAPI_PTR* create)(VkDevice, const Info*, const VkAllocationCallbacks*,
                                                 Handle*),
                     typename Owned<Handle>::Destroy destroy, const Info& info) {
    Handle made = VK_NULL_HANDLE;
    check(create(handle, &info, nullptr, &made), call);
    return {handle, made, destroy};
  }
  Owned<VkFence> makeFence(VkFenceCreateFlags flags = 0);
  Owned<VkSemaphore> makeSemaphore();
  Owned<VkImageView> makeView(VkImage image, VkFormat format);
  // With its one primary command buffer.
  Owned<VkCommandPool> makeCommandPool(VkCommandBuffer& commands);
  uint32_t memoryTypeFor(const VkMemoryRequirements& needs, VkMemoryPropertyFlags required,
                         VkMemoryPropertyFlags preferred) const;
  // `next` extends the allocation's info.
  Owned<VkDeviceMemory> allocate(VkDeviceSize size, uint32_t type, const void* next = nullptr);

  // Passes a result through, and reports the loss of the device the first time that it shows.
  VkResult note(VkResult result);
  void check(VkResult result, const char* call) { vkp::check(note(result), call); }
  bool lost() const { return lost_; }
  // Asks the driver a second time, for callers that cannot trust their own DEVICE_LOST.
  bool confirmLost();

  // Blocks for at most `timeout`. True once the fence has signalled or the device is lost, which
  // it is taken to be when such waits do nothing but fail.
  bool waitForFence(VkFence fence, Nanos timeout);

  const Host host;
  const std::shared_ptr<Instance> instance;
  const VkPhysicalDevice physical;
  const Options options;
  const uint32_t pushConstantBytes;
  const VkPhysicalDeviceIDProperties identity;
  VkDevice handle = VK_NULL_HANDLE;
  VkQueue queue = VK_NULL_HANDLE;
  DeviceFunctions vk;
  // The features that were asked for and whose entry points the driver really has.
  Features features;

 private:
  struct Destroy {
    void operator()(Device* device) const { device->vk.DestroyDevice(device->handle, nullptr); }
  };

  // Drops each feature that lacks one.
  void loadFeatureFunctions();
  void lose(VkResult result);

  VkPhysicalDeviceMemoryProperties memory_{};
  std::atomic<bool> lost_ = false;
  std::atomic<Nanos> fencesFailingFor_ = 0;
  std::unique_ptr<Device, Destroy> destroyHandle_;  // before every Owned member, so that it goes last
  Owned<VkFence> probe_;
};

// VKP_MAKE(device, Buffer, info) creates a VkBuffer that destroys itself.
#define VKP_MAKE(device, Type, ...) \
  (device).make("vkCreate" #Type, (device).vk.Create##Type, (device).vk.Destroy##Type, __VA_ARGS__)

}  // namespace vkp
