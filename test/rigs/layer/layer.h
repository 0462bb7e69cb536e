// A Vulkan layer for tests. It sits next to the driver, logs what reaches it, injects faults, and
// offers VK_NV_present_barrier. test/rigs/layer.mjs controls it.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "core/clock.h"
#include "vulkan/api.h"

namespace layer {

// What the layer keeps for an instance or a device, and for all that is dispatched through it.
struct Dispatch {
  template <class Function>
  Function next(const char* name) {
    return reinterpret_cast<Function>(lookUp(name));
  }
  PFN_vkVoidFunction lookUp(const char* name) const;

  VkInstance instance = VK_NULL_HANDLE;
  VkDevice device = VK_NULL_HANDLE;
  PFN_vkGetInstanceProcAddr getInstanceProcAddr = nullptr;
  PFN_vkGetDeviceProcAddr getDeviceProcAddr = nullptr;
  std::map<std::string, PFN_vkVoidFunction, std::less<>> functions;
  std::atomic<bool> lost = false;
  std::string extensions;  // of a device
  // The barrier presents from whichever thread fills a set, so the layer guards the queue itself.
  std::mutex queue;
};
std::shared_ptr<Dispatch> dispatchOf(void* handle);
#define NEXT(handle, name) layer::dispatchOf(handle)->next<PFN_##name>(#name)

// control.cc

struct Fault {
  VkResult result;
  int index;  // for a present: the one swapchain that gets the result, or -1 for all
};
// Counts the call, sleeps or hangs if told to, and returns the result to inject, if any.
std::optional<Fault> enter(void* handle, std::string_view call);
// Takes the commands in VKPRESENT_TEST_COMMANDS, which semicolons part.
void obeyEnvironment();
bool isSet(const std::string& option);
// What follows `prefix` in an option that starts with it.
std::optional<std::string> valueOf(const std::string& prefix);
void countObjects(std::string_view type, int change);
// `fields` is the inside of a JSON object, with a comma before each field.
void log(const char* call, const std::string& fields);

template <class Value>
std::string field(const char* name, Value value) {
  return std::string(",\"").append(name).append("\":\"").append(std::to_string((uint64_t)value)).append("\"");
}

using vkp::findIn;

// capabilities.cc, swapchain.cc and timing.cc: the calls that are handled one by one.
PFN_vkVoidFunction capabilityHook(std::string_view name);
PFN_vkVoidFunction swapchainHook(std::string_view name);
PFN_vkVoidFunction timingHook(std::string_view name);
void timingDestroyed(VkSwapchainKHR swapchain);
// Turns what a present asks of a pretended clock into what the driver understands.
void toDriverClock(VkPresentTimingInfoEXT& timing);
#define HOOK(function) \
  if (name == "vk" #function) return reinterpret_cast<PFN_vkVoidFunction>(function)

// barrier.cc

// One swapchain's part of a vkQueuePresentKHR.
struct Present {
  VkQueue queue;
  VkSwapchainKHR swapchain;
  uint32_t image;
  VkSemaphore semaphore;
  std::optional<VkStructureType> idType;
  uint64_t id;
  VkFence fence;
};
void barrierCreated(VkSwapchainKHR swapchain, VkSwapchainKHR old, bool member);
void barrierDestroyed(VkSwapchainKHR swapchain);
bool inBarrier(VkSwapchainKHR swapchain);
// Holds a member's present until its set is full.
void barrierPresent(const Present& present);
VkResult forward(const Present& present);

}  // namespace layer
