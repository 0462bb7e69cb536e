#include "present/presenter.h"

namespace vkp {

Presenter::Presenter(std::shared_ptr<Device> device, std::shared_ptr<Window> window, uint32_t id)
    : device_(std::move(device)),
      id_(id),
      surface_(device_->instance, std::move(window)),
      fences_(*device_, id),
      frames(device_),
      display(*device_, surface_, id),
      images(*device_, surface_, id, frames, fences_) {}

SurfaceReport Presenter::describe() const {
  return surface_.report(device_->physical, {device_->options.queueFamily}, device_->features);
}

bool Presenter::settleWaits(Nanos deadline) {
  if (now() >= deadline) display.cancel();
  return display.idle();
}

void Presenter::retire() {
  if (current_) {
    current_->finished = true;
    retired_.push_back(std::move(current_));
  }
  images.reset();
}

const Chain* Presenter::rebuild(const ChainWish& wish, Nanos waitPatience) {
  if (closing_) throw Error("ERR_VK_CLOSED", "The swapchain is closed.");
  display.detach();
  if (current_) current_->finished = true;
  images.reset();
  const auto resizing = surface_.window ? surface_.window->holdSize() : std::unique_lock<std::mutex>();
  ChainPlan plan(*device_, surface_, wish);
  if (plan.empty()) return nullptr;

  VkSwapchainKHR old = current_ ? current_->handle() : VK_NULL_HANDLE;
  retire();
  // After a failed attempt there is no chain to replace, and Mesa on Wayland then refuses a new one
  // until the retired ones are gone.
  if (old == VK_NULL_HANDLE) advance();
  current_ = std::make_unique<Chain>(*device_, surface_, std::move(plan), old);
  current_->finished = true;
  display.attach(*current_, waitPatience);
  current_->finished = false;
  return current_.get();
}

void Presenter::submit(Request& request) {
  Frame& frame = *request.frame;
  if (request.acquireNext) images.want();
  const auto error = attempt([&] { frame.canvas.end(); });
  request.result = error ? VkResult(error->result) : images.submit(frame, true);
  request.submitted = request.result == VK_SUCCESS;
  if (!request.submitted) {
    ImageSupply::spoil(frame);
    frame.users++;
    images.discard(frame);
  } else if (gate && !gate->open()) {
    request.gate = gate;
    request.ticket = gate->takeTicket();
    fences_.followRendering(request);
  }
}

bool Presenter::admit(Request& request) {
  if (request.result < 0 || !request.gate) return true;
  const Gate::Verdict verdict = request.gate->judge(request.ticket);
  if (verdict == Gate::Verdict::Hold && !closing_) return false;
  if (verdict != Gate::Verdict::Pass) request.result = VK_ERROR_OUT_OF_DATE_KHR;
  return true;
}

void Presenter::prepare(Request& request) {
  if (request.result < 0) return;
  if (request.frame->chain->finished) {
    request.result = VK_ERROR_OUT_OF_DATE_KHR;
  } else {
    display.prepare(request);
  }
}

void Presenter::finish(Request& request) {
  Frame& frame = *request.frame;
  Chain& chain = *frame.chain;
  request.result = surface_.explain(device_->note(request.result));
  if (request.result < 0) chain.finished = true;
  if (request.enqueued) {
    chain.held--;
    frame.image().lastSerial = request.serial;
  } else {
    ImageSupply::spoil(frame);
  }
  lastFinished_ = request.serial;

  device_->host.events->post({.kind = EventKind::Queued,
                              .target = id_,
                              .subject = request.serial,
                              .code = request.result,
                              .time = request.returnedAt == kNoTime ? now() : request.returnedAt,
                              .otherTime = request.calledAt});
  // Only now, because software drivers finish rendering inside the present.
  if (!request.gate) fences_.followRendering(request);
  if (chain.plan.uses(kPresentFence)) {
    fences_.followPresentFence(request);
  } else if (!request.enqueued) {
    wantRelease(request.serial);
  }
  display.follow(request);
  frame.users--;
}

bool Presenter::advance() {
  bool again = images.advance(current_.get());
  if (lastDrained_ < releaseWanted_ && lastDrained_ < lastFinished_ && !device_->lost()) {
    if (fences_.drainQueue(lastFinished_)) {
      lastDrained_ = lastFinished_;
    } else {
      again = true;
    }
  }
  std::erase_if(retired_, [&](auto& chain) { return destroyIfUnused(*chain); });
  return again || !retired_.empty();
}

bool Presenter::destroyIfUnused(Chain& chain) {
  // While closing, the chain that was current may still be named by a wait.
  if (frames.busyWith(chain) || (closing_ && !display.idle())) return false;
  device_->host.events->flush();
  if (chain.needsIdle || device_->lost()) {
    const VkResult result = device_->note(device_->vk.QueueWaitIdle(device_->queue));
    if (result < 0 && result != VK_ERROR_DEVICE_LOST) return false;
    if (!chain.plan.uses(kPresentFence) && lastFinished_ != 0) fences_.reportReleased(lastFinished_, now());
  }
  frames.forget(chain);
  return true;
}

void Presenter::beginClosing() {
  closing_ = true;
  display.cancel();
}

bool Presenter::closed() {
  retire();
  for (Frame* frame : frames.recall()) images.discard(*frame);
  advance();
  return retired_.empty() && fences_.idle() && display.idle();
}

void Presenter::abandon() {
  fences_.stop();
  display.stop();
}

}  // namespace vkp
