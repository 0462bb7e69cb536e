#pragma once

#include "binding/call.h"

namespace vkp {

// For calls that start with a request and a window: runs `work` on that window's thread.
class WindowCall {
 public:
  WindowCall(Environment& environment, Arguments& arguments)
      : channel_(environment.channel),
        request_(arguments.u32()),
        window_(*lookUp(environment.windows, arguments.u32())) {}

  void ask(std::function<Build(Window&)> work) const {
    window_.post([call = *this, work = std::move(work)] {
      call.channel_->answer(call.request_, [&] { return work(call.window_); });
    });
  }

  void tell(std::function<void(Window&)> work) const {
    ask([work = std::move(work)](Window& window) {
      work(window);
      return Build();
    });
  }

 private:
  std::shared_ptr<Channel> channel_;
  uint32_t request_;
  Window& window_;
};

}  // namespace vkp
