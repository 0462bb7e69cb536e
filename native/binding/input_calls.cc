#include "binding/window_call.h"

namespace vkp {
namespace {

void setInputInterest(Environment& environment, Arguments& arguments) {
  Window& window = *lookUp(environment.windows, arguments.u32());
  window.input.setInterest(InputQueue::Interest(arguments.u32()));
}

void listenForInput(Environment& environment, Arguments& arguments) {
  const WindowCall call(environment, arguments);
  call.ask([locale = arguments.next().text()](Window& window) -> Build {
    return [lacks = window.listenForInput(locale)](Napi::Env env) { return Napi::String::New(env, lacks); };
  });
}

Napi::Value takeInput(Environment& environment, Arguments& arguments) {
  return arrayOf(arguments.env, lookUp(environment.windows, arguments.u32())->input.take(),
                 [&](const Input& input) {
                   auto object = Napi::Object::New(arguments.env);
                   object["kind"] = static_cast<int>(input.kind);
                   object["code"] = input.code;
                   object["down"] = input.down;
                   object["x"] = input.x;
                   object["y"] = input.y;
                   object["modifiers"] = input.modifiers;
                   object["repeat"] = input.repeat;
                   object["keysym"] = input.keysym;
                   object["character"] = input.character;
                   object["text"] = input.text;
                   object["time"] = environment.dispatcher.sinceEpoch(input.time);
                   object["timeIsServers"] = input.timeIsServers;
                   return object;
                 });
}

void setCursor(Environment& environment, Arguments& arguments) {
  const WindowCall call(environment, arguments);
  const Argument given = arguments.next();
  const Cursor cursor{given["names"].texts(), given["glyph"].i32(), given["theme"].text(),
                      given["size"].i32()};
  call.tell([cursor](Window& window) { window.setCursor(cursor); });
}

void setPointerLock(Environment& environment, Arguments& arguments) {
  const WindowCall call(environment, arguments);
  call.tell([on = arguments.next().flag()](Window& window) { window.setPointerLock(on); });
}

}  // namespace

void defineInputCalls(Napi::Object exports) {
  VKP_DEFINE(setInputInterest);
  VKP_DEFINE(listenForInput);
  VKP_DEFINE(takeInput);
  VKP_DEFINE(setCursor);
  VKP_DEFINE(setPointerLock);
}

}  // namespace vkp
