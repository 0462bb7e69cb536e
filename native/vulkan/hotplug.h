#pragma once

#include "core/card.h"
#include "core/mailbox.h"
#include "core/threads.h"

namespace vkp {

// Sends `target` a Hotplug event whenever the kernel says that displays have changed. Its thread sleeps in
// between, which one that waited for VK_EXT_display_control's fence could not: nothing cancels that wait.
// Any thread; nothing here blocks.
class HotplugWatch {
 public:
  // Throws ERR_VK_UNSUPPORTED where the kernel's news is not to be had.
  HotplugWatch(const Host& host, uint32_t target) {
    if (state_->uevents.get() < 0)
      throw Error("ERR_VK_UNSUPPORTED", "This process may not open a netlink socket.");
    host.threads->spawn("vkp-hotplug", [state = state_, events = host.events, target] {
      while (!state->mailbox.runTasks()) {
        platform::Socket socket{state->uevents.get()};
        state->mailbox.sleep(kForever, &socket);
        if (platform::readUevents(state->uevents)) events->send({target, HotplugEvent{}});
      }
    });
  }
  HotplugWatch(const HotplugWatch&) = delete;
  ~HotplugWatch() {
    state_->mailbox.post([] {});
  }

 private:
  struct State {
    platform::File uevents = platform::openUevents();
    Mailbox mailbox;
  };

  const std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace vkp
