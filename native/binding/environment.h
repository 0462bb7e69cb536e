#pragma once

#include <map>
#include <memory>
#include <optional>

#include "binding/event_dispatcher.h"
#include "binding/mapping.h"
#include "present/queue_thread.h"
#include "vulkan/hotplug.h"
#include "window/window.h"

namespace vkp {

// What the addon holds for one Node environment, by the ids that TypeScript hands out. An entry
// goes as soon as its object starts closing, which is what stops any later call from reaching it.
// The JS thread only. Whatever could block when destroyed is sent to another thread for that.
class Environment {
 public:
  struct InstanceEntry {
    std::shared_ptr<Instance> instance;
    std::vector<Adapter> adapters;
    std::optional<HotplugWatch> hotplug;
  };
  struct ImageEntry {
    std::shared_ptr<GpuImage> image;
    std::shared_ptr<Producer> lastCopy;  // by a tap
  };
  struct DeviceEntry {
    std::shared_ptr<Device> device;
    std::shared_ptr<QueueThread> queue;
    std::map<uint32_t, std::shared_ptr<Shader>> shaders;
    std::map<uint32_t, ImageEntry> images;
  };
  struct SwapchainEntry {
    uint32_t device;
    QueueThread& queue;
    Presenter& presenter;
    std::map<uint32_t, Mapping> mappings;  // by slot

    // Ends JavaScript's hold on a frame.
    Frame& takeBack(uint32_t slot);
  };

  Environment(Napi::Env env, const Napi::Float64Array& records, const Napi::Function& onEvents,
              const Napi::Function& onReply);
  static Environment& of(Napi::Env env);

  // Runs `work` on a thread of its own, never one of libuv's, and answers the request with it.
  void inBackground(uint32_t request, std::function<Build()> work) const;
  void dispose(std::shared_ptr<void> object) const;

  void closeSwapchain(uint32_t id, QueueThread::Closed closed);
  void closeDevice(uint32_t id, QueueThread::Closed closed);
  // Closes everything, and blocks until that is done or has taken too long. For the end of the
  // process or the worker: drivers crash if they are unloaded under a running thread.
  void shutDown();

  EventDispatcher dispatcher;
  const std::shared_ptr<Channel> channel;
  const Host host;
  std::map<uint32_t, std::shared_ptr<InstanceEntry>> instances;
  std::map<uint32_t, DeviceEntry> devices;
  std::map<uint32_t, SwapchainEntry> swapchains;
  std::map<uint32_t, std::shared_ptr<Window>> windows;

 private:
  void deliver(Napi::Env env, std::vector<Channel::Item>& items);
  void forgetSwapchain(uint32_t id);

  bool shutDown_ = false;
};

template <class Entry>
Entry& lookUp(std::map<uint32_t, Entry>& entries, uint32_t id) {
  const auto found = entries.find(id);
  if (found == entries.end())
    throw Error("ERR_VK_CLOSED", "This object, or the one that it belongs to, is closed.");
  return found->second;
}

template <class Entry>
Entry takeOut(std::map<uint32_t, Entry>& entries, uint32_t id) {
  Entry entry = std::move(lookUp(entries, id));
  entries.erase(id);
  return entry;
}

}  // namespace vkp
