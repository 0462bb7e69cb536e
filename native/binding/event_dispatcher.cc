#include "binding/event_dispatcher.h"

#include <cmath>
#include <utility>

namespace vkp {
namespace {

constexpr size_t kRecordLength = 2 + std::tuple_size_v<EventFields>;

}  // namespace

Napi::Error toJs(Napi::Env env, const Error& error) {
  Napi::Error value = Napi::Error::New(env, error.what());
  if (error.code != nullptr) value.Set("code", error.code);
  value.Set("result", Napi::Number::New(env, error.result));
  return value;
}

double EventDispatcher::sinceEpoch(Nanos time) const {
  return time == kNoTime ? NAN : static_cast<double>(time - epoch);
}

Nanos EventDispatcher::fromEpoch(double time) const {
  return std::isnan(time) ? kNoTime : epoch + static_cast<Nanos>(time);
}

void EventDispatcher::deliver(Napi::Env env, std::vector<Channel::Item>& items) {
  try {
    Napi::Float64Array records = records_.Value();
    size_t count = 0;
    const auto send = [&](Napi::Value payload) {
      if (count != 0)
        onEvents_.Call({Napi::Number::New(env, static_cast<double>(std::exchange(count, 0))), payload});
    };
    for (Channel::Item& item : items) {
      if (item.payload || item.request != 0 || (count + 1) * kRecordLength > records.ElementLength())
        send(env.Undefined());
      if (item.request != 0) {
        reply(env, item);
        continue;
      }
      const Event& event = item.event;
      double* record = records.Data() + kRecordLength * count++;
      *record++ = static_cast<double>(event.kind);
      *record++ = event.target;
      for (size_t i = 0; i < event.fields.size(); i++)
        record[i] =
            (event.times >> i & 1) != 0 ? sinceEpoch(event.fields[i]) : static_cast<double>(event.fields[i]);
      if (item.payload) {
        Napi::Value bytes = env.Undefined();
        attempt([&] { bytes = std::exchange(item.payload, nullptr)(env); });
        send(bytes);
      }
    }
    send(env.Undefined());
  } catch (const Napi::Error& error) {
    // Ours is a bug, and becomes an uncaught exception. In a worker that is ending, this does nothing.
    napi_fatal_exception(env, error.Value());
  }
}

void EventDispatcher::reply(Napi::Env env, Channel::Item& item) {
  Napi::Value value = env.Undefined();
  const auto error = item.error ? item.error : attempt([&] {
    if (item.payload) value = item.payload(env);
    item.payload = nullptr;
  });
  onReply_.Call({Napi::Number::New(env, item.request),
                 error ? Napi::Value(toJs(env, *error).Value()) : env.Undefined(), value});
}

}  // namespace vkp
