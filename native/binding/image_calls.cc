// Every call here starts with a device's id and an image's, after its request if it has one.
#include <future>

#include "binding/call.h"
#include "tap/tap.h"
#include "vulkan/image_transfer.h"

namespace vkp {
namespace {

Napi::Value toJs(Napi::Env env, const GpuImage& image) {
  const VkPhysicalDeviceIDProperties& identity = image.device->identity;
  auto object = Napi::Object::New(env);
  object["size"] = static_cast<double>(image.parts().front().size);
  object["memoryTypeIndex"] = image.parts().front().memoryType;
  object["usage"] = kSharedUsage;
  object["deviceUuid"] = numbers(env, std::span(identity.deviceUUID));
  object["driverUuid"] = numbers(env, std::span(identity.driverUUID));
  return object;
}

Build adopt(uint32_t device, uint32_t id, std::shared_ptr<GpuImage> image) {
  return [device, id, image = std::move(image)](Napi::Env env) {
    lookUp(Environment::of(env).devices, device).images[id] = {image};
    return toJs(env, *image);
  };
}

// Submits it on the queue thread, which is ahead of any closing that JavaScript asks for later, and answers
// from a thread that can wait.
void transfer(Environment& environment, uint32_t request, QueueThread& queue,
              std::function<std::shared_ptr<ImageTransfer>()> submit,
              std::function<Build(std::vector<uint8_t>)> answer) {
  queue.post([=, channel = environment.channel, threads = environment.host.threads]() mutable {
    std::shared_ptr<ImageTransfer> work;
    const auto error = attempt([&] { work = submit(); });
    const auto finish = [=]() mutable {
      channel->answer(request, [&] {
        if (error) throw Error(*error);
        return std::exchange(answer, nullptr)(std::exchange(work, nullptr)->finish());
      });
    };
    if (attempt([&] { threads->spawn("vkp-call", finish); })) std::function<void()>{finish}();
  });
}

void importImage(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const uint32_t deviceId = arguments.u32();
  const uint32_t id = arguments.u32();
  auto planes = std::make_shared<std::vector<GpuImage::DmaBufPlane>>();
  for (const Argument given : arguments.next().items()) {
    auto& plane = planes->emplace_back(GpuImage::DmaBufPlane{
        platform::File::duplicate(given["fd"].i32()), static_cast<VkDeviceSize>(given["fileSize"].i64()),
        given.extent(), VkFormat(given["format"].u32()), given["modifier"].u64()});
    for (const Argument layout : given["layouts"].items())
      plane.layouts.push_back(
          {.offset = static_cast<VkDeviceSize>(layout["offset"].i64()), .rowPitch = layout["stride"].u32()});
  }
  environment.inBackground(request, [=, device = lookUp(environment.devices, deviceId).device] {
    return adopt(deviceId, id, std::make_shared<GpuImage>(device, id, std::move(*planes)));
  });
}

void createSharedImage(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const uint32_t deviceId = arguments.u32();
  const uint32_t id = arguments.u32();
  const Argument given = arguments.next();
  auto& entry = lookUp(environment.devices, deviceId);
  auto image = std::make_shared<std::shared_ptr<GpuImage>>();
  const auto imported = std::make_shared<platform::File>(given["fd"] ? given["fd"].i32() : -1);
  const auto view = given["pixels"] ? given["pixels"].array<uint8_t>() : std::span<const uint8_t>();
  const std::vector pixels(view.begin(), view.end());
  transfer(
      environment, request, *entry.queue,
      [=, device = entry.device, extent = given.extent(), format = VkFormat(given["format"].u32())] {
        *image = std::make_shared<GpuImage>(device, id, extent, format, std::move(*imported));
        return std::make_shared<ImageTransfer>(*image, pixels);
      },
      [=](const std::vector<uint8_t>&) { return adopt(deviceId, id, std::move(*image)); });
}

Environment::ImageEntry& imageOf(Environment& environment, Arguments& arguments) {
  auto& images = lookUp(environment.devices, arguments.u32()).images;
  return lookUp(images, arguments.u32());
}

Napi::Value exportImage(Environment& environment, Arguments& arguments) {
  return Napi::Number::New(arguments.env, imageOf(environment, arguments).image->exportMemory().release());
}

void closeImage(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.devices, arguments.u32());
  entry.queue->post([lastHold = takeOut(entry.images, arguments.u32())] {});
}

Napi::Value isTapLoaded(Environment& /*environment*/, Arguments& arguments) {
  return Napi::Boolean::New(arguments.env, tap::isLoaded());
}

// It allocates on the JS thread, as WebGPU does for the texture that it mirrors.
void createTappedImage(Environment& environment, Arguments& arguments) {
  const uint32_t deviceId = arguments.u32();
  const uint32_t id = arguments.u32();
  const Argument given = arguments.next();
  auto image = std::make_shared<GpuImage>(lookUp(environment.devices, deviceId).device, id, given.extent(),
                                          VkFormat(given["format"].u32()));
  tap::attach(*image, given["createTag"].callback());
  lookUp(environment.devices, deviceId).images[id] = {std::move(image)};
}

Napi::Value copyThroughTap(Environment& environment, Arguments& arguments) {
  const uint32_t deviceId = arguments.u32();
  const uint32_t id = arguments.u32();
  // Before the entry is looked up, since it runs JavaScript.
  const auto copy = tap::copy(arguments.next().callback());
  if (copy) lookUp(lookUp(environment.devices, deviceId).images, id).lastCopy = copy;
  return Napi::Boolean::New(arguments.env, copy != nullptr);
}

Napi::Value isImageInUse(Environment& environment, Arguments& arguments) {
  return Napi::Boolean::New(arguments.env, imageOf(environment, arguments).image.use_count() > 1);
}

void awaitCopy(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  environment.inBackground(request, [copy = imageOf(environment, arguments).lastCopy] {
    while (!copy->wait(kWaitSlice)) continue;
    return Build();
  });
}

// Electron forbids a buffer that wraps our memory.
Napi::Value bytesToJs(Napi::Env env, const std::vector<uint8_t>& bytes) {
  auto array = Napi::Uint8Array::New(env, bytes.size());
  std::memcpy(array.Data(), bytes.data(), bytes.size());
  return array;
}

void readImage(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  auto& entry = lookUp(environment.devices, arguments.u32());
  transfer(
      environment, request, *entry.queue,
      [image = lookUp(entry.images, arguments.u32()).image] {
        return std::make_shared<ImageTransfer>(image);
      },
      [](std::vector<uint8_t> bytes) -> Build {
        return [bytes = std::move(bytes)](Napi::Env env) { return bytesToJs(env, bytes); };
      });
}

// Blocks, for toDataURL, which the web defines that way.
Napi::Value readImageNow(Environment& environment, Arguments& arguments) {
  constexpr Nanos kLongest = kProducerTimeoutMs * kMillisecond;
  auto& entry = lookUp(environment.devices, arguments.u32());
  const auto& [image, copy] = lookUp(entry.images, arguments.u32());
  const auto task = std::make_shared<std::packaged_task<std::unique_ptr<ImageTransfer>()>>(
      [image = image] { return std::make_unique<ImageTransfer>(image); });
  auto submitted = task->get_future();
  const bool isCopied = copy->wait(kLongest);
  if (isCopied) entry.queue->post([task] { (*task)(); });
  std::shared_ptr<ImageTransfer> work;
  if (isCopied && submitted.wait_for(std::chrono::nanoseconds(kLongest)) == std::future_status::ready)
    work = submitted.get();
  if (work && work->hasRun(kLongest)) return bytesToJs(arguments.env, work->finish());
  environment.dispose(std::move(work));
  throw Error("ERR_VK_TIMEOUT",
              "The GPU has not finished the canvas's picture in time. Use toBlob, which can wait.");
}

}  // namespace

void defineImageCalls(Napi::Object exports) {
  VKP_DEFINE(importImage);
  VKP_DEFINE(createSharedImage);
  VKP_DEFINE(exportImage);
  VKP_DEFINE(closeImage);
  VKP_DEFINE(isTapLoaded);
  VKP_DEFINE(createTappedImage);
  VKP_DEFINE(copyThroughTap);
  VKP_DEFINE(isImageInUse);
  VKP_DEFINE(awaitCopy);
  VKP_DEFINE(readImage);
  VKP_DEFINE(readImageNow);
}

}  // namespace vkp
