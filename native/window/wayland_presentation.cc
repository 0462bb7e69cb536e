#include "window/wayland_presentation.h"

#include <algorithm>
#include <cstring>

namespace vkp {

namespace {

constexpr Nanos kSilencePatience = 1500 * kMillisecond;

}  // namespace

// A stand-in for `object`, whose requests make objects that report to our queue.
template <class Object>
Proxy<Object> WaylandPresentation::onOurQueue(Object* object) const {
  void* wrapper = wayland().wl_proxy_create_wrapper(object);
  if (wrapper == nullptr) throw std::bad_alloc();
  wayland().wl_proxy_set_queue(static_cast<wl_proxy*>(wrapper), queue_.get());
  return {static_cast<Object*>(wrapper), [](Object* each) { wayland().wl_proxy_wrapper_destroy(each); }};
}

class WaylandPresentation::Ticket final : public Feedback {
 public:
  Ticket(WaylandPresentation& owner, wl_surface* surface) : owner_(owner) {
    static constexpr wp_presentation_feedback_listener kListener{
        .sync_output = kIgnore, .presented = onPresented, .discarded = onDiscarded};
    static constexpr wl_callback_listener kFrame{[](void* data, wl_callback*, uint32_t) {
      Nanos& doneAt = static_cast<Ticket*>(data)->owner_.firstFrameDoneAt_;
      if (doneAt == kNoTime) doneAt = now();
    }};
    const std::lock_guard lock(owner_.mutex_);
    if (!owner.proven_ && owner.firstFrameDoneAt_ == kNoTime)
      frame_ = wl_surface_frame(owner.onOurQueue(surface).get());
    if (frame_ != nullptr) wl_callback_add_listener(frame_, &kFrame, this);
    proxy_ = wp_presentation_feedback(owner.presentation_.get(), surface);
    if (proxy_ != nullptr) wp_presentation_feedback_add_listener(proxy_, &kListener, this);
  }
  Ticket(const Ticket&) = delete;
  ~Ticket() override {
    const std::lock_guard lock(owner_.mutex_);
    if (proxy_ != nullptr) wp_presentation_feedback_destroy(proxy_);
    if (frame_ != nullptr) wl_callback_destroy(frame_);
  }

  Report wait(Nanos timeout) override {
    const Nanos deadline = now() + timeout;
    for (bool lastLook = false;;) {
      {
        const std::lock_guard lock(owner_.mutex_);
        const bool failed =
            wayland().wl_display_dispatch_queue_pending(owner_.display_, owner_.queue_.get()) < 0;
        if (report_.outcome == Outcome::Pending && (failed || proxy_ == nullptr)) return {Outcome::Lost};
        const Nanos doneAt = owner_.firstFrameDoneAt_;
        if (lastLook && !owner_.proven_ && doneAt != kNoTime && now() - doneAt > kSilencePatience)
          return {Outcome::Silent};
        if (report_.outcome != Outcome::Pending || lastLook) return report_;
      }
      owner_.read(std::max(deadline - now(), Nanos{0}));
      lastLook = now() >= deadline;
    }
  }

 private:
  static void onPresented(void* data, struct wp_presentation_feedback* /*proxy*/, uint32_t secondsHigh,
                          uint32_t secondsLow, uint32_t nanoseconds, uint32_t refresh, uint32_t /*countHigh*/,
                          uint32_t /*countLow*/, uint32_t /*flags*/) {
    auto& self = *static_cast<Ticket*>(data);
    const clockid_t clock = self.owner_.clock_;
    // Weston's headless backend uses CLOCK_MONOTONIC_RAW, which drifts against ours.
    const Nanos offset = clock == CLOCK_MONOTONIC ? 0 : offsetFrom([&] { return now(clock); });
    const Nanos time = (Nanos{secondsHigh} << 32 | secondsLow) * kSecond + nanoseconds;
    self.owner_.proven_ = true;
    self.report_ = {Outcome::Presented, time + offset, refresh};
  }

  static void onDiscarded(void* data, struct wp_presentation_feedback* /*proxy*/) {
    static_cast<Ticket*>(data)->report_ = {Outcome::Discarded};
  }

  WaylandPresentation& owner_;
  struct wp_presentation_feedback* proxy_;
  wl_callback* frame_ = nullptr;
  Report report_;
};

WaylandPresentation::WaylandPresentation(wl_display* display)
    : display_(display),
      queue_(wayland().wl_display_create_queue(display), wayland().wl_event_queue_destroy) {
  static constexpr wp_presentation_listener kClock{[](void* data, wp_presentation*, uint32_t clock) {
    static_cast<WaylandPresentation*>(data)->clock_ = static_cast<clockid_t>(clock);
  }};
  static constexpr wl_registry_listener kGlobals{
      [](void* data, wl_registry* registry, uint32_t name, const char* interface, uint32_t) {
        if (std::strcmp(interface, wp_presentation_interface.name) != 0) return;
        auto& self = *static_cast<WaylandPresentation*>(data);
        self.presentation_.reset(
            static_cast<wp_presentation*>(wl_registry_bind(registry, name, &wp_presentation_interface, 1)));
        wp_presentation_add_listener(self.presentation_.get(), &kClock, data);
      },
      kIgnore};

  wl_registry* registry = wl_display_get_registry(onOurQueue(display).get());
  if (registry == nullptr) return;
  wl_registry_add_listener(registry, &kGlobals, this);
  wayland().wl_display_roundtrip_queue(display, queue_.get());
  wayland().wl_display_roundtrip_queue(display, queue_.get());
  wl_registry_destroy(registry);
}

std::shared_ptr<Feedback> WaylandPresentation::request(wl_surface* surface) {
  return offered() ? std::make_shared<Ticket>(*this, surface) : nullptr;
}

void WaylandPresentation::read(Nanos timeout) {
  if (wayland().wl_display_prepare_read_queue(display_, queue_.get()) != 0) return;
  wayland().wl_display_flush(display_);
  pollfd socket{.fd = wayland().wl_display_get_fd(display_), .events = POLLIN};
  const timespec limit = toTimespec(timeout);
  if (ppoll(&socket, 1, &limit, nullptr) > 0) {
    wayland().wl_display_read_events(display_);
  } else {
    wayland().wl_display_cancel_read(display_);
  }
}

}  // namespace vkp
