#include "core/headroom.h"

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <mutex>
#include <thread>
#include <vector>

#include "core/platform.h"

namespace vkp {
namespace {

// A call that fails gives back the threads that it had got, and lavapipe takes two for each core.
void needThreads() {
  std::mutex gate;
  std::vector<std::jthread> threads;
  const std::lock_guard closed(gate);
  for (unsigned i = 0; i < 2 * std::min(std::thread::hardware_concurrency(), 32U) + 4; i++)
    threads.emplace_back([&] { const std::lock_guard passing(gate); });
}

}  // namespace

void needDescriptors(size_t count) { const std::vector<platform::Wakeup> taken(count); }

Error blameShortage(const Error& error) {
  const std::string_view code = error.code != nullptr ? error.code : "";
  const bool fromDriver = error.result == VK_ERROR_INITIALIZATION_FAILED ||
                          error.result == VK_ERROR_INCOMPATIBLE_DRIVER || error.result == VK_ERROR_UNKNOWN;
  if (!fromDriver && code != "ERR_VK_NO_DISPLAY" && code != "ERR_VK_NO_LOADER") return error;
  const auto shortage = attempt([&] {
    needDescriptors(8);
    if (fromDriver) needThreads();
  });
  return shortage.value_or(error);
}

}  // namespace vkp
