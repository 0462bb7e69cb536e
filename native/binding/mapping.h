#pragma once

#include <napi.h>

#include <memory>

#include "vulkan/memory.h"

namespace vkp {

// Staging memory as an ArrayBuffer. The JS thread only.
class Mapping {
 public:
  // Falls back to a buffer of JavaScript's own, and a copy, where external ones are forbidden.
  Mapping(Napi::Env env, std::shared_ptr<HostBuffer> staging, bool tryExternal);

  Napi::ArrayBuffer buffer() const { return buffer_.Value(); }
  // Leaves the bytes in staging memory and takes them out of JavaScript's reach.
  void seal();

 private:
  std::shared_ptr<HostBuffer> staging_;
  Napi::Reference<Napi::ArrayBuffer> buffer_;
  bool external_;
};

}  // namespace vkp
