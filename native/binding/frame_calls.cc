// Every call here but `present` starts with a swapchain's id and a frame's slot.
#include "binding/call.h"
#include "pixels/rasteriser.h"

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
  frame.canvas.clear({.float32 = {arguments.next().f32(), arguments.next().f32(), arguments.next().f32(),
                                  arguments.next().f32()}});
}

std::vector<Plane> readPlanes(Napi::Env env, Argument given) {
  const auto bytes = given["pixels"].array<uint8_t>();
  std::vector<Plane> planes;
  for (const Argument each : given["planes"].items()) {
    const auto offset = static_cast<size_t>(each["offset"].i64());
    Plane plane{nullptr, each["stride"].u32(), each.extent(), &texelOf(VkFormat(each["format"].u32()))};
    // A getter among the caller's options may have shrunk the buffer since TypeScript looked.
    if (bytes.size() < offset + plane.stride * (plane.extent.height - 1) + plane.rowBytes())
      throw Napi::RangeError::New(env, "The pixel data is too short");
    plane.data = bytes.data() + offset;
    planes.push_back(plane);
  }
  return planes;
}

CurveTables readTables(Argument given) {
  const auto table = [&](const char* name) {
    return given[name] ? given[name].array<float>().data() : nullptr;
  };
  return {table("decode"), table("hlgGain"), table("toneMap"), table("encode")};
}

void upload(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  const Argument given = arguments.next();
  const std::vector<Plane> planes = readPlanes(arguments.env, given);
  const auto constants = given["constants"].floats<PictureConstants>();
  const VkRect2D area = given["area"].rect();
  const bool blends = constants.has(PictureFlag::Blend);
  const auto shader = [&] {
    return lookUp(lookUp(environment.devices, frame.swapchain.device).shaders, given["shader"].u32());
  };
  if (!given["tables"]) {
    const auto places = frame.canvas.upload(planes, {shader(), bytesOf(constants), area, !blends});
    for (size_t index = 0; index < planes.size(); index++) planes[index].pack(places.at(index));
    return;
  }
  const Plane drawn{.extent = area.extent, .texel = &texelOf(VkFormat(given["format"].u32()))};
  Rasteriser rasteriser(planes, constants, readTables(given["tables"]), area, *drawn.texel);
  rasteriser.draw(blends ? frame.canvas.upload({&drawn, 1}, {shader(), bytesOf(area.offset), area, false})[0]
                         : frame.canvas.upload(area)->data());
}

void drawImage(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  const Argument given = arguments.next();
  auto& device = lookUp(environment.devices, frame.swapchain.device);
  const auto& [image, lastCopy] = lookUp(device.images, given["image"].u32());
  std::vector<std::shared_ptr<Producer>> producers;
  if (given["ready"]) {
    producers.push_back(std::make_shared<SyncFile>(platform::File::duplicate(given["ready"].i32())));
  } else {
    producers = lastCopy ? std::vector{lastCopy} : image->implicitFences();
  }
  const auto constants = given["constants"].array<uint8_t>();
  const auto shader = given["shader"] ? lookUp(device.shaders, given["shader"].u32()) : nullptr;
  frame.canvas.drawImage(image, producers, {shader, constants, given["area"].rect(), !given["blends"].flag()},
                         {given["corner"]["x"].i32(), given["corner"]["y"].i32()});
}

Napi::Value map(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  Canvas& canvas = frame.canvas;
  auto staging = canvas.upload({.extent = canvas.extent()});
  return frame.swapchain.mappings
      .try_emplace(frame.slot, arguments.env, std::move(staging), arguments.next().flag())
      .first->second.buffer();
}

void draw(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  const auto& shader = lookUp(lookUp(environment.devices, frame.swapchain.device).shaders, arguments.u32());
  frame.canvas.draw(shader, arguments.next().array<uint8_t>());
}

Napi::Value lend(Environment& environment, Arguments& arguments) {
  Canvas& canvas = HeldFrame(environment, arguments).canvas;
  canvas.lend();
  auto object = Napi::Object::New(arguments.env);
  object["commandBuffer"] = address(arguments.env, canvas.commands());
  object["image"] = address(arguments.env, canvas.image());
  object["imageView"] = address(arguments.env, canvas.view());
  return object;
}

void capture(Environment& environment, Arguments& arguments) {
  HeldFrame(environment, arguments).canvas.capture();
}

void discard(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([&presenter = entry.presenter, &frame = entry.takeBack(arguments.u32())] {
    presenter.frames.discard(frame);
  });
}

// Takes a record for each frame of one vkQueuePresentKHR, and their number. Returns the time of the call.
Napi::Value present(Environment& environment, Arguments& arguments) {
  const Nanos calledAt = now();
  const double* record = arguments.next().array<double>().data();
  QueueThread* queue = nullptr;
  std::vector<Request> requests(arguments.u32());
  for (Request& request : requests) {
    const auto field = [&](PresentField name) { return record[static_cast<size_t>(name)]; };
    auto& entry = lookUp(environment.swapchains, static_cast<uint32_t>(field(PresentField::Swapchain)));
    queue = &entry.queue;
    request = {.presenter = &entry.presenter,
               .frame = &entry.takeBack(static_cast<uint32_t>(field(PresentField::Slot))),
               .serial = static_cast<uint64_t>(field(PresentField::Serial)),
               .mode = VkPresentModeKHR(static_cast<int>(field(PresentField::Mode))),
               .prefetch = field(PresentField::Prefetch) != 0,
               .place = {static_cast<int64_t>(field(PresentField::Set)),
                         static_cast<int64_t>(field(PresentField::SetTimeUs))},
               .schedule = {.at = environment.dispatcher.fromEpoch(field(PresentField::At)),
                            .unsafeLead = static_cast<Nanos>(field(PresentField::UnsafeLead)),
                            .byDriver = field(PresentField::ByDriver) != 0,
                            .contested = field(PresentField::Contested) != 0}};
    std::memcpy(&request.id, record + static_cast<size_t>(PresentField::Id), sizeof request.id);
    record += static_cast<size_t>(PresentField::Count);
  }
  if (queue != nullptr)
    queue->post([queue, requests = std::move(requests)]() mutable { queue->present(std::move(requests)); });
  return Napi::Number::New(arguments.env, environment.dispatcher.sinceEpoch(calledAt));
}

}  // namespace

void defineFrameCalls(Napi::Object exports) {
  VKP_DEFINE(clear);
  VKP_DEFINE(upload);
  VKP_DEFINE(drawImage);
  VKP_DEFINE(map);
  VKP_DEFINE(draw);
  VKP_DEFINE(lend);
  VKP_DEFINE(capture);
  VKP_DEFINE(discard);
  VKP_DEFINE(present);
}

}  // namespace vkp
