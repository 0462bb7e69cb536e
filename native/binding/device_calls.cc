#include <bit>

#include "binding/call.h"
#include "core/headroom.h"

namespace vkp {
namespace {

Napi::Value toJs(Napi::Env env, const Adapter& adapter) {
  const VkPhysicalDeviceProperties& properties = adapter.properties;
  auto object = Napi::Object::New(env);
  object["name"] = properties.deviceName;
  object["type"] = static_cast<int>(properties.deviceType);
  object["apiVersion"] = properties.apiVersion;
  object["vendorId"] = properties.vendorID;
  object["deviceId"] = properties.deviceID;
  object["maxImageSize"] = properties.limits.maxImageDimension2D;
  object["maxPushConstantBytes"] = properties.limits.maxPushConstantsSize;
  object["driverId"] = adapter.driverId;
  if (adapter.failure) object["failure"] = vkp::toJs(env, *adapter.failure).Value();
  object["driverName"] = adapter.driverName;
  object["driverInfo"] = adapter.driverInfo;
  object["extensions"] = strings(env, adapter.extensions);
  object["features"] = adapter.features;
  object["graphicsFamilies"] = numbers(env, adapter.graphicsFamilies);
  object["textureFormats"] = numbers(env, adapter.textureFormats);
  object["sharedFormats"] = numbers(env, adapter.sharedFormats);
  object["dmaBufLayouts"] = arrayOf(env, adapter.dmaBufLayouts, [&](const DmaBufLayout& layout) {
    auto each = Napi::Object::New(env);
    each["format"] = static_cast<int>(layout.format);
    each["modifier"] = Napi::BigInt::New(env, layout.modifier);
    each["planes"] = layout.planes;
    each["width"] = layout.largest.width;
    each["height"] = layout.largest.height;
    return each;
  });
  return object;
}

void openInstance(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const Argument given = arguments.next();
  const Instance::Options options{given["id"].u32(), given["extensions"].texts(), given["validation"].flag()};
  const std::string key = given["shareKey"].text();
  environment.inBackground(request, [options, key, events = environment.host.events]() -> Build {
    needDescriptors(4);
    auto entry = std::make_shared<Environment::InstanceEntry>();
    entry->instance =
        key.empty() ? std::make_shared<Instance>(options, events) : Instance::shared(options, key);
    entry->adapters = describeAdapters(*entry->instance);
    return [entry, id = options.id](Napi::Env env) {
      Environment::of(env).instances[id] = entry;
      auto object = Napi::Object::New(env);
      object["loaderVersion"] = entry->instance->loaderVersion;
      object["apiVersion"] = entry->instance->apiVersion;
      object["extensions"] = strings(env, entry->instance->extensions);
      object["adapters"] =
          arrayOf(env, entry->adapters, [&](const Adapter& adapter) { return toJs(env, adapter); });
      return object;
    };
  });
}

void closeInstance(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  auto lastHold = takeOut(environment.instances, arguments.u32());
  const bool keep = arguments.next().flag();
  environment.inBackground(request, [lastHold = std::move(lastHold), keep] {
    if (keep) Instance::keep(lastHold->instance);
    return Build();
  });
}

void probeSurface(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const auto entry = lookUp(environment.instances, arguments.u32());
  const uint32_t index = arguments.u32();
  const Features features = arguments.u32();
  const auto target = readTarget(environment, arguments.next());
  environment.inBackground(request, [=]() -> Build {
    const Adapter& adapter = entry->adapters.at(index);
    const SurfaceReport report =
        Surface(entry->instance, target).report(adapter.handle, adapter.graphicsFamilies, features);
    return [report](Napi::Env env) { return vkp::toJs(env, report); };
  });
}

void openDevice(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const Argument given = arguments.next();
  const uint32_t id = given["id"].u32();
  const auto entry = lookUp(environment.instances, given["instance"].u32());
  const uint32_t index = given["adapter"].u32();
  const Device::Options options{id, given["queueFamily"].u32(), given["features"].u32(),
                                given["extensions"].texts(),
                                std::bit_cast<const void*>(given["callersFeatures"].u64())};
  environment.inBackground(request, [=, host = environment.host]() -> Build {
    const auto device = std::make_shared<Device>(host, entry->instance, entry->adapters.at(index), options);
    return [device, id](Napi::Env env) {
      Environment::of(env).devices[id] = {device, QueueThread::start(device)};
      auto object = Napi::Object::New(env);
      object["features"] = device->features;
      object["instance"] = address(env, device->instance->handle);
      object["physicalDevice"] = address(env, device->physical);
      object["device"] = address(env, device->handle);
      object["getInstanceProcAddr"] = address(env, device->instance->getProcAddr);
      object["getDeviceProcAddr"] = address(env, device->instance->vk.GetDeviceProcAddr);
      return object;
    };
  });
}

void closeDevice(Environment& environment, Arguments& arguments) {
  auto closed = answerClose(environment, arguments.u32());
  environment.closeDevice(arguments.u32(), std::move(closed));
}

void openShader(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const uint32_t deviceId = arguments.u32();
  const uint32_t id = arguments.u32();
  const Argument given = arguments.next();
  const auto words = [&](const char* name) {
    const auto view = given[name].array<uint32_t>();
    return std::vector(view.begin(), view.end());
  };
  const Shader::Code code{words("vertex"), words("fragment"), given["entryPoint"].text(),
                          given["blends"].flag()};
  const std::vector formats = words("formats");
  environment.inBackground(request, [=, device = lookUp(environment.devices, deviceId).device]() -> Build {
    const auto shader = std::make_shared<Shader>(device, code);
    for (const uint32_t format : formats) shader->pipeline(VkFormat(format));
    return [deviceId, id, shader](Napi::Env env) {
      lookUp(Environment::of(env).devices, deviceId).shaders[id] = shader;
      return env.Undefined();
    };
  });
}

void prepareShader(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  auto& shaders = lookUp(environment.devices, arguments.u32()).shaders;
  const auto shader = lookUp(shaders, arguments.u32());
  environment.inBackground(request, [shader, format = VkFormat(arguments.u32())] {
    shader->pipeline(format);
    return Build();
  });
}

void closeShader(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.devices, arguments.u32());
  entry.queue->post([lastHold = takeOut(entry.shaders, arguments.u32())] {});
}

}  // namespace

