#include "tap/tap.h"

#include <algorithm>

#include "layer/dispatch.h"
#include "tap/tapped_device.h"

namespace vkp::tap {
namespace {

using layer::keyOf;

struct TappedInstance {
  VkInstance handle;
  PFN_vkGetInstanceProcAddr getProcAddr;
  InstanceFunctions vk;
};
using Instances = layer::Registry<void*, TappedInstance>;
using Devices = layer::Registry<void*, TappedDevice>;

// What JavaScript is in the middle of. WebGPU makes its Vulkan calls inside the calls that JavaScript makes.
struct Call {
  explicit Call(const GpuImage* image) : image(image), outer(std::exchange(current, this)) {}
  Call(const Call&) = delete;
  ~Call() { current = outer; }

  static inline thread_local Call* current = nullptr;
  const GpuImage* image;  // until it has its tag
  Call* outer;
  std::optional<Error> failure;
  VkCommandBuffer recordedIn = VK_NULL_HANDLE;
  std::shared_ptr<Producer> copy;
};

VkResult VKAPI_CALL CreateBuffer(VkDevice handle, const VkBufferCreateInfo* info,
                                 const VkAllocationCallbacks* allocator, VkBuffer* buffer) {
  const auto device = Devices::get().find(keyOf(handle));
  const VkResult result = device->vk.CreateBuffer(handle, info, allocator, buffer);
  if (Call* call = Call::current; result == VK_SUCCESS && call != nullptr && call->image != nullptr)
    call->failure = attempt([&] { device->attach(*buffer, *std::exchange(call->image, nullptr)); });
  return result;
}

void VKAPI_CALL DestroyBuffer(VkDevice handle, VkBuffer buffer, const VkAllocationCallbacks* allocator) {
  const auto device = Devices::get().find(keyOf(handle));
  device->detach(buffer);
  device->vk.DestroyBuffer(handle, buffer, allocator);
}

void VKAPI_CALL CmdCopyImageToBuffer(VkCommandBuffer commands, VkImage image, VkImageLayout layout,
                                     VkBuffer buffer, uint32_t count, const VkBufferImageCopy* regions) {
  const auto device = Devices::get().find(keyOf(commands));
  device->vk.CmdCopyImageToBuffer(commands, image, layout, buffer, count, regions);
  if (Call::current != nullptr && device->recordCopy(commands, image, layout, buffer))
    Call::current->recordedIn = commands;
}

VkResult VKAPI_CALL QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* submits, VkFence fence) {
  const auto device = Devices::get().find(keyOf(queue));
  const VkResult result = device->vk.QueueSubmit(queue, count, submits, fence);
  Call* call = Call::current;
  for (uint32_t i = 0; i < count && call != nullptr && result == VK_SUCCESS; i++) {
    if (std::count(submits[i].pCommandBuffers, submits[i].pCommandBuffers + submits[i].commandBufferCount,
                   call->recordedIn) != 0)
      attempt([&] { call->copy = device->fence(queue); });
  }
  return result;
}

VkResult VKAPI_CALL CreateInstance(const VkInstanceCreateInfo* info, const VkAllocationCallbacks* allocator,
                                   VkInstance* handle) {
  const PFN_vkGetInstanceProcAddr next = layer::takeNext(*info);
  const VkResult result = reinterpret_cast<PFN_vkCreateInstance>(next(VK_NULL_HANDLE, "vkCreateInstance"))(
      info, allocator, handle);
  if (result != VK_SUCCESS) return result;
  const auto instance = std::make_shared<TappedInstance>(TappedInstance{*handle, next});
#define VKP_LOAD(name) instance->vk.name = reinterpret_cast<PFN_vk##name>(next(*handle, "vk" #name));
  VKP_INSTANCE_FUNCTIONS(VKP_LOAD)
#undef VKP_LOAD
  Instances::get().set(keyOf(*handle), instance);
  return result;
}

void VKAPI_CALL DestroyInstance(VkInstance handle, const VkAllocationCallbacks* allocator) {
  if (handle != VK_NULL_HANDLE)
    Instances::get().set(keyOf(handle), nullptr)->vk.DestroyInstance(handle, allocator);
}

// Dawn and wgpu both enable the extension by themselves, where it exists.
VkResult VKAPI_CALL CreateDevice(VkPhysicalDevice physical, const VkDeviceCreateInfo* info,
                                 const VkAllocationCallbacks* allocator, VkDevice* handle) {
  const auto instance = Instances::get().find(keyOf(physical));
  const PFN_vkGetDeviceProcAddr next = layer::takeNext(*info);
  const VkResult result = instance->vk.CreateDevice(physical, info, allocator, handle);
  if (result != VK_SUCCESS) return result;
  std::optional<VkPhysicalDeviceIDProperties> identity;
  for (const std::string_view name : std::span(info->ppEnabledExtensionNames, info->enabledExtensionCount)) {
    if (name != VK_KHR_EXTERNAL_MEMORY_FD_EXTENSION_NAME ||
        instance->vk.GetPhysicalDeviceProperties2 == nullptr)
      continue;
    identity = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES};
    VkPhysicalDeviceProperties2 query{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &*identity};
    instance->vk.GetPhysicalDeviceProperties2(physical, &query);
  }
  const uint32_t family = info->queueCreateInfoCount == 0 ? 0 : info->pQueueCreateInfos->queueFamilyIndex;
  Devices::get().set(keyOf(*handle), std::make_shared<TappedDevice>(*handle, next, family, identity));
  return result;
}

