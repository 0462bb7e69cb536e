#pragma once

#include <functional>
#include <list>

#include "window/wayland/api.h"
#include "window/window.h"

namespace vkp {

// A compositor's monitors, and which of them show the window. The window's thread only.
class WaylandOutputs {
 public:
  // `changed` is called when scale() may have changed.
  explicit WaylandOutputs(std::function<void()> changed) : changed_(std::move(changed)) {}

  // Takes the global if it is an output, or the manager that tells their places.
  void offer(const Global& global);
  void remove(uint32_t global);
  void setShowing(wl_output* output, bool showing);
  // Names the monitor on which the window is about to appear.
  void expect(const std::string& name) { expected_ = name; }

  // The largest among the monitors that show the window; until one does, the expected or the first monitor's.
  Scale scale() const;
  // The pixels of the monitor that has this size in the compositor's units at this scale, if any has.
  std::optional<Size> pixelsOf(Size units, Scale scale) const;
  // False once the window has been on a monitor, and is on none.
  bool showsWindow() const;
  wl_output* find(const std::string& name) const;
  std::vector<Monitor> list() const;

 private:
  struct Output {
    Monitor describe() const;

    WaylandOutputs& owner;
    uint32_t global;
    Proxy<wl_output> proxy;
    std::string name;
    Proxy<zxdg_output_v1> layout{nullptr, zxdg_output_v1_destroy};
    int x = 0;
    int y = 0;
    Size mode;
    int milliHz = 0;
    Size units;  // empty without xdg-output
    bool sideways = false;
    int wholeScale = 1;
    bool showing = false;
  };

  void add(wl_registry* registry, uint32_t global, uint32_t version);
  void askForLayout(Output& output);

  std::function<void()> changed_;
  Proxy<zxdg_output_manager_v1> manager_{nullptr, zxdg_output_manager_v1_destroy};
  std::list<Output> outputs_;
  std::string expected_;
  bool everShowed_ = false;
};

}  // namespace vkp
