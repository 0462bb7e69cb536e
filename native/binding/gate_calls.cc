// The first two are for a swapchain's own JS thread. The rest name a gate by its number, and are mostly the
// worker's.
#include "binding/call.h"

namespace vkp {
namespace {

Napi::Value addGate(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  const auto gate = Gate::make(entry.queue.mailbox);
  entry.queue.post([&presenter = entry.presenter, gate] { presenter.gate = gate; });
  return Napi::Number::New(arguments.env, gate->number);
}

void removeGate(Environment& environment, Arguments& arguments) {
  auto& entry = lookUp(environment.swapchains, arguments.u32());
  entry.queue.post([&presenter = entry.presenter] { presenter.gate.reset(); });
}

void attachGate(Environment& environment, Arguments& arguments) {
  const auto gate = Gate::find(arguments.u32());
  const uint32_t listener = arguments.u32();
  if (gate) {
    gate->attach(environment.channel, listener);
  } else {
    environment.channel->send({listener, GateGoneEvent{}});
  }
}

void passGate(Environment& /*environment*/, Arguments& arguments) {
  if (const auto gate = Gate::find(arguments.u32())) gate->pass(Vote(arguments.u32()));
}

void endGate(Environment& /*environment*/, Arguments& arguments) {
  if (const auto gate = Gate::find(arguments.u32()))
    gate->end(arguments.next().flag() ? Gate::Verdict::Pass : Gate::Verdict::Drop);
}

}  // namespace

void defineGateCalls(Napi::Object exports) {
  VKP_DEFINE(addGate);
  VKP_DEFINE(removeGate);
  VKP_DEFINE(attachGate);
  VKP_DEFINE(passGate);
  VKP_DEFINE(endGate);
}

}  // namespace vkp
