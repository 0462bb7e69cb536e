#include "window/wayland/outputs.h"

#include <algorithm>

namespace vkp {

Monitor WaylandOutputs::Output::describe() const {
  const Size pixels = sideways ? Size{mode.height, mode.width} : mode;
  // wl_output rounds a fraction up, so that shows only in the two sizes. Where Mutter lays monitors out
  // in pixels, those are equal whatever the scale.
  const bool scaled = units.width > 0 && units.height > 0 && units != pixels;
  const Scale scale =
      scaled ? Scale::of(pixels.width + pixels.height, units.width + units.height) : Scale::of(wholeScale, 1);
  return {name, x, y, pixels.width, pixels.height, scale, milliHz / 1000.0};
}

void WaylandOutputs::offer(const Global& global) {
  if (global.interface == wl_output_interface.name) add(global.registry, global.name, global.version);
  global.bindTo(manager_, zxdg_output_manager_v1_interface, 3);
  for (Output& output : outputs_) {
    if (manager_ && !output.layout) askForLayout(output);
  }
}

void WaylandOutputs::add(wl_registry* registry, uint32_t global, uint32_t version) {
  static constexpr auto kOutput = [](void* data) -> Output& { return *static_cast<Output*>(data); };
  static constexpr wl_output_listener kListener{
      .geometry =
          [](void* data, wl_output*, int32_t x, int32_t y, int32_t, int32_t, int32_t, const char*,
             const char*, int32_t transform) {
            Output& output = kOutput(data);
            output.sideways = (transform & WL_OUTPUT_TRANSFORM_90) != 0;
            // wlroots puts every monitor at 0, 0 here.
            if (output.units.width > 0) return;
            output.x = x;
            output.y = y;
          },
      .mode =
          [](void* data, wl_output*, uint32_t flags, int32_t width, int32_t height, int32_t milliHz) {
            if ((flags & WL_OUTPUT_MODE_CURRENT) == 0) return;
            kOutput(data).mode = {width, height};
            kOutput(data).milliHz = milliHz;
          },
      .done = [](void* data, wl_output*) { kOutput(data).owner.changed_(); },
      .scale = [](void* data, wl_output*, int32_t scale) { kOutput(data).wholeScale = std::max(scale, 1); },
      .name = [](void* data, wl_output*, const char* name) { kOutput(data).name = name; },
      .description = kIgnore};

  auto* proxy = static_cast<wl_output*>(
      wl_registry_bind(registry, global, &wl_output_interface, std::min(version, 4U)));
  // Outputs have names only from version 4 on.
  outputs_.push_back({*this, global, {proxy, wl_output_destroy}, "output-" + std::to_string(global)});
  wl_output_add_listener(proxy, &kListener, &outputs_.back());
}

void WaylandOutputs::askForLayout(Output& output) {
  static constexpr auto kOutput = [](void* data) -> Output& { return *static_cast<Output*>(data); };
  static constexpr zxdg_output_v1_listener kListener{
      .logical_position =
          [](void* data, zxdg_output_v1*, int32_t x, int32_t y) {
            kOutput(data).x = x;
            kOutput(data).y = y;
          },
      .logical_size =
          [](void* data, zxdg_output_v1*, int32_t width, int32_t height) {
            kOutput(data).units = {width, height};
          },
      .done = [](void* data, zxdg_output_v1*) { kOutput(data).owner.changed_(); },
      .name = kIgnore,
      .description = kIgnore};
  output.layout.reset(zxdg_output_manager_v1_get_xdg_output(manager_.get(), output.proxy.get()));
  zxdg_output_v1_add_listener(output.layout.get(), &kListener, &output);
}

void WaylandOutputs::remove(uint32_t global) {
  if (std::erase_if(outputs_, [&](const Output& output) { return output.global == global; }) != 0) changed_();
}

void WaylandOutputs::setShowing(wl_output* proxy, bool showing) {
  for (Output& output : outputs_) {
    if (output.proxy.get() != proxy) continue;
    output.showing = showing;
    everShowed_ = true;
    // A window that is merely hidden keeps its scale.
    expected_ = output.name;
  }
  changed_();
}

Scale WaylandOutputs::scale() const {
  std::optional<Scale> largest;
  Scale otherwise = outputs_.empty() ? Scale() : outputs_.front().describe().scale;
  for (const Output& output : outputs_) {
    const Scale scale = output.describe().scale;
    if (output.showing) largest = std::max(largest.value_or(scale), scale);
    if (output.name == expected_) otherwise = scale;
  }
  return largest.value_or(otherwise);
}

std::optional<Size> WaylandOutputs::pixelsOf(Size units, Scale scale) const {
  for (const Output& output : outputs_) {
    const Monitor monitor = output.describe();
    if (output.units == units && monitor.scale == scale) return Size{monitor.width, monitor.height};
  }
  return std::nullopt;
}

bool WaylandOutputs::showsWindow() const {
  return !everShowed_ ||
         std::any_of(outputs_.begin(), outputs_.end(), [](const Output& each) { return each.showing; });
}

wl_output* WaylandOutputs::find(const std::string& name) const {
  for (const Output& output : outputs_) {
    if (output.name == name) return output.proxy.get();
  }
  return nullptr;
}

std::vector<Monitor> WaylandOutputs::list() const {
  std::vector<Monitor> monitors;
  for (const Output& output : outputs_) monitors.push_back(output.describe());
  return monitors;
}

}  // namespace vkp
