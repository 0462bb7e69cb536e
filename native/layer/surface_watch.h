#pragma once

#include <atomic>
#include <deque>

#include "layer/layer.h"
#include "layer/reporter.h"
#include "present/driver_wait.h"
#include "present/wait_thread.h"
#include "window/wayland/presentation.h"

namespace vkp::layer {

// What a program's VkSurfaceKHR was made on.
struct SurfaceKind {
  const char* name;
  void* waylandDisplay = nullptr;
  void* waylandSurface = nullptr;
};

// The waits on one VkSwapchainKHR.
class SwapchainWaits {
 public:
  SwapchainWaits(const NextDevice& device, VkSwapchainKHR swapchain);

  // VK_NOT_READY if the driver's word is not to be had. A late frame is waited for however long it takes,
  // unless it is `overtaken` by more presents than could be queued behind it.
  VkResult wait(uint64_t id, Nanos timeout, bool overtaken);
  // Blocks until a wait that is under way has ended, which takes at most one slice. None follows.
  void retire();
  bool works() const { return works_; }

 private:
  std::mutex waiting_;
  std::atomic<bool> retired_ = false;
  std::atomic<bool> works_ = false;
  uint64_t givenUpAt_ = 0;
  DriverWait driver_;
};

// Follows the presents to one surface, through all its swapchains, and reports each. Vulkan has the
// program keep its calls on one surface apart. Only those calls touch its Wayland connection: a program
// that polls the socket would sleep through an event that another thread had read.
class SurfaceWatch {
 public:
  struct Present {
    uint64_t serial = 0;
    uint64_t id = 0;
    std::shared_ptr<SwapchainWaits> waits;
    std::shared_ptr<Feedback> feedback;
    std::shared_ptr<FencePool> fences;
    VkFence fence = VK_NULL_HANDLE;
    VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
    VkResult result = VK_SUCCESS;
    Nanos calledAt = kNoTime;
    Nanos returnedAt = kNoTime;
  };

  // Blocks for two round trips on Wayland. Throws if nobody listens.
  explicit SurfaceWatch(const SurfaceKind& kind);
  SurfaceWatch(const SurfaceWatch&) = delete;

  void describe(const NextDevice& device, const VkSwapchainCreateInfoKHR& info, bool waits);
  // Around vkQueuePresentKHR; neither blocks. A present whose serial is 0 is not followed.
  Present before();
  void after(Present present);
  // Reports the last frames as they stand, and lets go of the program's display. It must be called.
  void close();
  // In place of that, when the program has left its surface behind. Any thread. Its display may be gone,
  // so this object must then never be destroyed.
  void abandon();

 private:
  using Status = PresentStatus;
  // A present is reported once its two waits, which have a thread each, are over.
  struct Followed {
    Present present;
    int waitsLeft = 1;
    Status status = Status::Presented;
    TimeSource source = TimeSource::None;
    Feedback::Report shown;
    Nanos releasedAt = kNoTime;
  };

  // These return whether they are over.
  bool awaitDisplay(Followed& frame, Nanos timeout);
  bool awaitRelease(Followed& frame, Nanos timeout);
  void finishWait(Followed& frame);
  void hearCompositor();
  void end();

  const char* const kind_;
  const std::string key_;
  Reporter reporter_;
  const Host host_;
  wl_display* const display_;
  std::unique_ptr<WaylandPresentation> compositor_;
  WaitThread presenting_;
  WaitThread releasing_;
  std::mutex mutex_;
  std::deque<Followed> followed_;
  std::atomic<uint64_t> lastSerial_ = 0;
  std::atomic<int> pending_ = 0;
  std::atomic<bool> closing_ = false;
  std::atomic<bool> ended_ = false;
  std::atomic<bool> compositorIsSilent_ = false;
};

}  // namespace vkp::layer
