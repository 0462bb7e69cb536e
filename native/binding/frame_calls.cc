// Every call here starts with a swapchain's id and a frame's slot.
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
  frame.canvas.clear({.float32 = {arguments.f32(), arguments.f32(), arguments.f32(), arguments.f32()}});
}

// Reads the bytes, and an offset and a stride for each plane.
struct PlaneReader {
  explicit PlaneReader(Arguments& arguments)
      : env(arguments.env), bytes(arguments.array<uint8_t>()), places(arguments.array<double>()) {}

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
Picture readPicture(Arguments& arguments) {
  Picture picture{arguments.u32(), arguments.u32()};
  const PlaneReader plane(arguments);
  const auto matrix = arguments.array<int16_t>();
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
  Picture picture = readPicture(arguments);
  picture.swap = arguments.flag();
  const VkExtent2D source{static_cast<uint32_t>(picture.width), static_cast<uint32_t>(picture.height)};
  const VkRect2D to{{arguments.i32(), arguments.i32()}, arguments.extent()};
  const auto filter = VkFilter(arguments.u32());
  const auto route = Route(arguments.u32());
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
  const VkExtent2D size = arguments.extent();
  Source source{size.width, size.height, Encoding(arguments.u32())};
  const PlaneReader plane(arguments);
  for (size_t index = 0; index < source.planeCount(); index++)
    source.planes.at(index) = plane(index, source.shapeOf(index).rowBytes, source.shapeOf(index).rows);
  const auto conversion = arguments.floats<Conversion>();
  const VkRect2D to{{arguments.i32(), arguments.i32()}, arguments.extent()};
  const auto filter = VkFilter(arguments.u32());
  if (const uint32_t shader = arguments.u32(); shader != 0) {
    frame.canvas.convert({size, to, filter}, source, conversion,
                         lookUp(lookUp(environment.devices, frame.swapchain.device).shaders, shader));
    return;
  }
  const auto table = [&] {
    const auto numbers = arguments.array<float>();
    return numbers.empty() ? nullptr : numbers.data();
  };
  const CurveTables tables{table(), table(), table()};
  recolour(source, conversion, tables,
           {frame.canvas.upload({to.extent, to})->data(), to.extent.width, to.extent.height,
            encodingOf(frame.canvas.format())},
           filter == VK_FILTER_LINEAR);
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
    requests.push_back({&entry.presenter,
                        &entry.takeBack(arguments.u32()),
                        arguments.count(),
                        arguments.u64(),
                        VkPresentModeKHR(arguments.u32()),
                        arguments.flag(),
                        {environment.dispatcher.fromEpoch(arguments.f64()),
                         static_cast<Nanos>(arguments.count()), arguments.flag()}});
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
