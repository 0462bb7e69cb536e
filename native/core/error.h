#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <system_error>

namespace vkp {

// Becomes a VulkanError in TypeScript. Without a code, the VkResult chooses one there.
class Error : public std::runtime_error {
 public:
  Error(const char* code, const std::string& message) : runtime_error(message), code(code) {}
  Error(int32_t result, const char* call) : runtime_error(call), result(result) {}

  const char* code = nullptr;
  int32_t result = 0;
};

// Runs `work` and returns what it threw, so that no exception ever leaves a thread.
template <class Work>
std::optional<Error> attempt(Work&& work) {
  try {
    work();
    return std::nullopt;
  } catch (const Error& error) {
    return error;
  } catch (const std::system_error&) {
    // The standard library throws that here only for want of a thread.
    return Error("ERR_VK_OUT_OF_MEMORY",
                 "Threads have run out. End some, or raise their limit, then try again.");
  } catch (const std::exception& error) {
    return Error("ERR_VK_OUT_OF_MEMORY", error.what());
  }
}

}  // namespace vkp
