#pragma once

#include <functional>
#include <list>

#include "window/wayland_api.h"
#include "window/window.h"

namespace vkp {

// A compositor's monitors, and which of them show the window. The window's thread only.
class WaylandOutputs {
 public:
  // `changed` is called when scale() may have changed.
  explicit WaylandOutputs(std::function<void()> changed) : changed_(std::move(changed)) {}

  void add(wl_registry* registry, uint32_t global, uint32_t version);
  void remove(uint32_t global);
  void setShowing(wl_output* output, bool showing);

  // The largest among the monitors that show the window; until one does, the first monitor's.
  int scale() const;
  wl_output* find(const std::string& name) const;
  std::vector<Monitor> list() const;

 private:
  struct Output {
    WaylandOutputs& owner;
    uint32_t global;
    Proxy<wl_output> proxy;
    Monitor monitor;
    bool showing = false;
  };

  std::function<void()> changed_;
  std::list<Output> outputs_;
};

}  // namespace vkp
