// Declares what vulkan-headers gained after 1.3.239 and the addon uses. Each block gives way to the
// real one where the headers have it. test/native/headers.test.ts holds both to the same layout.
#pragma once

#define VK_NO_PROTOTYPES
#include <vulkan/vulkan_core.h>

#ifndef VK_KHR_present_id2
constexpr auto VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_ID_2_KHR = VkStructureType(1000479000);
constexpr auto VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR = VkStructureType(1000479001);
constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR = VkStructureType(1000479002);
constexpr VkFlags VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR = 0x40;

struct VkSurfaceCapabilitiesPresentId2KHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentId2Supported;
};

struct VkPresentId2KHR {
  VkStructureType sType;
  const void* pNext;
  uint32_t swapchainCount;
  const uint64_t* pPresentIds;
};

struct VkPhysicalDevicePresentId2FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentId2;
};
#endif

#ifndef VK_KHR_present_wait2
constexpr auto VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR = VkStructureType(1000480000);
constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR = VkStructureType(1000480001);
constexpr auto VK_STRUCTURE_TYPE_PRESENT_WAIT_2_INFO_KHR = VkStructureType(1000480002);
constexpr VkFlags VK_SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR = 0x80;

struct VkSurfaceCapabilitiesPresentWait2KHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentWait2Supported;
};

struct VkPhysicalDevicePresentWait2FeaturesKHR {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentWait2;
};

struct VkPresentWait2InfoKHR {
  VkStructureType sType;
  const void* pNext;
  uint64_t presentId;
  uint64_t timeout;
};

using PFN_vkWaitForPresent2KHR = VkResult(VKAPI_PTR*)(VkDevice, VkSwapchainKHR, const VkPresentWait2InfoKHR*);
#endif

#ifndef VK_EXT_present_timing
constexpr auto VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_TIMING_FEATURES_EXT = VkStructureType(1000208000);
constexpr auto VK_STRUCTURE_TYPE_SWAPCHAIN_TIMING_PROPERTIES_EXT = VkStructureType(1000208001);
constexpr auto VK_STRUCTURE_TYPE_SWAPCHAIN_TIME_DOMAIN_PROPERTIES_EXT = VkStructureType(1000208002);
constexpr auto VK_STRUCTURE_TYPE_PRESENT_TIMINGS_INFO_EXT = VkStructureType(1000208003);
constexpr auto VK_STRUCTURE_TYPE_PRESENT_TIMING_INFO_EXT = VkStructureType(1000208004);
constexpr auto VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_INFO_EXT = VkStructureType(1000208005);
constexpr auto VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_PROPERTIES_EXT = VkStructureType(1000208006);
constexpr auto VK_STRUCTURE_TYPE_PAST_PRESENTATION_TIMING_EXT = VkStructureType(1000208007);
constexpr auto VK_STRUCTURE_TYPE_PRESENT_TIMING_SURFACE_CAPABILITIES_EXT = VkStructureType(1000208008);
constexpr auto VK_STRUCTURE_TYPE_SWAPCHAIN_CALIBRATED_TIMESTAMP_INFO_EXT = VkStructureType(1000208009);
constexpr auto VK_TIME_DOMAIN_PRESENT_STAGE_LOCAL_EXT = VkTimeDomainEXT(1000208000);
constexpr auto VK_TIME_DOMAIN_SWAPCHAIN_LOCAL_EXT = VkTimeDomainEXT(1000208001);
constexpr VkFlags VK_SWAPCHAIN_CREATE_PRESENT_TIMING_BIT_EXT = 0x200;
constexpr VkFlags VK_PRESENT_TIMING_INFO_PRESENT_AT_NEAREST_REFRESH_CYCLE_BIT_EXT = 0x2;
constexpr VkFlags VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_OUT_BIT_EXT = 0x4;
constexpr VkFlags VK_PRESENT_STAGE_IMAGE_FIRST_PIXEL_VISIBLE_BIT_EXT = 0x8;

struct VkPhysicalDevicePresentTimingFeaturesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentTiming;
  VkBool32 presentAtAbsoluteTime;
  VkBool32 presentAtRelativeTime;
};

struct VkPresentTimingSurfaceCapabilitiesEXT {
  VkStructureType sType;
  void* pNext;
  VkBool32 presentTimingSupported;
  VkBool32 presentAtAbsoluteTimeSupported;
  VkBool32 presentAtRelativeTimeSupported;
  VkFlags presentStageQueries;
};

struct VkSwapchainCalibratedTimestampInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkSwapchainKHR swapchain;
  VkFlags presentStage;
  uint64_t timeDomainId;
};

struct VkSwapchainTimingPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint64_t refreshDuration;
  uint64_t refreshInterval;
};

struct VkSwapchainTimeDomainPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint32_t timeDomainCount;
  VkTimeDomainEXT* pTimeDomains;
  uint64_t* pTimeDomainIds;
};

struct VkPastPresentationTimingInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkFlags flags;
  VkSwapchainKHR swapchain;
};

struct VkPresentStageTimeEXT {
  VkFlags stage;
  uint64_t time;
};

struct VkPastPresentationTimingEXT {
  VkStructureType sType;
  void* pNext;
  uint64_t presentId;
  uint64_t targetTime;
  uint32_t presentStageCount;
  VkPresentStageTimeEXT* pPresentStages;
  VkTimeDomainEXT timeDomain;
  uint64_t timeDomainId;
  VkBool32 reportComplete;
};

struct VkPastPresentationTimingPropertiesEXT {
  VkStructureType sType;
  void* pNext;
  uint64_t timingPropertiesCounter;
  uint64_t timeDomainsCounter;
  uint32_t presentationTimingCount;
  VkPastPresentationTimingEXT* pPresentationTimings;
};

struct VkPresentTimingInfoEXT {
  VkStructureType sType;
  const void* pNext;
  VkFlags flags;
  uint64_t targetTime;
  uint64_t timeDomainId;
  VkFlags presentStageQueries;
  VkFlags targetTimeDomainPresentStage;
};

struct VkPresentTimingsInfoEXT {
  VkStructureType sType;
  const void* pNext;
  uint32_t swapchainCount;
  const VkPresentTimingInfoEXT* pTimingInfos;
};

using PFN_vkSetSwapchainPresentTimingQueueSizeEXT = VkResult(VKAPI_PTR*)(VkDevice, VkSwapchainKHR, uint32_t);
using PFN_vkGetSwapchainTimingPropertiesEXT = VkResult(VKAPI_PTR*)(VkDevice, VkSwapchainKHR,
                                                                   VkSwapchainTimingPropertiesEXT*,
                                                                   uint64_t*);
using PFN_vkGetSwapchainTimeDomainPropertiesEXT = VkResult(VKAPI_PTR*)(VkDevice, VkSwapchainKHR,
                                                                       VkSwapchainTimeDomainPropertiesEXT*,
                                                                       uint64_t*);
using PFN_vkGetPastPresentationTimingEXT = VkResult(VKAPI_PTR*)(VkDevice,
                                                                const VkPastPresentationTimingInfoEXT*,
                                                                VkPastPresentationTimingPropertiesEXT*);
#endif

#ifndef VK_KHR_calibrated_timestamps
using PFN_vkGetCalibratedTimestampsKHR = PFN_vkGetCalibratedTimestampsEXT;
#endif

#ifndef VK_KHR_swapchain_maintenance1
using PFN_vkReleaseSwapchainImagesKHR = PFN_vkReleaseSwapchainImagesEXT;
#endif
