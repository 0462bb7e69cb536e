#include "vulkan/device.h"

#include <algorithm>

namespace vkp {

Device::Device(Host host, std::shared_ptr<Instance> instance, const Adapter& adapter, const Options& options)
    : host(std::move(host)),
      instance(std::move(instance)),
      physical(adapter.handle),
      options(options),
      pushConstantBytes(adapter.properties.limits.maxPushConstantsSize),
      identity(adapter.identity),
      features(options.features) {
  const InstanceFunctions& parent = this->instance->vk;
  const float priority = 1;
  const VkDeviceQueueCreateInfo queueInfo{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                          .queueFamilyIndex = options.queueFamily,
                                          .queueCount = 1,
                                          .pQueuePriorities = &priority};
  const auto names = cStrings(options.extensions);
  VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                          .pNext = options.callersFeatures,
                          .queueCreateInfoCount = 1,
                          .pQueueCreateInfos = &queueInfo,
                          .enabledExtensionCount = countOf(names),
                          .ppEnabledExtensionNames = names.data()};
  // A struct may be in a chain only once, so where the caller has one of ours, theirs decides.
  const auto [mentioned, enabled] = FeatureChain::readFrom(options.callersFeatures);
  features &= ~mentioned | (enabled & ~kPresentTiming);
  FeatureChain chain(info, features & ~mentioned, VK_TRUE);
  if ((features & kPresentTiming) != 0 && takesTargetTimes(*this->instance, physical))
    chain.enableTargetTimes();
  vkp::check(parent.CreateDevice(physical, &info, nullptr, &handle), "vkCreateDevice");

#define VKP_LOAD(name) vk.name = reinterpret_cast<PFN_vk##name>(parent.GetDeviceProcAddr(handle, "vk" #name));
  VKP_DEVICE_FUNCTIONS(VKP_LOAD)
#undef VKP_LOAD
  destroyHandle_.reset(this);
  loadFeatureFunctions();

  vk.GetDeviceQueue(handle, options.queueFamily, 0, &queue);
  parent.GetPhysicalDeviceMemoryProperties(physical, &memory_);
  probe_ = makeFence(VK_FENCE_CREATE_SIGNALED_BIT);
}

void Device::loadFeatureFunctions() {
  // Swapchain maintenance has the same functions under two suffixes.
  const auto find = [&](Feature feature, std::string name) {
    PFN_vkVoidFunction found = instance->vk.GetDeviceProcAddr(handle, name.c_str());
    const auto& names = options.extensions;
    if (feature == kPresentFence &&
        std::count(names.begin(), names.end(), "VK_KHR_swapchain_maintenance1") != 0)
      found = instance->vk.GetDeviceProcAddr(handle, name.replace(name.size() - 3, 3, "KHR").c_str());
    if (found == nullptr) features &= ~feature;
    return found;
  };
#define VKP_LOAD(feature, name) vk.name = reinterpret_cast<PFN_vk##name>(find(feature, "vk" #name));
  VKP_FEATURE_FUNCTIONS(VKP_LOAD)
#undef VKP_LOAD
}

Owned<VkFence> Device::makeFence(VkFenceCreateFlags flags) {
  return VKP_MAKE(*this, Fence, {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, .flags = flags});
}

Owned<VkSemaphore> Device::makeSemaphore() {
  return VKP_MAKE(*this, Semaphore, {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
}

Owned<VkImageView> Device::makeView(VkImage image, VkFormat format) {
  return VKP_MAKE(*this, ImageView,
                  {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                   .image = image,
                   .viewType = VK_IMAGE_VIEW_TYPE_2D,
                   .format = format,
                   .subresourceRange = kWholeImage});
}

Owned<VkCommandPool> Device::makeCommandPool(VkCommandBuffer& commands) {
  auto pool = VKP_MAKE(*this, CommandPool,
                       {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                        .flags = VK_COMMAND_POOL_CREATE_TRANSIENT_BIT,
                        .queueFamilyIndex = options.queueFamily});
  const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                         .commandPool = pool.get(),
                                         .commandBufferCount = 1};
  check(vk.AllocateCommandBuffers(handle, &info, &commands), "vkAllocateCommandBuffers");
  return pool;
}

Owned<VkDeviceMemory> Device::allocate(VkDeviceSize size, uint32_t type, const void* next) {
  return make("vkAllocateMemory", vk.AllocateMemory, vk.FreeMemory,
              {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, size, type});
}

uint32_t Device::memoryTypeFor(const VkMemoryRequirements& needs, VkMemoryPropertyFlags required,
                               VkMemoryPropertyFlags preferred) const {
  for (const VkMemoryPropertyFlags flags : {required | preferred, required}) {
    for (uint32_t type = 0; type < memory_.memoryTypeCount; type++) {
      if ((needs.memoryTypeBits >> type & 1) == 0 ||
          (memory_.memoryTypes[type].propertyFlags & flags) != flags)
        continue;
      if (needs.size <= memory_.memoryHeaps[memory_.memoryTypes[type].heapIndex].size) return type;
    }
  }
  throw Error(VK_ERROR_OUT_OF_DEVICE_MEMORY, "vkAllocateMemory");
}

void Device::lose(VkResult result) {
  instance->retired = true;
  if (!lost_.exchange(true)) host.events->send({options.id, DeviceLostEvent{result}});
}

VkResult Device::note(VkResult result) {
  if (result == VK_ERROR_DEVICE_LOST) lose(result);
  return result;
}

bool Device::confirmLost() {
  note(vk.GetFenceStatus(handle, probe_.get()));
  return lost_;
}

bool Device::waitForFence(VkFence fence, Nanos timeout) {
  const VkResult result = note(vk.WaitForFences(handle, 1, &fence, VK_TRUE, timeout));
  if (result >= 0) fencesFailingFor_ = 0;
  if (result >= 0 || lost_) return result != VK_TIMEOUT;
  // Out of memory says nothing about the fence. Pause, so that the caller's retry does not spin.
  platform::sleep(timeout);
  if (fencesFailingFor_.fetch_add(timeout) + timeout > 2 * kSecond) lose(result);
  return false;
}

}  // namespace vkp
