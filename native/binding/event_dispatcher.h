#pragma once

#include "binding/channel.h"

namespace vkp {

// Hands a channel's items to the two callbacks of lib/native/channel.ts. The JS thread only.
class EventDispatcher {
 public:
  EventDispatcher(const Napi::Float64Array& records, const Napi::Function& onEvents,
                  const Napi::Function& onReply)
      : records_(Napi::Persistent(records)),
        onEvents_(Napi::Persistent(onEvents)),
        onReply_(Napi::Persistent(onReply)) {}

  // An item keeps its payload only if that was not handed over.
  void deliver(Napi::Env env, std::vector<Channel::Item>& items);

  // Times cross as doubles that count from the epoch, which keeps them exact for 104 days.
  double sinceEpoch(Nanos time) const;
  Nanos fromEpoch(double time) const;
  const Nanos epoch = now();

 private:
  void reply(Napi::Env env, Channel::Item& item);

  Napi::Reference<Napi::Float64Array> records_;
  Napi::FunctionReference onEvents_;
  Napi::FunctionReference onReply_;
};

// A plain error object with `code` and `result`, which lib/errors.ts turns into a VulkanError.
Napi::Error toJs(Napi::Env env, const Error& error);

}  // namespace vkp
