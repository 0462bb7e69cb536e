#include "binding/environment.h"

#include <cstdio>

#include "core/headroom.h"

namespace vkp {
namespace {

constexpr Nanos kOrderlyExit = 400 * kMillisecond;
constexpr Nanos kForcedExit = 700 * kMillisecond;

}  // namespace

Environment::Environment(Napi::Env env, const Napi::Float64Array& records, const Napi::Function& onEvents,
                         const Napi::Function& onReply)
    : dispatcher(records, onEvents, onReply),
      channel(Channel::open(env, [this](Napi::Env inEnv, auto& items) { deliver(inEnv, items); })),
      host{std::make_shared<ThreadGroup>(), channel} {
  // For workers, which may be terminated without an 'exit' event. No JavaScript can run by then,
  // so mappings need no detaching.
  env.AddCleanupHook([this] {
    for (auto& entry : swapchains) entry.second.mappings.clear();
    attempt([&] { shutDown(); });
  });
}

void Environment::deliver(Napi::Env env, std::vector<Channel::Item>& items) {
  dispatcher.deliver(env, items);
  // What JavaScript did not take may be the last hold on a device.
  for (Channel::Item& item : items) {
    if (item.payload) attempt([&] { dispose(std::make_shared<Build>(std::move(item.payload))); });
  }
}

Environment& Environment::of(Napi::Env env) {
  auto* environment = env.GetInstanceData<Environment>();
  if (environment == nullptr || environment->shutDown_)
    throw Error("ERR_VK_CLOSED", "The process is exiting, so everything is closed.");
  return *environment;
}

void Environment::inBackground(uint32_t request, std::function<Build()> work) const {
  host.threads->spawn("vkp-call", [channel = channel, request, work = std::move(work)]() mutable {
    // What the work holds goes before the answer, which JavaScript may take to mean just that.
    channel->answer(request, [&] {
      Build build;
      if (const auto error = attempt([&] { build = std::exchange(work, nullptr)(); }))
        throw blameShortage(*error);
      return build;
    });
  });
}

void Environment::dispose(std::shared_ptr<void> object) const {
  host.threads->spawn("vkp-dispose", [object = std::move(object)] {});
}

Frame& Environment::SwapchainEntry::takeBack(uint32_t slot) {
  if (auto mapping = mappings.extract(slot)) mapping.mapped().seal();
  return presenter.frames.takeBack(slot);
}

void Environment::forgetSwapchain(uint32_t id) {
  for (auto& mapping : lookUp(swapchains, id).mappings) mapping.second.seal();
  swapchains.erase(id);
}

void Environment::closeSwapchain(uint32_t id, QueueThread::Closed closed) {
  QueueThread& queue = lookUp(swapchains, id).queue;
  Presenter& presenter = lookUp(swapchains, id).presenter;
  forgetSwapchain(id);
  queue.post([&queue, &presenter, closed = std::move(closed)] { queue.close(presenter, closed); });
}

void Environment::closeDevice(uint32_t id, QueueThread::Closed closed) {
  for (auto each = swapchains.begin(); each != swapchains.end();) {
    const auto& [swapchain, entry] = *each++;
    if (entry.device == id) forgetSwapchain(swapchain);
  }
  DeviceEntry entry = takeOut(devices, id);
  const std::shared_ptr<QueueThread> queue = std::move(entry.queue);
  queue->post(
      [&queue = *queue, lastHolds = std::move(entry), closed = std::move(closed)] { queue.stop(closed); });
}

void Environment::shutDown() {
  if (std::exchange(shutDown_, true)) return;
  auto undelivered = channel->close();
  if (!undelivered.empty() || !instances.empty()) {
    dispose(std::make_shared<std::pair<decltype(undelivered), decltype(instances)>>(
        std::move(undelivered), std::exchange(instances, {})));
  }
  while (!devices.empty()) closeDevice(devices.begin()->first, [](bool) {});
  std::vector<std::weak_ptr<Window>> closing;
  for (auto& entry : std::exchange(windows, {})) {
    entry.second->stop([] {});
    closing.push_back(entry.second);
  }
  if (host.threads->drain(kOrderlyExit)) return;

  for (const auto& each : closing) {
    if (auto window = each.lock()) {
      window->sever();
      dispose(std::move(window));
    }
  }
  if (!host.threads->drain(kForcedExit)) {
    std::ignore =
        std::fputs("vkpresent: a driver call has not returned, so its objects are leaked at exit\n", stderr);
  }
}

}  // namespace vkp
