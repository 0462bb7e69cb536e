#include "window/libinput/seat.h"
#include "window/wayland/window.h"
#include "window/x11/window.h"

namespace vkp {

std::shared_ptr<Window> Window::open(const Host& host, const Options& options) {
  if (options.platform == "libinput") return std::make_shared<LibinputSeat>(host, options);
  if (options.platform == "x11") return std::make_shared<X11Window>(host, options);
  if (options.foreignWindow != 0) return std::make_shared<WaylandSurface>(host, options);
  return std::make_shared<WaylandWindow>(host, options);
}

void Window::admitUser(const std::string& display, const std::string& cookie) {
  X11Connection(display, cookie).admitUser();
}

}  // namespace vkp
