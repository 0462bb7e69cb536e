#include "layer/surface_watch.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

namespace vkp::layer {
namespace {

// Past this many frames whose fate is unknown, as on a hidden window, more are not followed.
constexpr int kMostPending = 16384;
constexpr Nanos kFirstWaitTimeout = kSecond;
// Some drivers release a frame only after the next present, which a still picture never makes.
constexpr Nanos kReleaseTimeout = kSecond;
constexpr Nanos kLastNews = 50 * kMillisecond;
// The program waits for the end of a slice whenever it replaces a swapchain or a surface.
constexpr Nanos kSlice = 4 * kMillisecond;
// More presents than any swapchain has images.
constexpr uint64_t kMostQueued = 16;
// A frame that is younger than this when its surface ends may yet have been shown.
constexpr Nanos kLongestLatency = 250 * kMillisecond;

class NoEvents final : public EventSink {
  void post(const Event& /*event*/) override {}
  void postBytes(const Event& /*event*/, std::vector<uint8_t> /*bytes*/) override {}
  void flush() override {}
};

}  // namespace

SwapchainWaits::SwapchainWaits(const NextDevice& device, VkSwapchainKHR swapchain)
    : driver_({[wait = device.vk.WaitForPresentKHR, handle = device.handle, swapchain](
                   uint64_t id, Nanos timeout) { return wait(handle, swapchain, id, timeout); },
               // A loss is the program's to find.
               [] { return false; }},
              kFirstWaitTimeout) {}

VkResult SwapchainWaits::wait(uint64_t id, Nanos timeout, bool overtaken) {
  if (retired_) return VK_NOT_READY;
  const std::lock_guard lock(waiting_);
  if (retired_) return VK_NOT_READY;
  // A window that was hidden at first may be shown later.
  if (givenUpAt_ != 0 && driver_.wait(givenUpAt_, 0) != VK_SUCCESS) return VK_NOT_READY;
  const VkResult result = driver_.wait(id, std::min(timeout, kSlice));
  givenUpAt_ = result == VK_TIMEOUT && overtaken && driver_.gaveUp() ? id : 0;
  works_ = result == VK_SUCCESS || (works_ && givenUpAt_ == 0);
  return result;
}

void SwapchainWaits::retire() {
  retired_ = true;
  const std::lock_guard lock(waiting_);
}

SurfaceWatch::SurfaceWatch(const SurfaceKind& kind)
    : kind_(kind.name),
      key_(std::to_string(getpid()) + "-" + std::to_string(now())),
      host_{std::make_shared<ThreadGroup>(), std::make_shared<NoEvents>()},
      display_(static_cast<wl_display*>(kind.waylandDisplay)),
      presenting_(host_, "vkp-presented"),
      releasing_(host_, "vkp-released") {
  if (display_ == nullptr) return;
  attempt([&] {
    compositor_ =
        std::make_unique<WaylandPresentation>(display_, static_cast<wl_surface*>(kind.waylandSurface));
  });
  if (compositor_ && !compositor_->offered()) compositor_.reset();
}

void SurfaceWatch::describe(const NextDevice& device, const VkSwapchainCreateInfoKHR& info, bool waits) {
  const VkPhysicalDeviceProperties& about = device.properties;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): the window system's own library has read it likewise.
  const char* xDisplay = std::getenv("DISPLAY");
  reporter_.send("swapchain", kWatchProtocol, program_invocation_short_name, getpid(), about.deviceName,
                 int{about.deviceType}, device.driver, about.apiVersion, kind_, info.imageExtent.width,
                 info.imageExtent.height, int{info.presentMode}, waits, compositor_ != nullptr,
                 device.fences != nullptr, key_, xDisplay == nullptr ? "" : xDisplay);
}

SurfaceWatch::Present SurfaceWatch::before() {
  lastSerial_++;
  if (pending_ >= kMostPending || ended_ || reporter_.broken()) return {};
  Present present{lastSerial_};
  if (compositor_ && !compositorIsSilent_)
    compositor_->askWhenShown(present.feedback = std::make_shared<Feedback>(presenting_.waker()));
  return present;
}

void SurfaceWatch::after(Present present) {
  if (compositor_ && !ended_) compositor_->dispatch();
  // At once, since a program that now rests hears no more from its compositor.
  if (!ended_) attempt([&] { reporter_.send("present", lastSerial_.load(), present.calledAt); });
  if (present.serial == 0) return;
  std::function<bool()> ready;
  if (present.feedback && present.result >= 0)
    ready = [this, feedback = present.feedback] { return closing_ || feedback->poll() != nullptr; };
  pending_++;
  const bool fenced = present.fence != VK_NULL_HANDLE;
  std::unique_lock lock(mutex_);
  // A deque keeps it in place while others come and go.
  Followed& frame = followed_.emplace_back(Followed{std::move(present), fenced ? 2 : 1});
  lock.unlock();
  if (fenced) releasing_.push([this, &frame](Nanos timeout) { return awaitRelease(frame, timeout); });
  presenting_.push([this, &frame](Nanos timeout) { return awaitDisplay(frame, timeout); }, std::move(ready));
}

