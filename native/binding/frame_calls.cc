// Every call here but `present` starts with a swapchain's id and a frame's slot.
#include "binding/call.h"
#include "pixels/recolour.h"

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

// Reads the bytes, and an offset and a stride for each plane.
struct PlaneReader {
  explicit PlaneReader(Napi::Env env, Argument given)
      : env(env), bytes(given["pixels"].array<uint8_t>()), places(given["planes"].array<double>()) {}

  Plane operator()(size_t index, size_t rowBytes, size_t rows) const {
    const auto [offset, stride] = std::pair<size_t, size_t>(places[2 * index], places[2 * index + 1]);
    // A getter among the caller's options may have shrunk the buffer since TypeScript looked.
    if (rows == 0 || bytes.size() < offset + stride * (rows - 1) + rowBytes)
      throw Napi::RangeError::New(env, "The pixel data is too short");
    return Plane{bytes.data() + offset, stride};
  }

  Napi::Env env;
  std::span<const uint8_t> bytes;
  std::span<const double> places;
};

// Reads a size and the planes. A matrix makes it 4:2:0.
Picture readPicture(Napi::Env env, Argument given) {
  Picture picture{given["width"].u32(), given["height"].u32()};
  const PlaneReader plane(env, given);
  const auto matrix = given["matrix"].array<int16_t>();
  picture.pixels = plane(0, picture.width * (matrix.empty() ? kBytesPerPixel : 1), picture.height);
  if (matrix.empty()) return picture;

  Chroma& chroma = picture.chroma.emplace(Chroma{.step = plane.places.size() == 4 ? 2U : 1U});
  const size_t rowBytes = (picture.width + 1) / 2 * chroma.step;
  const size_t rows = (picture.height + 1) / 2;
  chroma.u = plane(1, rowBytes, rows);
  chroma.v = chroma.step == 2 ? Plane{chroma.u.data + 1, chroma.u.stride} : plane(2, rowBytes, rows);
  std::memcpy(&chroma.matrix, matrix.data(), std::min(matrix.size_bytes(), sizeof chroma.matrix));
  return picture;
}

void upload(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  const Argument given = arguments.next();
  Picture picture = readPicture(arguments.env, given);
  picture.swap = given["swap"].flag();
  const VkExtent2D source = given.extent();
  const VkRect2D to = given["to"].rect();
  const auto filter = VkFilter(given["filter"].u32());
  const auto route = Route(given["route"].u32());
  if (route == Route::Shader && picture.chroma) {
    frame.canvas.uploadYuv({source, to, filter}, picture, *picture.chroma,
                           lookUp(environment.devices, frame.swapchain.device).yuvShader);
  } else if (route == Route::Blit || source == to.extent) {
    convert(picture, frame.canvas.upload({source, to, filter})->data());
  } else {
    environment.scaler.scale(picture, frame.canvas.upload({to.extent, to})->data(), to.extent.width,
                             to.extent.height, filter == VK_FILTER_LINEAR);
  }
}

void uploadInColour(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  const Argument given = arguments.next();
  const VkExtent2D size = given.extent();
  Source source{size.width, size.height, Encoding(given["encoding"].u32())};
  const PlaneReader plane(arguments.env, given);
  for (size_t index = 0; index < source.planeCount(); index++)
    source.planes.at(index) = plane(index, source.shapeOf(index).rowBytes, source.shapeOf(index).rows);
  const auto conversion = given["conversion"].floats<Conversion>();
  const VkRect2D to = given["to"].rect();
  const auto filter = VkFilter(given["filter"].u32());
  if (const uint32_t shader = given["shader"].u32(); shader != 0) {
    frame.canvas.convert({size, to, filter}, source, conversion,
                         lookUp(lookUp(environment.devices, frame.swapchain.device).shaders, shader));
    return;
  }
  const auto table = [&](const char* index) {
    const auto numbers = given["tables"][index].array<float>();
    return numbers.empty() ? nullptr : numbers.data();
  };
  const CurveTables tables{table("0"), table("1"), table("2")};
  recolour(source, conversion, tables,
           {frame.canvas.upload({to.extent, to})->data(), to.extent.width, to.extent.height,
            encodingOf(frame.canvas.format())},
           filter == VK_FILTER_LINEAR);
}

Napi::Value map(Environment& environment, Arguments& arguments) {
  const HeldFrame frame(environment, arguments);
  Canvas& canvas = frame.canvas;
  auto staging = canvas.upload({canvas.extent(), {.extent = canvas.extent()}});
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
  VKP_DEFINE(uploadInColour);
  VKP_DEFINE(map);
  VKP_DEFINE(draw);
  VKP_DEFINE(lend);
  VKP_DEFINE(capture);
  VKP_DEFINE(discard);
  VKP_DEFINE(present);
}

}  // namespace vkp
