#pragma once

#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "core/events.h"
#include "vulkan/api.h"

namespace vkp {

// A VkInstance from the Khronos loader. Making and destroying one blocks: never on the JS thread.
// In between any thread may use it.
class Instance {
 public:
  struct Options {
    uint32_t id = 0;                      // the target of validation events
    std::vector<std::string> extensions;  // to enable where the loader has them
    bool validation = false;
  };

  // The one that is in use under this key, or else a new one. It is not for validation, whose messages
  // could not be told apart.
  static std::shared_ptr<Instance> shared(const Options& options, const std::string& key);
  // Keeps a shared one until another is kept.
  static void keep(std::shared_ptr<Instance> instance);

  Instance(const Options& options, std::shared_ptr<EventSink> events);
  Instance(const Instance&) = delete;
  ~Instance();

  bool has(const std::string& extension) const;
  // Throws ERR_VK_UNSUPPORTED unless the extension is enabled.
  void need(const char* extension) const;
  PFN_vkVoidFunction find(const char* name) const { return getProcAddr(handle, name); }

  PFN_vkGetInstanceProcAddr getProcAddr;
  VkInstance handle = VK_NULL_HANDLE;
  InstanceFunctions vk;
  uint32_t loaderVersion = VK_API_VERSION_1_0;
  uint32_t apiVersion = VK_API_VERSION_1_0;
  std::vector<std::string> extensions;
  // Set when one of its devices was lost, since a new instance may be needed to find that GPU again.
  std::atomic<bool> retired = false;
  // Goes out with each validation message, to single out a false alarm about those waits.
  std::atomic<int> waits2InProgress = 0;
  // Likewise. Set while this thread frees frames whose present fences have signalled.
  static inline thread_local bool freeingFencedFrames = false;

 private:
  static VKAPI_ATTR VkBool32 VKAPI_CALL onMessage(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                  VkDebugUtilsMessageTypeFlagsEXT types,
                                                  const VkDebugUtilsMessengerCallbackDataEXT* data,
                                                  void* instance);
  // Returns its version, or throws.
  uint32_t findValidationLayer() const;

  uint32_t id_;
  uint32_t validationVersion_ = 0;
  std::shared_ptr<EventSink> events_;
  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
};

std::vector<const char*> cStrings(const std::vector<std::string>& strings);

}  // namespace vkp