bool SurfaceWatch::awaitRelease(Followed& frame, Nanos timeout) {
  const Present& present = frame.present;
  const bool lastLook = closing_ || now() - present.returnedAt > kReleaseTimeout;
  const VkResult result = present.fences->wait(present.fence, lastLook ? 0 : std::min(timeout, kSlice));
  if (result == VK_TIMEOUT && !lastLook) return false;
  if (result == VK_TIMEOUT) present.fences->giveUpOn(present.fence);
  if (result == VK_SUCCESS && !lastLook) frame.releasedAt = now();
  finishWait(frame);
  return true;
}

bool SurfaceWatch::awaitDisplay(Followed& frame, Nanos timeout) {
  const Present& present = frame.present;
  using Outcome = Feedback::Outcome;
  const Feedback::Report* report =
      present.feedback && present.result >= 0 ? present.feedback->poll() : nullptr;
  const bool waits = present.waits && present.id != 0 && present.result >= 0;
  // Drivers read the socket while they wait, so with the compositor's word in hand there is only a look.
  const bool told = report != nullptr && report->outcome != Outcome::Silent;
  const VkResult waited = waits && !closing_ ? present.waits->wait(present.id, told ? 0 : timeout,
                                                                   lastSerial_ > present.serial + kMostQueued)
                                             : VK_NOT_READY;
  if (waited == VK_TIMEOUT && !told) return false;

  if (report != nullptr && report->outcome == Outcome::Silent) compositorIsSilent_ = true;
  if (report != nullptr && (report->outcome == Outcome::Done || report->outcome == Outcome::Discarded)) {
    frame.status = report->outcome == Outcome::Done ? Status::Presented : Status::Replaced;
    frame.source = TimeSource::Compositor;
    frame.shown = *report;
  } else if (waited == VK_SUCCESS) {
    frame.source = TimeSource::PresentWait;
    frame.shown.time = now();
  } else if (present.result < 0 || waited < 0) {
    frame.status = Status::OutOfDate;
  } else if (((present.feedback && !compositorIsSilent_) || (waits && present.waits->works())) &&
             now() - present.returnedAt > kLongestLatency) {
    frame.status = Status::Timeout;
  } else {
    frame.source = TimeSource::Queue;
  }
  finishWait(frame);
  return true;
}

void SurfaceWatch::finishWait(Followed& frame) {
  const std::lock_guard lock(mutex_);
  if (ended_) return;
  frame.waitsLeft--;
  for (; !followed_.empty() && followed_.front().waitsLeft == 0; followed_.pop_front(), pending_--) {
    const Followed& done = followed_.front();
    const Present& present = done.present;
    // One that cannot be sent is counted by the gap that it leaves.
    attempt([&] {
      reporter_.send("frame", present.serial, present.id, present.calledAt, present.returnedAt,
                     static_cast<int>(done.status), static_cast<int>(done.source), done.shown.time,
                     done.shown.refresh, done.releasedAt, int{present.mode});
    });
  }
}

void SurfaceWatch::hearCompositor() {
  if (wayland().wl_display_prepare_read_queue(display_, compositor_->queue()) == 0) {
    wayland().wl_display_flush(display_);
    pollfd socket{.fd = wayland().wl_display_get_fd(display_), .events = POLLIN};
    if (poll(&socket, 1, 0) > 0) {
      wayland().wl_display_read_events(display_);
    } else {
      wayland().wl_display_cancel_read(display_);
    }
  }
  compositor_->dispatch();
}

void SurfaceWatch::close() {
  if (compositor_) hearCompositor();
  closing_ = true;
  presenting_.waker()();
  for (const Nanos deadline = now() + kSecond; pending_ > 0 && !ended_ && now() < deadline;)
    platform::sleep(100 * kMicrosecond);
  end();
  // No thread blocks for longer than a slice, and both use what is about to be destroyed.
  while (!host_.threads->drain(kSecond)) {
  }
  compositor_.reset();
}

void SurfaceWatch::abandon() {
  end();
  host_.threads->drain(kSecond);
}

// Frames that are still being followed count as unmeasured.
void SurfaceWatch::end() {
  std::unique_lock lock(mutex_);
  if (ended_.exchange(true)) return;
  lock.unlock();
  presenting_.stop();
  releasing_.stop();
  reporter_.flush(kLastNews);
  // On a connection of its own, since that one may be full.
  attempt([&] { Reporter().send("end", key_, lastSerial_.load()); });
}

}  // namespace vkp::layer
