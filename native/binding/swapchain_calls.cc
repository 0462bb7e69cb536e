#include "binding/call.h"

namespace vkp {
namespace {

Build describe(const Swapchain* swapchain) {
  if (swapchain == nullptr) return nullptr;
  return [plan = swapchain->plan, imageCount = countOf(swapchain->images),
          maxHeld = swapchain->maxHeld()](Napi::Env env) {
    auto object = Napi::Object::New(env);
    object["width"] = plan.extent.width;
    object["height"] = plan.extent.height;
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
  const uint32_t windowId = arguments.u32();
  const auto window = windowId == 0 ? nullptr : lookUp(environment.windows, windowId);
  QueueThread& queue = *lookUp(environment.devices, deviceId).queue;
  queue.post([=, &queue, channel = environment.channel] {
    channel->answer(request, [&]() -> Build {
      Presenter& presenter = queue.add(window, id);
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
  const SwapchainWish wish{arguments.extent(), arguments.u32(), VkFormat(arguments.u32()),
                           VkPresentModeKHR(arguments.u32()), arguments.u32()};
  const Presenter::Habits habits{arguments.u32() * kMillisecond, arguments.flag()};
  auto step = [=, &presenter = entry.presenter, channel = environment.channel] {
    if (!presenter.settleWaits()) return false;
    channel->answer(request, [&] { return describe(presenter.rebuild(wish, habits)); });
    return true;
  };
  entry.queue.post([&queue = entry.queue, &presenter = entry.presenter, step] {
    presenter.expectRebuild();
    queue.inTurn(presenter, step);
  });
}

void closeSwapchain(Environment& environment, Arguments& arguments) {
  auto closed = answerClose(environment, arguments.u32());
  environment.closeSwapchain(arguments.u32(), std::move(closed));
}

void wantImage(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([&presenter = entry.presenter] { presenter.images.want(Acquirer::Wish::Image); });
}

void wantRelease(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post(
      [&presenter = entry.presenter, serial = arguments.count()] { presenter.wantRelease(serial); });
}

void setAlarm(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([&presenter = entry.presenter, time = environment.dispatcher.fromEpoch(arguments.f64())] {
    presenter.alarmAt = time;
  });
}

Napi::Value elapsed(Environment& environment, Arguments& arguments) {
  return Napi::Number::New(arguments.env, environment.dispatcher.sinceEpoch(now()));
}

}  // namespace

void defineSwapchainCalls(Napi::Object exports) {
  VKP_DEFINE(openSwapchain);
  VKP_DEFINE(rebuildSwapchain);
  VKP_DEFINE(closeSwapchain);
  VKP_DEFINE(wantImage);
  VKP_DEFINE(wantRelease);
  VKP_DEFINE(setAlarm);
  VKP_DEFINE(elapsed);
}

}  // namespace vkp
