// The floor: the library's Vulkan calls, in plain C on one thread.
//
//   c_loop headless|wayland|display clear|upload|rgb10a2|rgba16float WIDTH HEIGHT WARMUP FRAMES [IN_FLIGHT]
//
// Headless, a frame ends with its fences. Elsewhere it ends with vkWaitForPresentKHR too. A display is the
// first, in its first mode, whose size WIDTH and HEIGHT must be.
#define VK_USE_PLATFORM_WAYLAND_KHR
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <vulkan/vulkan.h>

#include "wayland_toolkit.h"

#define OK(call) check(call, #call)
#define TYPE(name) .sType = VK_STRUCTURE_TYPE_##name
enum { kMostImages = 16 };
static const uint64_t kPatience = 2000000000;

static int onWayland, onDisplay;
#define WAITS (onWayland || onDisplay)
static VkExtent2D extent;
static VkFormat format = VK_FORMAT_B8G8R8A8_UNORM;
static VkPhysicalDevice physical;
static VkSurfaceKHR surface;
static VkDevice device;
static VkQueue queue;
static VkSwapchainKHR swapchain;
static VkImage images[kMostImages];
// What one frame in flight needs.
typedef struct {
  VkCommandPool pool;
  VkCommandBuffer commands;
  VkSemaphore acquired, rendered;
  VkFence fences[2];  // the submit's and the present's
  VkBuffer staging;
  void* mapped;
  uint64_t id;  // 0 while it is not in flight
  double calledUs;
} Slot;
static PFN_vkWaitForPresentKHR waitForPresent;
// Sums over all frames: the time in vkQueuePresentKHR, and from there to the frame's end.
static double presentUs, latencyUs;

static void check(VkResult result, const char* call) {
  if (result == VK_SUCCESS || result == VK_INCOMPLETE) return;
  printf("%s returned %d\n", call, result);
  abort();
}

static double clockUs(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return (double)time.tv_sec * 1e6 + (double)time.tv_nsec / 1e3;
}

typedef struct {
  double timeUs, cpuUs, wakeUps, presentUs, latencyUs;
} Reading;

static Reading reading(void) {
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  return (Reading){clockUs(CLOCK_MONOTONIC), clockUs(CLOCK_PROCESS_CPUTIME_ID), (double)usage.ru_nvcsw,
                   presentUs, latencyUs};
}

static void openSurface(void) {
  const char* extensions[] = {"VK_KHR_surface", "VK_KHR_get_surface_capabilities2",
                              "VK_EXT_surface_maintenance1",
                              onWayland   ? "VK_KHR_wayland_surface"
                              : onDisplay ? "VK_KHR_display"
                                          : "VK_EXT_headless_surface"};
  const VkApplicationInfo application = {TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_1};
  VkInstance instance;
  OK(vkCreateInstance(
      &(VkInstanceCreateInfo){TYPE(INSTANCE_CREATE_INFO), .pApplicationInfo = &application,
                              .enabledExtensionCount = 4, .ppEnabledExtensionNames = extensions},
      NULL, &instance));
  OK(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical));
  if (onWayland) {
    VkWaylandSurfaceCreateInfoKHR info = {TYPE(WAYLAND_SURFACE_CREATE_INFO_KHR),
                                          .display = toolkitConnect(NULL)};
    info.surface = toolkitOpenWindow();
    OK(vkCreateWaylandSurfaceKHR(instance, &info, NULL, &surface));
  } else if (onDisplay) {
    VkDisplayPropertiesKHR display;
    VkDisplayModePropertiesKHR mode;
    OK(vkGetPhysicalDeviceDisplayPropertiesKHR(physical, &(uint32_t){1}, &display));
    OK(vkGetDisplayModePropertiesKHR(physical, display.display, &(uint32_t){1}, &mode));
    OK(vkCreateDisplayPlaneSurfaceKHR(
        instance,
        &(VkDisplaySurfaceCreateInfoKHR){
            TYPE(DISPLAY_SURFACE_CREATE_INFO_KHR), .displayMode = mode.displayMode,
            .transform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
            .alphaMode = VK_DISPLAY_PLANE_ALPHA_OPAQUE_BIT_KHR, .imageExtent = extent},
        NULL, &surface));
  } else {
    PFN_vkCreateHeadlessSurfaceEXT create =
        (PFN_vkCreateHeadlessSurfaceEXT)vkGetInstanceProcAddr(instance, "vkCreateHeadlessSurfaceEXT");
    OK(create(instance, &(VkHeadlessSurfaceCreateInfoEXT){TYPE(HEADLESS_SURFACE_CREATE_INFO_EXT)}, NULL,
              &surface));
  }
}

