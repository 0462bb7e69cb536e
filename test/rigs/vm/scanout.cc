// A Vulkan driver that is the lavapipe in $LAVAPIPE with VK_KHR_display, for the guest's first connector in
// its first mode. Its display surface is a headless one, and each present is copied to a buffer that the
// kernel scans out. It serves one swapchain at a time.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <algorithm>
#include <cstdlib>
#include <string_view>

#include "vulkan/api.h"

// vkCopyImageToMemoryEXT's, which Debian 12's headers lack. Lavapipe takes it without its being enabled.
namespace host_copy {
struct Region {
  uint32_t sType = 1000270003;
  const void* next = nullptr;
  void* memory;
  uint32_t rowLength;
  uint32_t imageHeight = 0;
  VkImageSubresourceLayers layer = vkp::kOnlyLayer;
  VkOffset3D offset{};
  VkExtent3D extent;
};
struct Info {
  uint32_t sType = 1000270004;
  const void* next = nullptr;
  uint32_t flags = 0;
  VkImage image;
  VkImageLayout layout = VK_IMAGE_LAYOUT_GENERAL;
  uint32_t regionCount = 1;
  const Region* regions;
};
}  // namespace host_copy

namespace {

void* lavapipe(const char* name) {
  return dlsym(dlopen(getenv("LAVAPIPE"), RTLD_NOW), name);  // NOLINT(concurrency-mt-unsafe): as drivers do
}
PFN_vkVoidFunction next(VkInstance instance, const char* name) {
  return reinterpret_cast<PFN_vkGetInstanceProcAddr>(lavapipe("vk_icdGetInstanceProcAddr"))(instance, name);
}

VkInstance theInstance;
VkDevice theDevice;
std::vector<VkImage> images;
#define NEXT(name) reinterpret_cast<PFN_vk##name>(next(theInstance, "vk" #name))

struct Screen {
  Screen() {
    uint32_t handle = 0;
    uint64_t bytes = 0;
    uint64_t offset = 0;
    drmModeCreateDumbBuffer(card, size.width, size.height, 32, 0, &handle, &pitch, &bytes);
    drmModeMapDumbBuffer(card, handle, &offset);
    pixels = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, card, static_cast<off_t>(offset));
    drmModeAddFB(card, size.width, size.height, 24, 32, pitch, handle, &framebuffer);
    drmModeSetCrtc(card, parts->crtcs[0], framebuffer, 0, 0, parts->connectors, 1, connector->modes);
  }

  int card = open("/dev/dri/card0", O_RDWR | O_CLOEXEC);
  drmModeRes* parts = drmModeGetResources(card);
  drmModeConnector* connector = drmModeGetConnector(card, parts->connectors[0]);
  VkExtent2D size{connector->modes->hdisplay, connector->modes->vdisplay};
  uint32_t pitch = 0;
  uint32_t framebuffer = 0;
  void* pixels;
};
Screen& screen() {
  static Screen one;
  return one;
}
VkDisplayKHR display() { return reinterpret_cast<VkDisplayKHR>(screen().connector); }

template <class Item>
VkResult give(uint32_t* count, Item* out, const std::vector<Item>& all) {
  *count = out == nullptr ? vkp::countOf(all) : std::min(*count, vkp::countOf(all));
  if (out != nullptr) std::copy_n(all.begin(), *count, out);
  return VK_SUCCESS;
}

VkResult EnumerateInstanceExtensionProperties(const char* /*layer*/, uint32_t* count,
                                              VkExtensionProperties* out) {
  const char* call = "vkEnumerateInstanceExtensionProperties";
  auto all = vkp::enumerate<VkExtensionProperties>(
      call, reinterpret_cast<PFN_vkEnumerateInstanceExtensionProperties>(next(nullptr, call)), nullptr);
  all.push_back({VK_KHR_DISPLAY_EXTENSION_NAME, 23});
  return give(count, out, all);
}

VkResult CreateInstance(const VkInstanceCreateInfo* given, const VkAllocationCallbacks* allocator,
                        VkInstance* out) {
  std::vector names(given->ppEnabledExtensionNames,
                    given->ppEnabledExtensionNames + given->enabledExtensionCount);
  std::erase(names, std::string_view(VK_KHR_DISPLAY_EXTENSION_NAME));
  VkInstanceCreateInfo info = *given;
  info.enabledExtensionCount = vkp::countOf(names);
  info.ppEnabledExtensionNames = names.data();
  const VkResult result =
      reinterpret_cast<PFN_vkCreateInstance>(next(nullptr, "vkCreateInstance"))(&info, allocator, out);
  theInstance = *out;
  return result;
}

void GetPhysicalDeviceProperties(VkPhysicalDevice physical, VkPhysicalDeviceProperties* out) {
  NEXT(GetPhysicalDeviceProperties)(physical, out);
  out->deviceType = VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU;
}

