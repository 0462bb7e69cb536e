#include "binding/channel.h"

#include <algorithm>
#include <cstring>

namespace vkp {

std::shared_ptr<Channel> Channel::open(Napi::Env env, Deliver deliver) {
  auto channel = std::make_shared<Channel>();
  channel->deliver_ = std::move(deliver);
  // The function owns a reference, and closes the channel if Node tears it down first.
  auto owner = std::make_unique<std::shared_ptr<Channel>>(channel);
  const napi_finalize finalize = [](napi_env, void* data, void*) {
    const std::unique_ptr<std::shared_ptr<Channel>> held(static_cast<std::shared_ptr<Channel>*>(data));
    (*held)->close();
  };
  if (napi_create_threadsafe_function(env, nullptr, nullptr, Napi::String::New(env, "vkpresent"), 0, 1,
                                      owner.get(), finalize, channel.get(), onWake,
                                      &channel->wake_) != napi_ok) {
    throw Napi::Error::New(env);
  }
  std::ignore = owner.release();
  channel->keepAlive(env, false);
  return channel;
}

void Channel::keepAlive(Napi::Env env, bool alive) {
  if (wake_ == nullptr) return;
  (alive ? napi_ref_threadsafe_function : napi_unref_threadsafe_function)(env, wake_);
}

std::vector<Channel::Item> Channel::close() {
  const std::scoped_lock lock(wakeMutex_, mutex_);
  wake_ = nullptr;
  return std::exchange(stored_, {});
}

void Channel::postBytes(const Event& event, std::vector<uint8_t> bytes) {
  Build copy = [bytes = std::move(bytes)](Napi::Env env) {
    // JavaScript's constructor throws when memory runs out, where Node-API's would abort.
    const auto constructor = env.Global().Get("Uint8Array").As<Napi::Function>();
    auto array =
        constructor.New({Napi::Number::New(env, static_cast<double>(bytes.size()))}).As<Napi::Uint8Array>();
    std::memcpy(array.Data(), bytes.data(), std::min(bytes.size(), array.ByteLength()));
    return array;
  };
  store({.event = event, .payload = std::move(copy)});
}

void Channel::store(Item item) {
  const std::lock_guard lock(mutex_);
  if (wake_ == nullptr) return;
  urgent_ = urgent_ || worthWaking(item);
  stored_.push_back(std::move(item));
}

// Each present ends in a Presented event, which always wakes JavaScript and takes the others with it.
bool Channel::worthWaking(const Item& item) const {
  const Event& event = item.event;
  if (item.request != 0 || event.kind > EventKind::Released || event.failed) return true;
  const auto kinds = awaited_.find(event.target);
  return kinds != awaited_.end() && (kinds->second >> static_cast<int>(event.kind) & 1) != 0;
}

void Channel::wakeFor(uint32_t target, uint32_t kinds) {
  {
    const std::lock_guard lock(mutex_);
    if (kinds == 0) {
      awaited_.erase(target);
      return;
    }
    awaited_[target] = kinds;
    if (urgent_ ||
        std::none_of(stored_.begin(), stored_.end(), [&](auto& item) { return worthWaking(item); }))
      return;
    urgent_ = true;
  }
  flush();
}

void Channel::flush() {
  {
    const std::lock_guard lock(mutex_);
    if (!urgent_ || std::exchange(waking_, true)) return;
  }
  // Under a lock, because close() promises that no call follows it.
  const std::lock_guard lock(wakeMutex_);
  if (wake_ != nullptr) napi_call_threadsafe_function(wake_, nullptr, napi_tsfn_nonblocking);
}

void Channel::onWake(napi_env env, napi_value /*callback*/, void* context, void* /*data*/) {
  if (env == nullptr) return;
  auto& self = *static_cast<Channel*>(context);
  {
    const std::lock_guard lock(self.mutex_);
    self.waking_ = false;
  }
  self.deliver(env);
}

bool Channel::deliver(Napi::Env env) {
  if (!delivering_.empty()) return false;
  {
    const std::lock_guard lock(mutex_);
    urgent_ = false;
    delivering_.swap(stored_);
  }
  if (delivering_.empty()) return false;
  deliver_(env, delivering_);
  delivering_.clear();
  return true;
}

}  // namespace vkp
