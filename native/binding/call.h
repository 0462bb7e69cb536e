// What the files that export functions share: reading arguments, and making results.
#pragma once

#include <cstring>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "binding/environment.h"

namespace vkp {

// A value that lib/native/addon.ts declares, and that TypeScript has checked.
class Argument {
 public:
  explicit Argument(Napi::Value value) : value_(value) {}

  // An object's field.
  Argument operator[](const char* name) const { return Argument(value_.As<Napi::Object>().Get(name)); }
  explicit operator bool() const { return !value_.IsUndefined(); }

  uint32_t u32() const { return value_.As<Napi::Number>().Uint32Value(); }
  int32_t i32() const { return value_.As<Napi::Number>().Int32Value(); }
  int64_t i64() const { return value_.As<Napi::Number>().Int64Value(); }
  float f32() const { return value_.As<Napi::Number>().FloatValue(); }
  double f64() const { return value_.As<Napi::Number>().DoubleValue(); }
  bool flag() const { return value_.As<Napi::Boolean>().Value(); }
  // A function that takes nothing. What it throws passes through the caller.
  std::function<void()> callback() const {
    return [function = value_.As<Napi::Function>()] { function.Call({}); };
  }
  std::string text() const { return value_.As<Napi::String>().Utf8Value(); }
  VkExtent2D extent() const { return {(*this)["width"].u32(), (*this)["height"].u32()}; }
  VkRect2D rect() const { return {{(*this)["x"].i32(), (*this)["y"].i32()}, extent()}; }

  uint64_t u64() const {
    bool lossless = false;
    return value_.As<Napi::BigInt>().Uint64Value(&lossless);
  }

  template <class Element>
  std::span<const Element> array() const {
    const auto view = value_.As<Napi::TypedArrayOf<Element>>();
    return {view.Data(), view.ElementLength()};
  }

  // A struct of nothing but floats, from a Float32Array.
  template <class Floats>
  Floats floats() const {
    const auto given = array<float>();
    Floats all{};
    std::memcpy(&all, given.data(), std::min(given.size_bytes(), sizeof all));
    return all;
  }

  std::vector<Argument> items() const {
    const auto list = value_.As<Napi::Array>();
    std::vector<Argument> all;
    for (uint32_t i = 0; i < list.Length(); i++) all.emplace_back(list.Get(i));
    return all;
  }

  std::vector<std::string> texts() const {
    std::vector<std::string> strings;
    for (const Argument item : items()) strings.push_back(item.text());
    return strings;
  }

 private:
  Napi::Value value_;
};

// Gives a call's arguments in order. Those are ids and a value or two; a call with more takes named fields.
class Arguments {
 public:
  explicit Arguments(const Napi::CallbackInfo& info) : env(info.Env()), info_(info) {}

  Argument next() { return Argument(info_[next_++]); }
  uint32_t u32() { return next().u32(); }

  const Napi::Env env;

 private:
  const Napi::CallbackInfo& info_;
  size_t next_ = 0;
};

// Exports `function(Environment&, Arguments&)`, which may return nothing.
template <auto function>
void define(Napi::Object exports, const char* name) {
  const auto call = [](const Napi::CallbackInfo& info) -> Napi::Value {
    Arguments arguments(info);
    try {
      if constexpr (std::is_void_v<decltype(function(Environment::of(info.Env()), arguments))>) {
        function(Environment::of(info.Env()), arguments);
        return info.Env().Undefined();
      } else {
        return function(Environment::of(info.Env()), arguments);
      }
    } catch (const Napi::Error&) {
      throw;
    } catch (const std::exception&) {
      throw toJs(info.Env(), *attempt([] { throw; }));
    }
  };
  exports.Set(name, Napi::Function::New(exports.Env(), call, name));
}
#define VKP_DEFINE(name) define<name>(exports, #name)

template <class Items, class Convert>
Napi::Array arrayOf(Napi::Env env, const Items& items, Convert convert) {
  auto array = Napi::Array::New(env, items.size());
  uint32_t index = 0;
  for (const auto& item : items) array.Set(index++, convert(item));
  return array;
}

template <class Items>
Napi::Array numbers(Napi::Env env, const Items& items) {
  return arrayOf(env, items, [](auto item) { return static_cast<double>(item); });
}

inline Napi::Array strings(Napi::Env env, const std::vector<std::string>& items) {
  return arrayOf(env, items, [](const std::string& item) { return item; });
}

template <class Handle>
Napi::BigInt address(Napi::Env env, Handle handle) {
  return Napi::BigInt::New(env, reinterpret_cast<uint64_t>(handle));
}

// What a surface is to be made on.
std::shared_ptr<Target> readTarget(Environment& environment, Argument given);
Napi::Value toJs(Napi::Env env, const SurfaceReport& report);
Napi::Value formatsToJs(Napi::Env env, const std::vector<VkSurfaceFormatKHR>& formats);
// Answers a close request with whether everything was freed.
QueueThread::Closed answerClose(const Environment& environment, uint32_t request);

void defineDeviceCalls(Napi::Object exports);
void defineDisplayCalls(Napi::Object exports);
void defineSwapchainCalls(Napi::Object exports);
void defineFrameCalls(Napi::Object exports);
void defineImageCalls(Napi::Object exports);
void defineGateCalls(Napi::Object exports);
void defineInputCalls(Napi::Object exports);
void defineWindowCalls(Napi::Object exports);

}  // namespace vkp
