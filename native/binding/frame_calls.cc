// Every call here starts with a swapchain's id and a frame's slot.
#include "binding/call.h"

namespace vkp {
namespace {

struct HeldFrame {
  HeldFrame(Environment& environment, Arguments& arguments)
      : swapchain(lookUp(environment.swapchains, arguments.u32())),
        slot(arguments.u32()),
        canvas(swapchain.presenter.frames.borrowed(slot).canvas) {}

  Environment::SwapchainEntry& swapchain;
  uint32_t slot;
  Canvas& canvas;
};

void clear(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  frame.canvas.clear({.float32 = {arguments.f32(), arguments.f32(), arguments.f32(), arguments.f32()}});
}

void upload(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  const auto pixels = arguments.array<uint8_t>();
  const size_t stride = arguments.count();
  const VkExtent2D size = arguments.extent();
  const bool swap = VkFormat(arguments.u32()) != frame.canvas.format();
  const Placement placement{
      size, {{arguments.i32(), arguments.i32()}, arguments.extent()}, VkFilter(arguments.u32())};
  if (size.height == 0 || pixels.size() < stride * (size.height - 1) + size.width * kBytesPerPixel)
    throw Napi::RangeError::New(arguments.env, "The pixel data is too short");
  copyPixels(frame.canvas.upload(placement)->data(), pixels.data(), stride, size.width, size.height, swap);
}

Napi::Value map(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  Canvas& canvas = frame.canvas;
  auto staging = canvas.upload({canvas.extent(), {.extent = canvas.extent()}});
  return frame.swapchain.mappings.try_emplace(frame.slot, arguments.env, std::move(staging), arguments.flag())
      .first->second.buffer();
}

void draw(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  const auto& shader = lookUp(lookUp(environment.devices, frame.swapchain.device).shaders, arguments.u32());
  frame.canvas.draw(shader, arguments.array<uint8_t>());
}

Napi::Value lend(Environment& environment, Arguments& arguments) {
  Canvas& canvas = HeldFrame(environment, arguments).canvas;
  canvas.lend();
  auto object = Napi::Object::New(arguments.env);
  object["commandBuffer"] = address(arguments.env, canvas.commands());
  object["image"] = address(arguments.env, canvas.image().handle);
  object["imageView"] = address(arguments.env, canvas.image().view.get());
  return object;
}

void capture(Environment& environment, Arguments& arguments) {
  HeldFrame(environment, arguments).canvas.capture();
}

void discard(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([&presenter = entry.presenter, &frame = entry.takeBack(arguments.u32())] {
    presenter.images.discard(frame);
  });
}

// The arguments repeat for each frame of one vkQueuePresentKHR. Returns the time of the call.
Napi::Value present(Environment& environment, Arguments& arguments) {
  const Nanos calledAt = now();
  QueueThread* queue = nullptr;
  std::vector<Request> requests;
  while (arguments.left()) {
    auto& entry = lookUp(environment.swapchains, arguments.u32());
    queue = &entry.queue;
    requests.push_back({&entry.presenter, &entry.takeBack(arguments.u32()), arguments.count(),
                        arguments.u64(), VkPresentModeKHR(arguments.u32()), arguments.flag()});
  }
  if (queue != nullptr)
    queue->post([queue, requests = std::move(requests)]() mutable { queue->present(std::move(requests)); });
  return Napi::Number::New(arguments.env, environment.dispatcher.sinceEpoch(calledAt));
}

}  // namespace

void defineFrameCalls(Napi::Object exports) {
  VKP_DEFINE(clear);
  VKP_DEFINE(upload);
  VKP_DEFINE(map);
  VKP_DEFINE(draw);
  VKP_DEFINE(lend);
  VKP_DEFINE(capture);
  VKP_DEFINE(discard);
  VKP_DEFINE(present);
}

}  // namespace vkp
