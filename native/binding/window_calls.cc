#include "binding/window_call.h"

namespace vkp {
namespace {

Napi::Object toJs(Napi::Env env, const WindowState& state) {
  auto object = Napi::Object::New(env);
  object["width"] = state.width;
  object["height"] = state.height;
  object["scale"] = state.scale.value();
  object["fullscreen"] = state.fullscreen;
  object["maximized"] = state.maximized;
  return object;
}

Napi::Object toJs(Napi::Env env, const Monitor& monitor) {
  auto object = Napi::Object::New(env);
  object["name"] = monitor.name;
  object["x"] = monitor.x;
  object["y"] = monitor.y;
  object["width"] = monitor.width;
  object["height"] = monitor.height;
  object["scale"] = monitor.scale.value();
  object["refreshHz"] = monitor.refreshHz;
  return object;
}

void openWindow(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const Argument given = arguments.next();
  Window::Options options{
      .id = given["id"].u32(),
      .platform = given["platform"].text(),
      .display = given["display"].text(),
      .width = given["width"].i32(),
      .height = given["height"].i32(),
      .foreignWindow = given["foreignWindow"].u64(),
      .foreignDisplay = given["foreignDisplay"].u64(),
      .appId = given["appId"].text(),
      .resizable = given["resizable"].flag(),
      .decorations = given["decorations"].flag(),
      .cursorTheme = {.theme = given["cursor"]["theme"].text(), .size = given["cursor"]["size"].i32()}};
  if (const Argument at = given["position"]) options.position = {at["x"].i32(), at["y"].i32()};
  environment.inBackground(request, [options, host = environment.host]() -> Build {
    return [id = options.id, window = Window::open(host, options)](Napi::Env env) {
      auto object = toJs(env, window->state());
      object["hasFeedback"] = window->hasFeedback;
      object["hasFifoProtocol"] = window->hasFifoProtocol;
      object["isXwayland"] = window->isXwayland;
      object["depth"] = window->depth;
      object["hasDri3"] = window->hasDri3;
      object["lacks"] = window->lacks;
      object["nativeId"] = window->nativeId;
      auto& windows = Environment::of(env).windows;
      window->start();
      windows[id] = window;
      return object;
    };
  });
}

void openSeat(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const Window::Options options{.id = arguments.u32(),
                                .platform = "libinput",
                                .locale = arguments.next().text(),
                                .keyboard = arguments.next().texts()};
  environment.inBackground(request, [options, host = environment.host]() -> Build {
    return [id = options.id, seat = Window::open(host, options)](Napi::Env env) {
      auto& windows = Environment::of(env).windows;
      seat->start();
      windows[id] = seat;
      return Napi::String::New(env, seat->lacks);
    };
  });
}

void admitUser(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  const std::string display = arguments.next().text();
  environment.inBackground(request, [display, cookie = arguments.next().text()] {
    Window::admitUser(display, cookie);
    return Build();
  });
}

void isWindowAlive(Environment& environment, Arguments& arguments) {
  const uint32_t request = arguments.u32();
  environment.inBackground(request, [window = lookUp(environment.windows, arguments.u32())]() -> Build {
    return [alive = window->alive()](Napi::Env env) { return Napi::Boolean::New(env, alive); };
  });
}

void showWindow(Environment& environment, Arguments& arguments) {
  WindowCall(environment, arguments).tell([](Window& window) { window.show(); });
}

void setTitle(Environment& environment, Arguments& arguments) {
  const WindowCall call(environment, arguments);
  call.tell([title = arguments.next().text()](Window& window) { window.setTitle(title); });
}

void resizeWindow(Environment& environment, Arguments& arguments) {
  const WindowCall call(environment, arguments);
  call.tell([size = arguments.next().extent()](Window& window) {
    window.resize(static_cast<int>(size.width), static_cast<int>(size.height));
  });
}

void setFullscreen(Environment& environment, Arguments& arguments) {
  const WindowCall call(environment, arguments);
  const bool on = arguments.next().flag();
  call.tell([on, monitor = arguments.next().text()](Window& window) { window.setFullscreen(on, monitor); });
}

void arrangeWindow(Environment& environment, Arguments& arguments) {
  const WindowCall call(environment, arguments);
  call.tell([how = Arrangement(arguments.u32())](Window& window) { window.arrange(how); });
}

void setKeepAwake(Environment& environment, Arguments& arguments) {
  const WindowCall call(environment, arguments);
  call.tell([on = arguments.next().flag()](Window& window) { window.setKeepAwake(on); });
}

void listMonitors(Environment& environment, Arguments& arguments) {
  WindowCall(environment, arguments).ask([](Window& window) -> Build {
    return [monitors = window.monitors()](Napi::Env env) {
      return arrayOf(env, monitors, [&](const Monitor& monitor) { return toJs(env, monitor); });
    };
  });
}

void closeWindow(Environment& environment, Arguments& arguments) {
  const auto closed = answerClose(environment, arguments.u32());
  const auto window = takeOut(environment.windows, arguments.u32());
  if (arguments.next().flag()) window->sever();
  window->stop([closed] { closed(true); });
}

}  // namespace

void defineWindowCalls(Napi::Object exports) {
  VKP_DEFINE(openWindow);
  VKP_DEFINE(openSeat);
  VKP_DEFINE(admitUser);
  VKP_DEFINE(isWindowAlive);
  VKP_DEFINE(showWindow);
  VKP_DEFINE(setTitle);
  VKP_DEFINE(resizeWindow);
  VKP_DEFINE(setFullscreen);
  VKP_DEFINE(arrangeWindow);
  VKP_DEFINE(setKeepAwake);
  VKP_DEFINE(listMonitors);
  VKP_DEFINE(closeWindow);
}

}  // namespace vkp