void VKAPI_CALL DestroyDevice(VkDevice handle, const VkAllocationCallbacks* allocator) {
  if (handle == VK_NULL_HANDLE) return;
  const auto device = Devices::get().set(keyOf(handle), nullptr);
  device->close();
  device->vk.DestroyDevice(handle, allocator);
}

PFN_vkVoidFunction VKAPI_CALL GetDeviceProcAddr(VkDevice handle, const char* text) {
  const std::string_view name = text;
  VKP_HOOK(GetDeviceProcAddr);
  VKP_HOOK(DestroyDevice);
  VKP_HOOK(CreateBuffer);
  VKP_HOOK(DestroyBuffer);
  VKP_HOOK(CmdCopyImageToBuffer);
  VKP_HOOK(QueueSubmit);
  return Devices::get().find(keyOf(handle))->getProcAddr(handle, text);
}

PFN_vkVoidFunction VKAPI_CALL GetInstanceProcAddr(VkInstance handle, const char* text) {
  const std::string_view name = text;
  VKP_HOOK(GetInstanceProcAddr);
  VKP_HOOK(GetDeviceProcAddr);
  VKP_HOOK(CreateInstance);
  VKP_HOOK(DestroyInstance);
  VKP_HOOK(CreateDevice);
  const auto instance = handle == VK_NULL_HANDLE ? nullptr : Instances::get().find(keyOf(handle));
  return instance ? instance->getProcAddr(handle, text) : nullptr;
}

}  // namespace

bool isLoaded() { return !Instances::get().all().empty(); }

void attach(const GpuImage& image, const std::function<void()>& createTag) {
  Call call(&image);
  createTag();
  if (call.failure) throw Error(*call.failure);
  if (call.image != nullptr)
    throw Error("ERR_VK_UNSUPPORTED",
                "WebGPU's device is not on Vulkan, or its instance was made before the canvas opened");
}

std::shared_ptr<Producer> copy(const std::function<void()>& submit) {
  Call call(nullptr);
  submit();
  return call.copy;
}

}  // namespace vkp::tap

// assets/layers/tap names it.
extern "C" __attribute__((visibility("default"))) VkResult VKAPI_CALL
vkpresentNegotiateTap(VkNegotiateLayerInterface* offer) {
  return vkp::layer::negotiate(*offer, vkp::tap::GetInstanceProcAddr, vkp::tap::GetDeviceProcAddr);
}
