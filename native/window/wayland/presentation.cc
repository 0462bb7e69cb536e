#include "window/wayland/presentation.h"

#include <algorithm>
#include <ctime>
#include <string_view>

namespace vkp {
namespace {

constexpr Nanos kSilenceTimeout = 1500 * kMillisecond;

}  // namespace

// A stand-in for `object`, whose requests make objects that report to our queue.
template <class Object>
Proxy<Object> WaylandPresentation::onOurQueue(Object* object) const {
  void* wrapper = wayland().wl_proxy_create_wrapper(object);
  if (wrapper == nullptr) throw std::bad_alloc();
  wayland().wl_proxy_set_queue(static_cast<wl_proxy*>(wrapper), queue_.get());
  return {static_cast<Object*>(wrapper), [](Object* each) { wayland().wl_proxy_wrapper_destroy(each); }};
}

WaylandPresentation::WaylandPresentation(wl_display* display, wl_surface* surface,
                                         std::unique_ptr<WaylandColour> colour)
    : display_(display),
      queue_(wayland().wl_display_create_queue(display), wayland().wl_event_queue_destroy),
      surface_(onOurQueue(surface)),
      colour_(std::move(colour)),
      silence_(kSilenceTimeout) {
  static constexpr wp_presentation_listener kClock{[](void* data, wp_presentation*, uint32_t clock) {
    static_cast<WaylandPresentation*>(data)->clock_ = static_cast<clockid_t>(clock);
  }};
  static constexpr wl_registry_listener kGlobals{
      [](void* data, wl_registry* registry, uint32_t name, const char* interface, uint32_t version) {
        auto& self = *static_cast<WaylandPresentation*>(data);
        if (self.colour_) self.colour_->offer({registry, name, interface, version});
        if (std::string_view(interface) == "wp_fifo_manager_v1") self.hasFifoProtocol_ = true;
        if (std::string_view(interface) != wp_presentation_interface.name) return;
        self.presentation_.reset(
            static_cast<wp_presentation*>(wl_registry_bind(registry, name, &wp_presentation_interface, 1)));
        wp_presentation_add_listener(self.presentation_.get(), &kClock, data);
      },
      kIgnore};

  wl_registry* registry = wl_display_get_registry(onOurQueue(display).get());
  if (registry == nullptr) return;
  wl_registry_add_listener(registry, &kGlobals, this);
  wayland().wl_display_roundtrip_queue(display, queue_.get());
  for (int trips = colour_ && colour_->watch(surface) ? 2 : 1; trips > 0; trips--)
    wayland().wl_display_roundtrip_queue(display, queue_.get());
  wl_registry_destroy(registry);
}

template <class Object, class Listener>
void WaylandPresentation::ask(std::shared_ptr<Feedback> feedback, Object* proxy, const Listener& listener) {
  Question& question =
      questions_.emplace_back(Question{*this, std::move(feedback), !std::is_same_v<Object, wl_callback>});
  question.proxy.reset(reinterpret_cast<wl_proxy*>(proxy));
  if (proxy == nullptr) {
    answer(question, {Feedback::Outcome::Lost});
    return;
  }
  wl_proxy_add_listener(question.proxy.get(), reinterpret_cast<void (**)()>(const_cast<Listener*>(&listener)),
                        &question);
}

void WaylandPresentation::askWhenUsed(std::shared_ptr<Feedback> feedback) {
  static constexpr wl_callback_listener kListener{[](void* data, wl_callback*, uint32_t) {
    const auto& question = *static_cast<Question*>(data);
    question.owner.answer(question, {});
  }};
  const std::lock_guard lock(mutex_);
  ask(std::move(feedback), lost_ ? nullptr : wl_surface_frame(surface_.get()), kListener);
}

void WaylandPresentation::askWhenShown(std::shared_ptr<Feedback> feedback) {
  static constexpr wp_presentation_feedback_listener kListener{
      .sync_output = kIgnore,
      .presented =
          [](void* data, struct wp_presentation_feedback*, uint32_t secondsHigh, uint32_t secondsLow,
             uint32_t nanoseconds, uint32_t refresh, auto...) {
            const auto& question = *static_cast<Question*>(data);
            const Nanos time = (Nanos{secondsHigh} << 32 | secondsLow) * kSecond + nanoseconds;
            question.owner.proven_ = true;
            question.owner.answer(question,
                                  {Feedback::Outcome::Done, question.owner.toOurClock(time), refresh});
          },
      .discarded =
          [](void* data, struct wp_presentation_feedback*) {
            const auto& question = *static_cast<Question*>(data);
            question.owner.answer(question, {Feedback::Outcome::Discarded});
          }};
  std::unique_lock lock(mutex_);
  ask(std::move(feedback), lost_ ? nullptr : wp_presentation_feedback(presentation_.get(), surface_.get()),
      kListener);
  if (lastUse_ && lastUse_->poll() == nullptr) return;
  const auto use = lastUse_ = std::make_shared<Feedback>([] {});
  lock.unlock();
  askWhenUsed(use);
}

void WaylandPresentation::answer(const Question& question, const Feedback::Report& report) {
  if (question.aboutDisplay) silence_ = Timeout(kSilenceTimeout);
  question.feedback->settle(report);
  questions_.erase(std::find_if(questions_.begin(), questions_.end(),
                                [&](const Question& each) { return &each == &question; }));
}

// Weston's headless backend uses CLOCK_MONOTONIC_RAW, which drifts against ours.
Nanos WaylandPresentation::toOurClock(Nanos time) const {
  if (clock_ == CLOCK_MONOTONIC) return time;
  return time + offsetFrom([&] {
           timespec reading{};
           clock_gettime(clock_, &reading);
           return reading.tv_sec * kSecond + reading.tv_nsec;
         });
}

bool WaylandPresentation::idle() {
  const std::lock_guard lock(mutex_);
  return questions_.empty();
}

Nanos WaylandPresentation::dispatch() {
  const std::lock_guard lock(mutex_);
  wayland().wl_display_dispatch_queue_pending(display_, queue_.get());
  return watchForSilence();
}

Nanos WaylandPresentation::watchForSilence() {
  const auto aboutDisplay = [](const Question& question) { return question.aboutDisplay; };
  if (!lastUse_ || lastUse_->poll() == nullptr ||
      std::none_of(questions_.begin(), questions_.end(), aboutDisplay))
    return kForever;
  if (!silence_.runOut()) return Timeout::kLongestLook;
  for (const Question& question : questions_) {
    if (question.aboutDisplay)
      question.feedback->settle({proven_ ? Feedback::Outcome::Unreported : Feedback::Outcome::Silent});
  }
  questions_.remove_if(aboutDisplay);
  silence_ = Timeout(kSilenceTimeout);
  return kForever;
}

void WaylandPresentation::abandon() {
  const std::lock_guard lock(mutex_);
  lost_ = true;
  while (!questions_.empty()) answer(questions_.front(), {Feedback::Outcome::Lost});
}

}  // namespace vkp
