#include "binding/mapping.h"

#include <cstring>

#include "core/leak.h"

namespace vkp {

Mapping::Mapping(Napi::Env env, std::shared_ptr<HostBuffer> staging, bool tryExternal)
    : staging_(std::move(staging)) {
  napi_value value = nullptr;
  external_ = tryExternal && napi_create_external_arraybuffer(env, staging_->data(), staging_->size(),
                                                              nullptr, nullptr, &value) == napi_ok;
  buffer_ = Napi::Persistent(external_ ? Napi::ArrayBuffer(env, value)
                                       : Napi::ArrayBuffer::New(env, staging_->size()));
}

void Mapping::seal() {
  Napi::ArrayBuffer bytes = buffer();
  if (bytes.IsDetached()) {
    // ArrayBuffer.prototype.transfer() has moved our memory to a buffer that we cannot detach.
    if (external_) leak(staging_);
    return;
  }
  if (!external_) std::memcpy(staging_->data(), bytes.Data(), staging_->size());
  bytes.Detach();
}

}  // namespace vkp
