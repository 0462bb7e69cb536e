#include "binding/call.h"
#include "vulkan/display.h"

namespace vkp {
namespace {

Napi::Object toJs(Napi::Env env, const VkDisplayModePropertiesKHR& mode) {
  auto object = Napi::Object::New(env);
  object["handle"] = address(env, mode.displayMode);
  object["width"] = mode.parameters.visibleRegion.width;
  object["height"] = mode.parameters.visibleRegion.height;
  object["millihertz"] = mode.parameters.refreshRate;
  return object;
}

Napi::Object toJs(Napi::Env env, const DisplayReport& display, VkPhysicalDevice physical) {
  auto object = Napi::Object::New(env);
  object["handle"] = address(env, display.handle);
  object["physicalDevice"] = address(env, physical);
  object["name"] = display.name;
  object["width"] = display.nativeSize.width;
  object["height"] = display.nativeSize.height;
  object["modes"] = arrayOf(env, display.modes, [&](const auto& mode) { return toJs(env, mode); });
  object["planes"] = numbers(env, display.planes);
  return object;
}

void listDisplays(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const auto entry = lookUp(environment.instances, arguments.u32());
  environment.inBackground(request, [entry, index = arguments.u32()]() -> Build {
    VkPhysicalDevice physical = entry->adapters.at(index).handle;
    return [physical, displays = describeDisplays(*entry->instance, physical)](Napi::Env env) {
      return arrayOf(env, displays,
                     [&](const DisplayReport& display) { return toJs(env, display, physical); });
    };
  });
}

void probeCard(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  environment.inBackground(request, [path = arguments.next().text()]() -> Build {
    return [state = platform::probeCard(path)](Napi::Env env) {
      return Napi::Number::New(env, static_cast<int>(state));
    };
  });
}

}  // namespace

std::shared_ptr<Target> readTarget(Environment& environment, Argument given) {
  if (const Argument window = given["window"]) return lookUp(environment.windows, window.u32());
  if (!given["mode"]) return std::make_shared<HeadlessTarget>();
  // NOLINTBEGIN(performance-no-int-to-ptr): these are the handles that listDisplays gave
  return std::make_shared<DisplayTarget>(
      DisplayTarget::Options{reinterpret_cast<VkPhysicalDevice>(given["physicalDevice"].u64()),
                             reinterpret_cast<VkDisplayModeKHR>(given["mode"].u64()), given["plane"].u32(),
                             given.extent(), given["periodNs"].i64()});
  // NOLINTEND(performance-no-int-to-ptr)
}

void defineDisplayCalls(Napi::Object exports) {
  VKP_DEFINE(listDisplays);
  VKP_DEFINE(probeCard);
}

}  // namespace vkp
