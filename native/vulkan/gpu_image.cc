#include "vulkan/gpu_image.h"

namespace vkp {
namespace {

constexpr auto kDmaBuf = VK_EXTERNAL_MEMORY_HANDLE_TYPE_DMA_BUF_BIT_EXT;
constexpr auto kOpaqueFd = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;

}  // namespace

GpuImage::GpuImage(std::shared_ptr<Device> owner, uint32_t id, std::vector<DmaBufPlane> planes)
    : device(std::move(owner)), id_(id), producersFamily_(VK_QUEUE_FAMILY_FOREIGN_EXT) {
  for (DmaBufPlane& plane : planes) import(std::move(plane));
}

GpuImage::GpuImage(std::shared_ptr<Device> owner, uint32_t id, VkExtent2D extent, VkFormat format,
                   platform::File imported)
    : device(std::move(owner)), id_(id), producersFamily_(VK_QUEUE_FAMILY_EXTERNAL) {
  Part& part = parts_.emplace_back();
  const VkMemoryRequirements needs = makeImage(part, sharedImageInfo(extent, format));
  part.memoryType = device->memoryTypeFor(needs, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
  const VkMemoryDedicatedAllocateInfo dedicated{.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                .image = part.image.get()};
  const VkExportMemoryAllocateInfo exported{VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, &dedicated,
                                            kOpaqueFd};
  const VkImportMemoryFdInfoKHR given{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, &dedicated, kOpaqueFd,
                                      imported.get()};
  part.memory = device->allocate(part.size, part.memoryType,
                                 given.fd < 0 ? static_cast<const void*>(&exported) : &given);
  imported.release();
  bind(part);
}

GpuImage::~GpuImage() {
  parts_.clear();
  attempt([&] { device->host.events->send({id_, ImageFreedEvent{}}); });
}

void GpuImage::import(DmaBufPlane plane) {
  Part& part = parts_.emplace_back(Part{std::move(plane.file)});
  if (!part.dmaBuf.isDmaBuf())
    throw Error(
        "ERR_VK_UNSUPPORTED",
        "A plane's descriptor is no dma-buf. Pixels in a file or in shared memory go through upload().");
  VkMemoryFdPropertiesKHR allowed{VK_STRUCTURE_TYPE_MEMORY_FD_PROPERTIES_KHR};
  device->check(device->vk.GetMemoryFdPropertiesKHR(device->handle, kDmaBuf, part.dmaBuf.get(), &allowed),
                "vkGetMemoryFdPropertiesKHR");

  const VkImageDrmFormatModifierExplicitCreateInfoEXT tiling{
      VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_EXPLICIT_CREATE_INFO_EXT, nullptr, plane.modifier,
      countOf(plane.layouts), plane.layouts.data()};
  const VkExternalMemoryImageCreateInfo external{VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, &tiling,
                                                 kDmaBuf};
  VkImageCreateInfo info = imageInfo(plane.extent, plane.format, kImportedUsage);
  info.pNext = &external;
  info.tiling = VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT;
  VkMemoryRequirements needs = makeImage(part, info);
  needs.memoryTypeBits &= allowed.memoryTypeBits;
  if (needs.memoryTypeBits == 0)
    throw Error("ERR_VK_UNSUPPORTED",
                "The dma-buf is in memory that this device cannot draw from. It may be another GPU's.");
  if (needs.size > plane.fileSize)
    throw Error("ERR_VK_UNSUPPORTED", "With this layout the driver would read " + std::to_string(needs.size) +
                                          " bytes of a dma-buf that has " + std::to_string(plane.fileSize) +
                                          ".");

  platform::File given = platform::File::duplicate(part.dmaBuf.get());
  const VkMemoryDedicatedAllocateInfo dedicated{.sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
                                                .image = part.image.get()};
  const VkImportMemoryFdInfoKHR imported{VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, &dedicated, kDmaBuf,
                                         given.get()};
  part.memory = device->allocate(
      part.size, device->memoryTypeFor(needs, 0, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT), &imported);
  // The driver owns a descriptor that it has imported.
  given.release();
  bind(part);
}

VkMemoryRequirements GpuImage::makeImage(Part& part, const VkImageCreateInfo& info) {
  part.image = VKP_MAKE(*device, Image, info);
  VkMemoryRequirements needs{};
  device->vk.GetImageMemoryRequirements(device->handle, part.image.get(), &needs);
  part.extent = {info.extent.width, info.extent.height};
  part.format = info.format;
  part.size = needs.size;
  return needs;
}

void GpuImage::bind(Part& part) {
  device->check(device->vk.BindImageMemory(device->handle, part.image.get(), part.memory.get(), 0),
                "vkBindImageMemory");
  part.view = device->makeView(part.image.get(), part.format);
}

platform::File GpuImage::exportMemory() const {
  const VkMemoryGetFdInfoKHR info{VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR, nullptr,
                                  parts_.front().memory.get(), kOpaqueFd};
  int descriptor = -1;
  device->check(device->vk.GetMemoryFdKHR(device->handle, &info, &descriptor), "vkGetMemoryFdKHR");
  // The driver's own may be one that every child process would inherit.
  return platform::File::duplicate(platform::File(descriptor).get());
}

std::vector<std::shared_ptr<Producer>> GpuImage::implicitFences() const {
  std::vector<std::shared_ptr<Producer>> fences;
  for (const Part& part : parts_) {
    if (part.dmaBuf.get() >= 0) fences.push_back(std::make_shared<SyncFile>(part.dmaBuf.implicitFence()));
  }
  return fences;
}

void GpuImage::acquire(VkCommandBuffer commands) const {
  for (const Part& part : parts_)
    imageBarrier(device->vk, commands, part.image.get(), sharedUse(producersFamily_),
                 sharedUse(device->options.queueFamily, VK_ACCESS_MEMORY_READ_BIT));
}

void GpuImage::release(VkCommandBuffer commands) const {
  for (const Part& part : parts_)
    imageBarrier(device->vk, commands, part.image.get(), sharedUse(device->options.queueFamily),
                 sharedUse(producersFamily_));
}

}  // namespace vkp
