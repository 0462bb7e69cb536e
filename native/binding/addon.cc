#include "binding/call.h"

namespace vkp {
namespace {

Napi::Value connect(const Napi::CallbackInfo& info) {
  Napi::Env env = info.Env();
  if (env.GetInstanceData<Environment>() != nullptr)
    throw Napi::Error::New(env, "The addon is connected already");
  auto* environment = new Environment(env, info[0].As<Napi::Float64Array>(), info[1].As<Napi::Function>(),
                                      info[2].As<Napi::Function>());
  env.SetInstanceData(environment);
  return Napi::BigInt::New(env, environment->dispatcher.epoch);
}

Napi::Value readClock(const Napi::CallbackInfo& info) { return Napi::BigInt::New(info.Env(), now()); }

// These still work after the shutdown, for 'exit' listeners that come later than ours.
void keepAlive(const Napi::CallbackInfo& info) {
  if (auto* environment = info.Env().GetInstanceData<Environment>())
    environment->channel->keepAlive(info.Env(), info[0].ToBoolean());
}

void wakeFor(const Napi::CallbackInfo& info) {
  Arguments arguments(info);
  const uint32_t swapchain = arguments.u32();
  if (auto* environment = info.Env().GetInstanceData<Environment>())
    attempt([&] { environment->channel->wakeFor(swapchain, arguments.u32()); });
}

Napi::Value deliver(const Napi::CallbackInfo& info) {
  auto* environment = info.Env().GetInstanceData<Environment>();
  return Napi::Boolean::New(info.Env(), environment != nullptr && environment->channel->deliver(info.Env()));
}

void shutDown(const Napi::CallbackInfo& info) {
  if (auto* environment = info.Env().GetInstanceData<Environment>())
    attempt([&] { environment->shutDown(); });
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("connect", Napi::Function::New(env, connect));
  exports.Set("keepAlive", Napi::Function::New(env, keepAlive));
  exports.Set("now", Napi::Function::New(env, readClock));
  exports.Set("wakeFor", Napi::Function::New(env, wakeFor));
  exports.Set("deliver", Napi::Function::New(env, deliver));
  exports.Set("shutDown", Napi::Function::New(env, shutDown));
  defineDeviceCalls(exports);
  defineDisplayCalls(exports);
  defineSwapchainCalls(exports);
  defineFrameCalls(exports);
  defineImageCalls(exports);
  defineGateCalls(exports);
  defineInputCalls(exports);
  defineWindowCalls(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(vkpresent, initialize)

}  // namespace vkp
