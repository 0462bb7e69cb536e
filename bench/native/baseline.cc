// What Node itself costs: a bare wake-up through a thread-safe function.
#include <napi.h>

#include <thread>

#include "core/clock.h"

namespace {

// wakeUps(count, intervalUs, callback): calls back with the hrtime at which each wake-up was sent.
void wakeUps(const Napi::CallbackInfo& info) {
  const auto wake = Napi::ThreadSafeFunction::New(info.Env(), info[2].As<Napi::Function>(), "baseline", 0, 1);
  const std::chrono::microseconds interval(info[1].ToNumber().Int64Value());
  std::thread([wake, interval, count = info[0].ToNumber().Int32Value()] {
    for (int sent = 0; sent < count; sent++) {
      std::this_thread::sleep_for(interval);
      wake.NonBlockingCall([time = vkp::now()](Napi::Env env, Napi::Function callback) {
        callback.Call({Napi::BigInt::New(env, time)});
      });
    }
    wake.Release();
  }).detach();
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("wakeUps", Napi::Function::New(env, wakeUps));
  return exports;
}

}  // namespace

NODE_API_MODULE(baseline, initialize)
