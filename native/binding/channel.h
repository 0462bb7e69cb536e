#pragma once

#include <napi.h>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/error.h"
#include "core/events.h"

namespace vkp {

// Makes a call's result, on the JS thread.
using Build = std::function<Napi::Value(Napi::Env)>;

// The one way from native threads to JavaScript: events and replies, in order and in batches.
class Channel final : public EventSink {
 public:
  struct Item {
    Event event{};
    uint32_t request = 0;  // not 0 for a reply
    std::optional<Error> error;
    Build payload;
  };
  using Deliver = std::function<void(Napi::Env, std::vector<Item>&)>;

  // The JS thread. `deliver` runs there too.
  static std::shared_ptr<Channel> open(Napi::Env env, Deliver deliver);
  // The JS thread. Whether a wait for this channel keeps the event loop running.
  void keepAlive(Napi::Env env, bool alive);
  // The JS thread. Later items are dropped where they are posted; returns those never delivered.
  std::vector<Item> close();

  // The JS thread. Says which of a swapchain's routine events are worth a wake-up, as a bit for each kind.
  void wakeFor(uint32_t target, uint32_t kinds);
  // The JS thread. Delivers what is stored, and says whether there was any. Inside a delivery it does
  // nothing.
  bool deliver(Napi::Env env);

  void post(const Event& event) override { store({.event = event}); }
  void postBytes(const Event& event, std::vector<uint8_t> bytes) override;
  void flush() override;

  // Any thread. Runs `work`, which returns a Build, and answers the request with that or its error.
  template <class Work>
  void answer(uint32_t request, Work&& work) {
    Item item{.request = request};
    item.error = attempt([&] { item.payload = work(); });
    store(std::move(item));
    flush();
  }

 private:
  static void onWake(napi_env env, napi_value callback, void* context, void* data);
  void store(Item item);
  bool worthWaking(const Item& item) const;

  // Two locks, so that the JS thread does not wake up only to wait for its waker.
  std::mutex wakeMutex_;
  std::mutex mutex_;
  napi_threadsafe_function wake_ = nullptr;
  bool waking_ = false;
  bool urgent_ = false;
  std::map<uint32_t, uint32_t> awaited_;
  std::vector<Item> stored_;
  std::vector<Item> delivering_;
  Deliver deliver_;
};

}  // namespace vkp