Napi::Value toJs(Napi::Env env, const SurfaceReport& report) {
  auto object = Napi::Object::New(env);
  object["families"] = numbers(env, report.families);
  object["features"] = report.features;
  object["takesTargetTimes"] = report.takesTargetTimes;
  object["modes"] = numbers(env, report.modes);
  object["formats"] = formatsToJs(env, report.formats);
  return object;
}

Napi::Value formatsToJs(Napi::Env env, const std::vector<VkSurfaceFormatKHR>& formats) {
  return arrayOf(env, formats, [&](VkSurfaceFormatKHR each) {
    return numbers(env, std::vector<int>{each.format, each.colorSpace});
  });
}

QueueThread::Closed answerClose(const Environment& environment, uint32_t request) {
  return [channel = environment.channel, request](bool freed) {
    channel->answer(request, [&]() -> Build {
      return [freed](Napi::Env env) { return Napi::Boolean::New(env, freed); };
    });
  };
}

void defineDeviceCalls(Napi::Object exports) {
  VKP_DEFINE(openInstance);
  VKP_DEFINE(closeInstance);
  VKP_DEFINE(probeSurface);
  VKP_DEFINE(openDevice);
  VKP_DEFINE(closeDevice);
  VKP_DEFINE(openShader);
  VKP_DEFINE(prepareShader);
  VKP_DEFINE(closeShader);
}

}  // namespace vkp
