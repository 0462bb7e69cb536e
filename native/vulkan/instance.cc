#include "vulkan/instance.h"

#include <algorithm>
#include <cstring>
#include <mutex>

#include "core/library.h"

namespace vkp {
namespace {

constexpr const char* kValidationLayer = "VK_LAYER_KHRONOS_validation";

// The loader is one per process, and loads and unloads drivers and layers as instances come and
// go. Their start-up and tear-down code is not safe against each other.
std::mutex loaderMutex;

struct SharedInstance {
  std::mutex mutex;
  std::string key;
  std::weak_ptr<Instance> latest;
  std::shared_ptr<Instance> kept;
};

// Never destroyed: a thread may outlive the start of the process's exit.
SharedInstance& sharedInstance() {
  static auto* const state = new SharedInstance;
  return *state;
}

template <class Function>
Function global(PFN_vkGetInstanceProcAddr getProcAddr, const char* name) {
  return reinterpret_cast<Function>(getProcAddr(VK_NULL_HANDLE, name));
}

}  // namespace

std::vector<const char*> cStrings(const std::vector<std::string>& strings) {
  std::vector<const char*> pointers(strings.size());
  std::transform(strings.begin(), strings.end(), pointers.begin(), [](auto& text) { return text.c_str(); });
  return pointers;
}

std::shared_ptr<Instance> Instance::shared(const Options& options, const std::string& key) {
  SharedInstance& state = sharedInstance();
  const std::lock_guard lock(state.mutex);
  auto instance = state.key == key ? state.latest.lock() : nullptr;
  if (!instance || instance->retired) instance = std::make_shared<Instance>(options, nullptr);
  state.key = key;
  state.latest = instance;
  return instance;
}

void Instance::keep(std::shared_ptr<Instance> instance) {
  const std::lock_guard lock(sharedInstance().mutex);
  sharedInstance().kept.swap(instance);
}

Instance::Instance(const Options& options, std::shared_ptr<EventSink> events)
    : getProcAddr(Library(platform::kVulkanLoader, "ERR_VK_NO_LOADER", platform::kLoaderAdvice)
                      .find<PFN_vkGetInstanceProcAddr>("vkGetInstanceProcAddr")),
      id_(options.id),
      events_(std::move(events)) {
  const std::lock_guard lock(loaderMutex);
  if (auto version = global<PFN_vkEnumerateInstanceVersion>(getProcAddr, "vkEnumerateInstanceVersion")) {
    check(version(&loaderVersion), "vkEnumerateInstanceVersion");
  }
  if (loaderVersion < VK_API_VERSION_1_1) {
    throw Error("ERR_VK_NO_LOADER",
                std::string("The Vulkan loader is older than 1.1. ") + platform::kLoaderAdvice);
  }
  apiVersion = std::min<uint32_t>(loaderVersion, VK_API_VERSION_1_3);

  const char* listCall = "vkEnumerateInstanceExtensionProperties";
  auto list = global<PFN_vkEnumerateInstanceExtensionProperties>(getProcAddr, listCall);
  for (const auto& offered : enumerate<VkExtensionProperties>(listCall, list, nullptr)) {
    if (std::count(options.extensions.begin(), options.extensions.end(), offered.extensionName) != 0) {
      extensions.emplace_back(offered.extensionName);
    }
  }

  const VkApplicationInfo application{
      .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pEngineName = "vkpresent", .apiVersion = apiVersion};
  VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                            .pApplicationInfo = &application};
  const auto synchronization = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
  VkValidationFeaturesEXT checks{.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                 .enabledValidationFeatureCount = 1,
                                 .pEnabledValidationFeatures = &synchronization};
  const VkDebugUtilsMessengerCreateInfoEXT messages{
      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
      .messageSeverity =
          VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      .messageType =
          VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
      .pfnUserCallback = onMessage,
      .pUserData = this};
  if (options.validation) {
    validationVersion_ = findValidationLayer();
    extensions.emplace_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    extensions.emplace_back(VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME);
    info.enabledLayerCount = 1;
    info.ppEnabledLayerNames = &kValidationLayer;
    extend(info, checks);
  }
  const auto names = cStrings(extensions);
  info.enabledExtensionCount = countOf(names);
  info.ppEnabledExtensionNames = names.data();
  check(global<PFN_vkCreateInstance>(getProcAddr, "vkCreateInstance")(&info, nullptr, &handle),
        "vkCreateInstance");

#define VKP_LOAD(name) vk.name = reinterpret_cast<PFN_vk##name>(find("vk" #name));
  VKP_INSTANCE_FUNCTIONS(VKP_LOAD)
#undef VKP_LOAD

  if (!options.validation) return;
  const VkResult result = vk.CreateDebugUtilsMessengerEXT(handle, &messages, nullptr, &messenger_);
  if (result < 0) vk.DestroyInstance(handle, nullptr);
  check(result, "vkCreateDebugUtilsMessengerEXT");
}

Instance::~Instance() {
  const std::lock_guard lock(loaderMutex);
  if (messenger_ != VK_NULL_HANDLE) vk.DestroyDebugUtilsMessengerEXT(handle, messenger_, nullptr);
  vk.DestroyInstance(handle, nullptr);
}

bool Instance::has(const std::string& extension) const {
  return std::count(extensions.begin(), extensions.end(), extension) != 0;
}

void Instance::need(const char* extension) const {
  if (has(extension)) return;
  throw Error("ERR_VK_UNSUPPORTED", std::string("No installed Vulkan driver has ") + extension +
                                        ". Upgrade the driver, or present to another kind of target.");
}

uint32_t Instance::findValidationLayer() const {
  const char* call = "vkEnumerateInstanceLayerProperties";
  for (const auto& layer : enumerate<VkLayerProperties>(
           call, global<PFN_vkEnumerateInstanceLayerProperties>(getProcAddr, call))) {
    if (std::strcmp(layer.layerName, kValidationLayer) == 0) return layer.specVersion;
  }
  throw Error("ERR_VK_UNSUPPORTED",
              std::string("The Khronos validation layer is not installed. ") + platform::kValidationAdvice);
}

VkBool32 Instance::onMessage(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                             VkDebugUtilsMessageTypeFlagsEXT /*types*/,
                             const VkDebugUtilsMessengerCallbackDataEXT* data, void* instance) {
  const auto& self = *static_cast<const Instance*>(instance);
  const std::string text = std::string(data->pMessageIdName != nullptr ? data->pMessageIdName : "") + "\n" +
                           (data->pMessage != nullptr ? data->pMessage : "");
  const bool error = severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT;
  self.events_->postBytes({self.id_, ValidationEvent{.isError = error,
                                                     .layerVersion = self.validationVersion_,
                                                     .inWait2 = self.waits2InProgress > 0,
                                                     .freeingFenced = freeingFencedFrames}},
                          {text.begin(), text.end()});
  self.events_->flush();
  return VK_FALSE;
}

}  // namespace vkp