static void openDevice(void) {
  const char* extensions[] = {"VK_KHR_swapchain", "VK_EXT_swapchain_maintenance1", "VK_KHR_present_id",
                              "VK_KHR_present_wait"};
  VkPhysicalDevicePresentIdFeaturesKHR id = {TYPE(PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR), .presentId = 1};
  VkPhysicalDevicePresentWaitFeaturesKHR wait = {TYPE(PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR), &id,
                                                 .presentWait = 1};
  const VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT fence = {
      TYPE(PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT), WAITS ? &wait : NULL,
      .swapchainMaintenance1 = 1};
  const VkDeviceQueueCreateInfo queueInfo = {TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1,
                                             .pQueuePriorities = &(float){1}};
  OK(vkCreateDevice(
      physical,
      &(VkDeviceCreateInfo){TYPE(DEVICE_CREATE_INFO), &fence, .queueCreateInfoCount = 1,
                            .pQueueCreateInfos = &queueInfo, .enabledExtensionCount = WAITS ? 4 : 2,
                            .ppEnabledExtensionNames = extensions},
      NULL, &device));
  vkGetDeviceQueue(device, 0, 0, &queue);
  waitForPresent = (PFN_vkWaitForPresentKHR)vkGetDeviceProcAddr(device, "vkWaitForPresentKHR");

  VkSurfaceCapabilitiesKHR limits;
  OK(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(physical, surface, &limits));
  OK(vkCreateSwapchainKHR(
      device,
      &(VkSwapchainCreateInfoKHR){
          TYPE(SWAPCHAIN_CREATE_INFO_KHR), .surface = surface, .minImageCount = limits.minImageCount + 1,
          .imageFormat = format, .imageExtent = extent, .imageArrayLayers = 1,
          .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
          .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
          .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, .presentMode = VK_PRESENT_MODE_FIFO_KHR},
      NULL, &swapchain));
  OK(vkGetSwapchainImagesKHR(device, swapchain, &(uint32_t){kMostImages}, images));
}

static void makeSlot(Slot* slot) {
  OK(vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){TYPE(COMMAND_POOL_CREATE_INFO)}, NULL,
                         &slot->pool));
  OK(vkAllocateCommandBuffers(
      device,
      &(VkCommandBufferAllocateInfo){TYPE(COMMAND_BUFFER_ALLOCATE_INFO), .commandPool = slot->pool,
                                     .commandBufferCount = 1},
      &slot->commands));
  for (int i = 0; i < 2; i++) {
    OK(vkCreateSemaphore(device, &(VkSemaphoreCreateInfo){TYPE(SEMAPHORE_CREATE_INFO)}, NULL,
                         i ? &slot->rendered : &slot->acquired));
    OK(vkCreateFence(device, &(VkFenceCreateInfo){TYPE(FENCE_CREATE_INFO)}, NULL, &slot->fences[i]));
  }
}

// Only for lavapipe, whose one memory type is host-visible.
static void makeStaging(Slot* slot, size_t bytes) {
  VkDeviceMemory memory;
  OK(vkCreateBuffer(device,
                    &(VkBufferCreateInfo){TYPE(BUFFER_CREATE_INFO), .size = bytes,
                                          .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT},
                    NULL, &slot->staging));
  OK(vkAllocateMemory(device, &(VkMemoryAllocateInfo){TYPE(MEMORY_ALLOCATE_INFO), .allocationSize = bytes},
                      NULL, &memory));
  OK(vkBindBufferMemory(device, slot->staging, memory, 0));
  OK(vkMapMemory(device, memory, 0, bytes, 0, &slot->mapped));
}

static void record(const Slot* slot, VkImage image) {
  VkCommandBuffer commands = slot->commands;
  const VkImageSubresourceRange whole = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
  VkImageMemoryBarrier change = {TYPE(IMAGE_MEMORY_BARRIER), .dstAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
                                 .newLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, .image = image,
                                 .subresourceRange = whole};
  OK(vkResetCommandPool(device, slot->pool, 0));
  OK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){TYPE(COMMAND_BUFFER_BEGIN_INFO)}));
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_TRANSFER_BIT, 0, 0, NULL,
                       0, NULL, 1, &change);
  if (slot->staging) {
    vkCmdCopyBufferToImage(commands, slot->staging, image, change.newLayout, 1,
                           &(VkBufferImageCopy){.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                                .imageExtent = {extent.width, extent.height, 1}});
  } else {
    vkCmdClearColorImage(commands, image, change.newLayout,
                         &(VkClearColorValue){.float32 = {0, 0.4F, 0.8F, 1}}, 1, &whole);
  }
  change.oldLayout = change.newLayout;
  change.newLayout = VK_IMAGE_LAYOUT_PRESENT_SRC_KHR;
  change.srcAccessMask = change.dstAccessMask;
  change.dstAccessMask = 0;
  vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, 0, 0,
                       NULL, 0, NULL, 1, &change);
  OK(vkEndCommandBuffer(commands));
}

