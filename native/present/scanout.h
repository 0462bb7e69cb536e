#pragma once

#include "present/display_watch.h"

namespace vkp {

// What a display with no compositor still needs of a presenter's swapchains. On other targets nothing is
// ever noted here. The queue thread only.
//  - Destroying the image on show blanks the display.
//  - Mesa frees a swapchain without waiting for its flips, and its event thread then works on freed memory.
//  - Mesa calls the surface lost when an acquire times out. So each may take as long as it likes.
class Scanout {
 public:
  Scanout(Device& device, DisplayWatch& display) : device_(device), display_(display) {}

  // A present has succeeded.
  void note(const Request& request);
  // Whether an acquire would end at once.
  bool hasFreeImage(const Swapchain& swapchain) const;
  // Whether it is better put off. The queue thread is then woken at the next flip. Without a present wait no
  // flip is seen, and the acquire has to block.
  bool awaitsFlip(const Swapchain& swapchain) const;
  uint64_t acquireTimeout(const Swapchain& swapchain) const;
  // True once the driver has finished those presents, or their swapchain's timeout has started. It is
  // polled, and no more may be presented to that. It blocks while the driver does, as for as long as another
  // console has the display. The hardware barrier holds a present until its swapchain has left, so with
  // `timedOut` that one is not waited for.
  bool drained(bool timedOut);
  // The swapchain whose image is on show, or null.
  const Swapchain* onShow() const { return onShow_; }
  // That may be destroyed. Only once drained().
  void letGo() { onShow_ = nullptr; }

 private:
  void takeImagesBack(Swapchain& swapchain);

  Device& device_;
  DisplayWatch& display_;
  Swapchain* onShow_ = nullptr;
  uint64_t lastSerial_ = 0;
  uint64_t lastId_ = 0;
  bool flipping_ = false;
};

}  // namespace vkp
