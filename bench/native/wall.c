// The floor for a wall: four direct displays in one vkQueuePresentKHR, once the last of their frames is
// ready.
//
//   c_wall WIDTH HEIGHT SETS
//
// It draws nothing. The modelled card's log tells which sets were torn.
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <vulkan/vulkan.h>

#define OK(call) check(call, #call)
#define TYPE(name) .sType = VK_STRUCTURE_TYPE_##name
enum { kDisplays = 4, kLongestWaitUs = 16000 };

static void check(VkResult result, const char* call) {
  if (result == VK_SUCCESS || result == VK_INCOMPLETE) return;
  (void)fprintf(stderr, "%s returned %d\n", call, result);
  abort();
}

static VkDevice openWall(VkExtent2D extent, VkSwapchainKHR* swapchains) {
  VkInstance instance;
  VkPhysicalDevice physical;
  VkDevice device;
  OK(vkCreateInstance(
      &(VkInstanceCreateInfo){
          TYPE(INSTANCE_CREATE_INFO), .enabledExtensionCount = 2,
          .pApplicationInfo = &(VkApplicationInfo){TYPE(APPLICATION_INFO), .apiVersion = VK_API_VERSION_1_1},
          .ppEnabledExtensionNames = (const char*[]){"VK_KHR_surface", "VK_KHR_display"}},
      NULL, &instance));
  OK(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical));
  VkPhysicalDevicePresentIdFeaturesKHR id = {TYPE(PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR), .presentId = 1};
  VkPhysicalDevicePresentWaitFeaturesKHR wait = {TYPE(PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR), &id,
                                                 .presentWait = 1};
  OK(vkCreateDevice(
      physical,
      &(VkDeviceCreateInfo){
          TYPE(DEVICE_CREATE_INFO), &wait, .queueCreateInfoCount = 1,
          .pQueueCreateInfos = &(VkDeviceQueueCreateInfo){TYPE(DEVICE_QUEUE_CREATE_INFO), .queueCount = 1,
                                                          .pQueuePriorities = &(float){1}},
          .enabledExtensionCount = 3,
          .ppEnabledExtensionNames =
              (const char*[]){"VK_KHR_swapchain", "VK_KHR_present_id", "VK_KHR_present_wait"}},
      NULL, &device));

  VkDisplayPropertiesKHR displays[kDisplays];
  OK(vkGetPhysicalDeviceDisplayPropertiesKHR(physical, &(uint32_t){kDisplays}, displays));
  for (uint32_t i = 0; i < kDisplays; i++) {
    VkDisplayModePropertiesKHR mode;
    VkSurfaceKHR surface;
    OK(vkGetDisplayModePropertiesKHR(physical, displays[i].display, &(uint32_t){1}, &mode));
    OK(vkCreateDisplayPlaneSurfaceKHR(
        instance,
        &(VkDisplaySurfaceCreateInfoKHR){
            TYPE(DISPLAY_SURFACE_CREATE_INFO_KHR), .displayMode = mode.displayMode, .planeIndex = i,
            .transform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
            .alphaMode = VK_DISPLAY_PLANE_ALPHA_OPAQUE_BIT_KHR, .imageExtent = extent},
        NULL, &surface));
    OK(vkCreateSwapchainKHR(
        device,
        &(VkSwapchainCreateInfoKHR){TYPE(SWAPCHAIN_CREATE_INFO_KHR), .surface = surface, .minImageCount = 3,
                                    .imageFormat = VK_FORMAT_B8G8R8A8_UNORM, .imageExtent = extent,
                                    .imageArrayLayers = 1, .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                    .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
                                    .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                    .presentMode = VK_PRESENT_MODE_FIFO_KHR},
        NULL, &swapchains[i]));
  }
  return device;
}

static VkCommandBuffer recordNothing(VkDevice device) {
  VkCommandPool pool;
  VkCommandBuffer commands;
  OK(vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){TYPE(COMMAND_POOL_CREATE_INFO)}, NULL, &pool));
  OK(vkAllocateCommandBuffers(device,
                              &(VkCommandBufferAllocateInfo){TYPE(COMMAND_BUFFER_ALLOCATE_INFO),
                                                             .commandPool = pool, .commandBufferCount = 1},
                              &commands));
  OK(vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){TYPE(COMMAND_BUFFER_BEGIN_INFO)}));
  OK(vkEndCommandBuffer(commands));
  return commands;
}

int main(int count, char** arguments) {
  if (count != 4) return 2;
  VkSwapchainKHR swapchains[kDisplays];
  VkDevice device =
      openWall((VkExtent2D){strtoul(arguments[1], NULL, 10), strtoul(arguments[2], NULL, 10)}, swapchains);
  VkQueue queue;
  VkFence acquired;
  vkGetDeviceQueue(device, 0, 0, &queue);
  OK(vkCreateFence(device, &(VkFenceCreateInfo){TYPE(FENCE_CREATE_INFO)}, NULL, &acquired));
  VkSemaphore rendered[kDisplays];
  for (int i = 0; i < kDisplays; i++)
    OK(vkCreateSemaphore(device, &(VkSemaphoreCreateInfo){TYPE(SEMAPHORE_CREATE_INFO)}, NULL, &rendered[i]));
  VkCommandBuffer commands = recordNothing(device);
  PFN_vkWaitForPresentKHR waitForPresent =
      (PFN_vkWaitForPresentKHR)vkGetDeviceProcAddr(device, "vkWaitForPresentKHR");

  unsigned seed = 1;
  for (uint64_t set = 1; set <= strtoul(arguments[3], NULL, 10); set++) {
    uint32_t images[kDisplays];
    uint64_t ids[kDisplays];
    int lastReadyUs = 0;
    for (int i = 0; i < kDisplays; i++) {
      OK(vkAcquireNextImageKHR(device, swapchains[i], UINT64_MAX, VK_NULL_HANDLE, acquired, &images[i]));
      OK(vkWaitForFences(device, 1, &acquired, VK_TRUE, UINT64_MAX));
      OK(vkResetFences(device, 1, &acquired));
      ids[i] = set;
      const int readyUs = rand_r(&seed) % kLongestWaitUs;
      if (readyUs > lastReadyUs) lastReadyUs = readyUs;
    }
    usleep(lastReadyUs);
    OK(vkQueueSubmit(queue, 1,
                     &(VkSubmitInfo){TYPE(SUBMIT_INFO), .commandBufferCount = 1, .pCommandBuffers = &commands,
                                     .signalSemaphoreCount = kDisplays, .pSignalSemaphores = rendered},
                     VK_NULL_HANDLE));
    const VkPresentIdKHR named = {TYPE(PRESENT_ID_KHR), .swapchainCount = kDisplays, .pPresentIds = ids};
    OK(vkQueuePresentKHR(queue,
                         &(VkPresentInfoKHR){TYPE(PRESENT_INFO_KHR), &named, .waitSemaphoreCount = kDisplays,
                                             .pWaitSemaphores = rendered, .swapchainCount = kDisplays,
                                             .pSwapchains = swapchains, .pImageIndices = images}));
    for (int i = 0; i < kDisplays; i++) OK(waitForPresent(device, swapchains[i], set, UINT64_MAX));
  }
  puts("{}");
  return 0;
}
