#include "window/wayland_outputs.h"

#include <algorithm>

namespace vkp {

void WaylandOutputs::add(wl_registry* registry, uint32_t global, uint32_t version) {
  static constexpr auto kMonitor = [](void* data) -> Monitor& { return static_cast<Output*>(data)->monitor; };
  static constexpr wl_output_listener kListener{
      .geometry =
          [](void* data, wl_output*, int32_t x, int32_t y, auto...) {
            kMonitor(data).x = x;
            kMonitor(data).y = y;
          },
      .mode =
          [](void* data, wl_output*, uint32_t flags, int32_t width, int32_t height, int32_t) {
            if ((flags & WL_OUTPUT_MODE_CURRENT) == 0) return;
            kMonitor(data).width = width;
            kMonitor(data).height = height;
          },
      .done = [](void* data, wl_output*) { static_cast<Output*>(data)->owner.changed_(); },
      .scale = [](void* data, wl_output*, int32_t scale) { kMonitor(data).scale = std::max(scale, 1); },
      .name = [](void* data, wl_output*, const char* name) { kMonitor(data).name = name; },
      .description = kIgnore};

  auto* proxy = static_cast<wl_output*>(
      wl_registry_bind(registry, global, &wl_output_interface, std::min(version, 4U)));
  // Outputs have names only from version 4 on.
  outputs_.push_back(
      {*this, global, {proxy, wl_output_destroy}, {.name = "output-" + std::to_string(global)}});
  wl_output_add_listener(proxy, &kListener, &outputs_.back());
}

void WaylandOutputs::remove(uint32_t global) {
  if (std::erase_if(outputs_, [&](const Output& output) { return output.global == global; }) != 0) changed_();
}

void WaylandOutputs::setShowing(wl_output* proxy, bool showing) {
  for (Output& output : outputs_) {
    if (output.proxy.get() == proxy) output.showing = showing;
  }
  // A window that is merely hidden keeps its scale.
  if (std::any_of(outputs_.begin(), outputs_.end(), [](const Output& output) { return output.showing; }))
    changed_();
}

int WaylandOutputs::scale() const {
  int scale = 0;
  for (const Output& output : outputs_) {
    if (output.showing) scale = std::max(scale, output.monitor.scale);
  }
  if (scale != 0) return scale;
  return outputs_.empty() ? 1 : outputs_.front().monitor.scale;
}

wl_output* WaylandOutputs::find(const std::string& name) const {
  for (const Output& output : outputs_) {
    if (output.monitor.name == name) return output.proxy.get();
  }
  return nullptr;
}

std::vector<Monitor> WaylandOutputs::list() const {
  std::vector<Monitor> monitors;
  for (const Output& output : outputs_) monitors.push_back(output.monitor);
  return monitors;
}

}  // namespace vkp
