#include <cmath>

#include "binding/call.h"

namespace vkp {
namespace {

struct MetadataFloats {
  VkXYColorEXT red, green, blue, white;
  float levels[4];
};

Build describe(const Swapchain* swapchain) {
  if (swapchain == nullptr) return nullptr;
  return [plan = swapchain->plan, imageCount = countOf(swapchain->images),
          maxHeld = swapchain->maxHeld()](Napi::Env env) {
    auto object = Napi::Object::New(env);
    object["width"] = plan.frameExtent().width;
    object["height"] = plan.frameExtent().height;
    object["imageCount"] = imageCount;
    object["maxHeld"] = maxHeld;
    object["compatibleModes"] = numbers(env, plan.support.compatibleModes);
    return object;
  };
}

void openSwapchain(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const uint32_t deviceId = arguments.u32();
  const uint32_t id = arguments.u32();
  const auto target = readTarget(environment, arguments.next());
  QueueThread& queue = *lookUp(environment.devices, deviceId).queue;
  queue.post([=, &queue, channel = environment.channel] {
    channel->answer(request, [&]() -> Build {
      Presenter& presenter = queue.add(target, id);
      SurfaceReport report;
      if (const auto error = attempt([&] { report = presenter.describe(); })) {
        queue.close(presenter, [](bool) {});
        throw Error(*error);
      }
      return [=, &queue, &presenter](Napi::Env env) {
        Environment& current = Environment::of(env);
        lookUp(current.devices, deviceId);  // a device that has closed took the presenter with it
        current.swapchains.emplace(id, Environment::SwapchainEntry{deviceId, queue, presenter});
        return toJs(env, report);
      };
    });
  });
}

void rebuildSwapchain(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  const Argument given = arguments.next();
  SwapchainOptions options{.extent = given.extent(),
                           .imageCount = given["imageCount"].u32(),
                           .mode = VkPresentModeKHR(given["mode"].u32()),
                           .features = given["features"].u32(),
                           .format = VkFormat(given["format"].u32()),
                           .colorSpace = VkColorSpaceKHR(given["colorSpace"].u32())};
  const Presenter::DriverQuirks quirks{
      .waitTimeouts = {.first = given["firstWaitTimeoutMs"].u32() * kMillisecond,
                       .later = given["waitTimeoutMs"].u32() * kMillisecond},
      .fifoBlocks = given["fifoBlocks"].flag(),
      .idleBeforeDestroy = given["idleBeforeDestroy"].flag(),
      .destroyBeforeRecolouring = given["destroyBeforeRecolouring"].flag(),
      .leaksWhenRefused = given["leaksWhenRefused"].flag()};
  if (const Argument standIn = given["standIn"])
    options.standIn = {
        lookUp(lookUp(environment.devices, entry.device).shaders, standIn["shader"].u32()),
        VkFormat(standIn["format"].u32()),
        {standIn["gain"].f32(), standIn["encoded"].flag() ? 1U : 0U, standIn["quarterTurns"].u32()}};
  auto step = [=, &presenter = entry.presenter, channel = environment.channel] {
    if (!presenter.settleWaits()) return false;
    channel->answer(request, [&] { return describe(presenter.rebuild(options, quirks)); });
    return true;
  };
  entry.queue.post(
      [&queue = entry.queue, &presenter = entry.presenter, step] { queue.rebuild(presenter, step); });
}

void listFormats(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([=, &presenter = entry.presenter, channel = environment.channel] {
    channel->answer(request, [&]() -> Build {
      return [formats = presenter.formats(), hasSdrMonitor = presenter.hasSdrMonitor()](Napi::Env env) {
        auto object = Napi::Object::New(env);
        object["formats"] = formatsToJs(env, formats);
        object["hasSdrMonitor"] = hasSdrMonitor;
        return object;
      };
    });
  });
}

void setHdrMetadata(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  const auto [red, green, blue, white, levels] = arguments.next().floats<MetadataFloats>();
  const VkHdrMetadataEXT metadata{VK_STRUCTURE_TYPE_HDR_METADATA_EXT,
                                  nullptr,
                                  red,
                                  green,
                                  blue,
                                  white,
                                  levels[0],
                                  levels[1],
                                  levels[2],
                                  levels[3]};
  entry.queue.post([&presenter = entry.presenter, metadata] { presenter.setHdrMetadata(metadata); });
}

void askDriverToWait(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  const uint64_t id = arguments.next().u64();
  const Nanos timeout = arguments.u32() * kMillisecond;
  entry.queue.post([=, &presenter = entry.presenter, channel = environment.channel] {
    channel->answer(request, [&]() -> Build {
      return [result = presenter.askDriverToWait(id, timeout)](Napi::Env env) {
        return Napi::Number::New(env, result);
      };
    });
  });
}

void closeSwapchain(Environment& environment, Arguments& arguments) {
  auto closed = answerClose(environment, arguments.u32());
  environment.closeSwapchain(arguments.u32(), std::move(closed));
}

void wantImage(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([&presenter = entry.presenter] { presenter.frames.want(FramePool::Demand::Image); });
}

void wantRelease(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post(
      [&presenter = entry.presenter, serial = arguments.next().i64()] { presenter.wantRelease(serial); });
}

void setAlarm(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([&presenter = entry.presenter, time = environment.dispatcher.fromEpoch(
                                                      arguments.next().f64())] { presenter.alarmAt = time; });
}

void setCadence(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  const Argument given = arguments.next();
  Cadence& cadence = entry.presenter.cadence;
  cadence.period = given["period"].i64();
  cadence.hysteresis = given["hysteresis"].i64();
  const double lead = given["lead"].f64();
  cadence.lead = std::isfinite(lead) ? static_cast<Nanos>(lead) : Cadence::kNoLead;
  if (given["forHeldFrames"].flag()) entry.queue.mailbox->wake();
}

void cancelPresent(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([&queue = entry.queue, &presenter = entry.presenter, serial = arguments.next().i64()] {
    queue.cancel(presenter, serial);
  });
}

Napi::Value elapsed(Environment& environment, Arguments& arguments) {
  return Napi::Number::New(arguments.env, environment.dispatcher.sinceEpoch(now()));
}

}  // namespace

void defineSwapchainCalls(Napi::Object exports) {
  VKP_DEFINE(openSwapchain);
  VKP_DEFINE(rebuildSwapchain);
  VKP_DEFINE(listFormats);
  VKP_DEFINE(setHdrMetadata);
  VKP_DEFINE(askDriverToWait);
  VKP_DEFINE(closeSwapchain);
  VKP_DEFINE(wantImage);
  VKP_DEFINE(wantRelease);
  VKP_DEFINE(setAlarm);
  VKP_DEFINE(setCadence);
  VKP_DEFINE(cancelPresent);
  VKP_DEFINE(elapsed);
}

}  // namespace vkp