// It names its connector as NVIDIA's driver does.
VkResult GetPhysicalDeviceDisplayPropertiesKHR(VkPhysicalDevice /*physical*/, uint32_t* count,
                                               VkDisplayPropertiesKHR* out) {
  return give(
      count, out,
      {{display(), "Guest (Virtual-1)", {300, 200}, screen().size, VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR}});
}

VkResult GetDisplayModePropertiesKHR(VkPhysicalDevice /*physical*/, VkDisplayKHR /*display*/, uint32_t* count,
                                     VkDisplayModePropertiesKHR* out) {
  drmModeModeInfo* mode = screen().connector->modes;
  return give(count, out,
              {{reinterpret_cast<VkDisplayModeKHR>(mode), {screen().size, mode->vrefresh * 1000}}});
}

VkResult GetPhysicalDeviceDisplayPlanePropertiesKHR(VkPhysicalDevice /*physical*/, uint32_t* count,
                                                    VkDisplayPlanePropertiesKHR* out) {
  return give(count, out, {VkDisplayPlanePropertiesKHR{}});
}

VkResult GetDisplayPlaneSupportedDisplaysKHR(VkPhysicalDevice /*physical*/, uint32_t /*plane*/,
                                             uint32_t* count, VkDisplayKHR* out) {
  return give(count, out, {display()});
}

VkResult GetDisplayPlaneCapabilitiesKHR(VkPhysicalDevice /*physical*/, VkDisplayModeKHR /*mode*/,
                                        uint32_t /*plane*/, VkDisplayPlaneCapabilitiesKHR* out) {
  *out = {VK_DISPLAY_PLANE_ALPHA_OPAQUE_BIT_KHR};
  return VK_SUCCESS;
}

VkResult CreateDisplayPlaneSurfaceKHR(VkInstance instance, const VkDisplaySurfaceCreateInfoKHR* /*info*/,
                                      const VkAllocationCallbacks* allocator, VkSurfaceKHR* out) {
  const VkHeadlessSurfaceCreateInfoEXT info{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
  return NEXT(CreateHeadlessSurfaceEXT)(instance, &info, allocator, out);
}

// Only the order of bytes that the kernel has.
VkResult GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice /*physical*/, VkSurfaceKHR /*surface*/,
                                            uint32_t* count, VkSurfaceFormatKHR* out) {
  return give(count, out, {{VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}});
}

VkResult CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                            const VkAllocationCallbacks* allocator, VkSwapchainKHR* out) {
  if (!vkp::operator==(info->imageExtent, screen().size)) return VK_ERROR_INITIALIZATION_FAILED;
  const VkResult result = NEXT(CreateSwapchainKHR)(theDevice = device, info, allocator, out);
  if (result == VK_SUCCESS) images = vkp::enumerate<VkImage>("", NEXT(GetSwapchainImagesKHR), device, *out);
  return result;
}

VkResult QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
  const Screen& to = screen();
  NEXT(QueueWaitIdle)(queue);
  const host_copy::Region all{
      .memory = to.pixels, .rowLength = to.pitch / 4, .extent = {to.size.width, to.size.height, 1}};
  const host_copy::Info copy{.image = images.at(*info->pImageIndices), .regions = &all};
  reinterpret_cast<VkResult (*)(VkDevice, const host_copy::Info*)>(
      next(theInstance, "vkCopyImageToMemoryEXT"))(theDevice, &copy);
  drmModeDirtyFB(to.card, to.framebuffer, nullptr, 0);
  return NEXT(QueuePresentKHR)(queue, info);
}

#define OWN(function) \
  if (std::string_view(name) == "vk" #function) return reinterpret_cast<PFN_vkVoidFunction>(function)

PFN_vkVoidFunction GetDeviceProcAddr(VkDevice device, const char* name) {
  OWN(GetDeviceProcAddr);
  OWN(CreateSwapchainKHR);
  OWN(QueuePresentKHR);
  return NEXT(GetDeviceProcAddr)(device, name);
}

}  // namespace

extern "C" {

PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance, const char* name) {
  OWN(EnumerateInstanceExtensionProperties);
  OWN(CreateInstance);
  OWN(GetDeviceProcAddr);
  OWN(GetPhysicalDeviceProperties);
  OWN(GetPhysicalDeviceDisplayPropertiesKHR);
  OWN(GetDisplayModePropertiesKHR);
  OWN(GetPhysicalDeviceDisplayPlanePropertiesKHR);
  OWN(GetDisplayPlaneSupportedDisplaysKHR);
  OWN(GetDisplayPlaneCapabilitiesKHR);
  OWN(CreateDisplayPlaneSurfaceKHR);
  OWN(GetPhysicalDeviceSurfaceFormatsKHR);
  return next(instance, name);
}

VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
  return reinterpret_cast<VkResult (*)(uint32_t*)>(lavapipe("vk_icdNegotiateLoaderICDInterfaceVersion"))(
      version);
}

}  // extern "C"