static uint32_t submitFrame(Slot* slot) {
  uint32_t index = 0;
  OK(vkAcquireNextImageKHR(device, swapchain, kPatience, slot->acquired, VK_NULL_HANDLE, &index));
  record(slot, images[index]);

  OK(vkQueueSubmit(
      queue, 1,
      &(VkSubmitInfo){TYPE(SUBMIT_INFO), .waitSemaphoreCount = 1, .pWaitSemaphores = &slot->acquired,
                      .pWaitDstStageMask = &(VkPipelineStageFlags){VK_PIPELINE_STAGE_TRANSFER_BIT},
                      .commandBufferCount = 1, .pCommandBuffers = &slot->commands, .signalSemaphoreCount = 1,
                      .pSignalSemaphores = &slot->rendered},
      slot->fences[0]));
  return index;
}

static void presentFrame(Slot* slot, uint32_t index, uint64_t id) {
  slot->id = id;
  const VkPresentIdKHR ids = {TYPE(PRESENT_ID_KHR), .swapchainCount = 1, .pPresentIds = &id};
  const VkSwapchainPresentFenceInfoEXT fence = {TYPE(SWAPCHAIN_PRESENT_FENCE_INFO_EXT),
                                                WAITS ? (void*)&ids : NULL, .swapchainCount = 1,
                                                .pFences = &slot->fences[1]};
  slot->calledUs = clockUs(CLOCK_MONOTONIC);
  OK(vkQueuePresentKHR(queue, &(VkPresentInfoKHR){TYPE(PRESENT_INFO_KHR), &fence, .waitSemaphoreCount = 1,
                                                  .pWaitSemaphores = &slot->rendered, .swapchainCount = 1,
                                                  .pSwapchains = &swapchain, .pImageIndices = &index}));
  presentUs += clockUs(CLOCK_MONOTONIC) - slot->calledUs;
}

static void endFrame(Slot* slot) {
  if (slot->id == 0) return;
  OK(vkWaitForFences(device, 2, slot->fences, VK_TRUE, kPatience));
  OK(vkResetFences(device, 2, slot->fences));
  if (WAITS) OK(waitForPresent(device, swapchain, slot->id, kPatience));
  latencyUs += clockUs(CLOCK_MONOTONIC) - slot->calledUs;
  slot->id = 0;
}

int main(int count, char** arguments) {
  if (count != 7 && count != 8) return 2;
  const int depth = count == 8 && strcmp(arguments[7], "2") == 0 ? 2 : 1;
  onWayland = strcmp(arguments[1], "wayland") == 0;
  onDisplay = strcmp(arguments[1], "display") == 0;
  extent = (VkExtent2D){strtoul(arguments[3], NULL, 10), strtoul(arguments[4], NULL, 10)};
  const long warmup = strtol(arguments[5], NULL, 10);
  const long frames = strtol(arguments[6], NULL, 10);
  if (strcmp(arguments[2], "rgb10a2") == 0) format = VK_FORMAT_A2B10G10R10_UNORM_PACK32;
  if (strcmp(arguments[2], "rgba16float") == 0) format = VK_FORMAT_R16G16B16A16_SFLOAT;
  openSurface();
  openDevice();

  // Written to, so that these are real pages and not one shared page of zeroes.
  const size_t bytes =
      (size_t)extent.width * extent.height * (format == VK_FORMAT_R16G16B16A16_SFLOAT ? 8 : 4);
  void* pixels = memset(malloc(bytes), 64, bytes);
  Slot slots[2] = {0};
  for (int i = 0; i < depth; i++) {
    makeSlot(&slots[i]);
    if (strcmp(arguments[2], "clear") != 0) makeStaging(&slots[i], bytes);
  }

  Reading start = reading();
  for (long frame = -warmup; frame < frames; frame++) {
    if (frame == 0) start = reading();
    Slot* slot = &slots[(warmup + frame) % depth];
    Slot* next = &slots[(warmup + frame + 1) % depth];
    if (slot->mapped && depth == 1) memcpy(slot->mapped, pixels, bytes);
    const uint32_t index = submitFrame(slot);
    // A software device's present blocks until the frame is rendered, so the next is filled before it.
    if (next->mapped && depth > 1) {
      endFrame(next);
      memcpy(next->mapped, pixels, bytes);
    }
    presentFrame(slot, index, warmup + frame + 1);
    endFrame(next);
  }
  for (int i = 0; i < depth; i++) endFrame(&slots[i]);
  const Reading end = reading();
  const double each = 1 / (double)frames;
  printf("{\"frameUs\":%.2f,\"cpuUs\":%.2f,\"wakeUps\":%.2f,\"presentUs\":%.2f,\"latencyUs\":%.2f}\n",
         (end.timeUs - start.timeUs) * each, (end.cpuUs - start.cpuUs) * each,
         (end.wakeUps - start.wakeUps) * each, (end.presentUs - start.presentUs) * each,
         (end.latencyUs - start.latencyUs) * each);
  free(pixels);
  return 0;
}
