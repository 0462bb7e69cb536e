#include "window/window.h"

namespace vkp {

void Window::start() {
  host_.threads->spawn("vkp-window", [self = shared_from_this()]() mutable {
    self->run();
    // Let go first: another toolkit may destroy its display as soon as it hears of this.
    const Mailbox::Task then = std::move(self->stopped_);
    self.reset();
    then();
  });
}

void Window::run() {
  bool connected = true;
  while (true) {
    mailbox_.runTasks();
    if (stopped_) return;
    if (!connected) {
      mailbox_.sleep(kForever);
    } else if (attempt([&] { connected = pump(); }) || !connected) {
      connected = false;
      abandon();
      announce(WindowLostEvent{});
    }
  }
}

void Window::stop(Mailbox::Task then) {
  post([this, then = std::move(then)] {
    abandon();
    hide();
    stopped_ = then;
  });
}

void Window::setVisible(bool visible) {
  if (std::exchange(visible_, visible) != visible)
    input.push({.kind = Input::Kind::Visible, .down = visible});
}

void Window::update(const WindowState& state) {
  if (std::exchange(state_, state) == state) return;
  host_.events->send({id_, WindowResizedEvent{.width = state.width,
                                              .height = state.height,
                                              .scale = state.scale.parts,
                                              .fullscreen = state.fullscreen,
                                              .maximized = state.maximized}});
}

}  // namespace vkp
