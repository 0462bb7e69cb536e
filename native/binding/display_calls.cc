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

Napi::Object toJs(Napi::Env env, const platform::Connector& connector, uint32_t card) {
  auto object = Napi::Object::New(env);
  object["card"] = card;
  object["id"] = connector.id;
  object["type"] = connector.type;
  object["number"] = connector.number;
  object["modes"] = arrayOf(env, connector.modes, [&](const platform::Connector::Mode& mode) {
    auto each = Napi::Object::New(env);
    each["width"] = mode.width;
    each["height"] = mode.height;
    each["millihertz"] = mode.millihertz;
    each["interlaced"] = mode.interlaced;
    return each;
  });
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
  object["transforms"] = display.transforms;
  if (display.connector) object["connector"] = toJs(env, *display.connector, display.card);
  return object;
}

void listDisplays(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const auto entry = lookUp(environment.instances, arguments.u32());
  const uint32_t index = arguments.u32();
  environment.inBackground(request, [entry, index, asksKernel = arguments.next().flag()]() -> Build {
    VkPhysicalDevice physical = entry->adapters.at(index).handle;
    return [physical, displays = describeDisplays(*entry->instance, physical, asksKernel)](Napi::Env env) {
      return arrayOf(env, displays,
                     [&](const DisplayReport& display) { return toJs(env, display, physical); });
    };
  });
}

void watchHotplug(Environment& environment, Arguments& arguments) {
  const uint32_t id = arguments.u32();
  lookUp(environment.instances, id)->hotplug.emplace(environment.host, id);
}

void setDisplayPower(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a handle that listDisplays gave
  auto* const display = reinterpret_cast<VkDisplayKHR>(arguments.next().u64());
  const bool on = arguments.next().flag();
  auto step = [=, &presenter = entry.presenter, channel = environment.channel] {
    if (!presenter.settleWaits()) return false;
    channel->answer(request, [&] {
      presenter.setDisplayPower(display, on);
      return Build();
    });
    return true;
  };
  entry.queue.post(
      [&queue = entry.queue, &presenter = entry.presenter, step] { queue.rebuild(presenter, step); });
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
                             given.extent(), VkSurfaceTransformFlagBitsKHR(given["transform"].u32()),
                             given["periodNs"].i64(), given["card"].u32(), given["connector"].u32()});
  // NOLINTEND(performance-no-int-to-ptr)
}

void defineDisplayCalls(Napi::Object exports) {
  VKP_DEFINE(listDisplays);
  VKP_DEFINE(watchHotplug);
  VKP_DEFINE(setDisplayPower);
  VKP_DEFINE(probeCard);
}

}  // namespace vkp
