#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace vkp {

// Keeps an object, and all that it holds, until the process ends. For what a driver or JavaScript
// may still be using, where freeing it could crash. Any thread.
inline void leak(std::shared_ptr<void> object) {
  static std::mutex mutex;
  static auto* const kept = new std::vector<std::shared_ptr<void>>();
  const std::lock_guard lock(mutex);
  kept->push_back(std::move(object));
}

}  // namespace vkp
