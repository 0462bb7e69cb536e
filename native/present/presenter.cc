#include "present/presenter.h"

#include "core/headroom.h"

namespace vkp {
namespace {

constexpr Nanos kSettleTimeout = 250 * kMillisecond;
constexpr Nanos kReturnTimeout = 50 * kMillisecond;

}  // namespace

Presenter::Presenter(std::shared_ptr<Device> device, std::shared_ptr<Target> target, uint32_t id,
                     std::shared_ptr<Mailbox> queue)
    : device_(std::move(device)),
      id_(id),
      queue_(std::move(queue)),
      surface_(device_->instance, std::move(target)),
      settling_(kSettleTimeout),
      fences_(*device_, id),
      producers_(device_->host, id, queue_),
      display(*device_, surface_, id, queue_),
      frames(device_, surface_, id, fences_, scanout_) {}

SurfaceReport Presenter::describe() const {
  return surface_.report(device_->physical, {device_->options.queueFamily}, device_->features);
}

bool Presenter::settleWaits() {
  const bool timedOut = settling_.runOut();
  if (timedOut) display.cancel();
  // With its waits cancelled, no flip would be seen to free an image.
  if (timedOut && current_ && surface_.target->scansOut) current_->finished = true;
  return display.idle() && (closing_ || scanout_.drained(timedOut));
}

void Presenter::retire() {
  if (current_) {
    current_->finished = true;
    retired_.push_back(std::move(current_));
  }
  frames.reset();
}

void Presenter::beginRebuild() {
  rebuildsDue_--;
  settling_ = Timeout(kSettleTimeout);
  admission_.lastFifoFrame.reset();
  if (closing_) throw Error("ERR_VK_CLOSED", "The swapchain is closed.");
  display.detach();
  if (current_) current_->finished = true;
  frames.reset();
}

void Presenter::setDisplayPower(VkDisplayKHR handle, bool on) {
  beginRebuild();
  const VkDisplayPowerInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_DISPLAY_POWER_INFO_EXT,
      .powerState = on ? VK_DISPLAY_POWER_STATE_ON_EXT : VK_DISPLAY_POWER_STATE_OFF_EXT};
  const auto held = surface_.target->holdConnectors();
  device_->check(device_->vk.DisplayPowerControlEXT(device_->handle, handle, &info),
                 "vkDisplayPowerControlEXT");
  isOff_ = !on;
}

const Swapchain* Presenter::rebuild(const SwapchainOptions& options, const DriverQuirks& quirks) {
  quirks_ = quirks;
  beginRebuild();
  if (quirks.leaksWhenRefused && surface_.target->isAway())
    throw Error(VK_ERROR_OUT_OF_DATE_KHR, "vkCreateSwapchainKHR");
  // A display that was only away keeps its picture, and its colours, until the next is shown.
  const bool keepsPicture = current_ && surface_.wasAway() && current_->plan.colorSpace == options.colorSpace;
  if (surface_.wasAway()) {
    retire();
    surface_.renew();
  }
  const auto resizing = surface_.target->holdSize();
  SwapchainPlan plan(*device_, surface_, options);
  if (plan.empty()) return nullptr;
  // libwayland ends the connection if it cannot copy the descriptor of an image.
  needDescriptors(2 * plan.imageCount + 4);

  if (quirks.destroyBeforeRecolouring && current_ && current_->plan.colorSpace != plan.colorSpace &&
      current_->plan.colorSpace != VK_COLOR_SPACE_SRGB_NONLINEAR_KHR && becomesUnused(*current_))
    retire();
  VkSwapchainKHR old = current_ ? current_->handle() : VK_NULL_HANDLE;
  retire();
  // After a failed attempt there is no swapchain to replace, and Mesa on Wayland then refuses a new one
  // until the retired ones are gone.
  if (old == VK_NULL_HANDLE) {
    if (!keepsPicture) scanout_.letGo();
    advance();
  }
  if (const auto error =
          attempt([&] { current_ = std::make_unique<Swapchain>(*device_, surface_, plan, old); })) {
    // Windows' drivers refuse a size that the user has changed since it was asked for, each with its own
    // error.
    bool resized = false;
    attempt([&] { resized = !(SwapchainPlan(*device_, surface_, options).extent == plan.extent); });
    throw resized && !device_->lost() ? Error(VK_ERROR_OUT_OF_DATE_KHR, "vkCreateSwapchainKHR") : *error;
  }
  current_->finished = true;
  if (quirks.idleBeforeDestroy) current_->needsIdle = true;
  display.attach(*current_, quirks.waitTimeouts);
  current_->finished = false;
  hasNewColours_ = true;
  return current_.get();
}

void Presenter::setHdrMetadata(const VkHdrMetadataEXT& metadata) {
  if (!current_ || device_->vk.SetHdrMetadataEXT == nullptr) return;
  VkSwapchainKHR handle = current_->handle();
  const std::lock_guard lock(current_->access);
  device_->vk.SetHdrMetadataEXT(device_->handle, 1, &handle, &metadata);
  hasNewColours_ = true;
}

void Presenter::accept(Request& request) {
  if (request.prefetch) frames.want(FramePool::Demand::Prefetch);
  if (gate && !gate->open()) request.gate = gate;
  request.outlivesSwapchain = request.schedule.at != kNoTime;
  producers_.add(request.serial, request.frame->canvas.producers());
}

void Presenter::submit(Request& request) {
  if (!request.awaitsProducers) return;
  // The driver's barrier shows every frame, and one that is given up is black.
  const bool withdrawable = !request.frame->swapchain->plan.uses(kPresentBarrier);
  const auto producers =
      producers_.next(request.serial, closing_ || device_->lost() || (request.cancelled && withdrawable),
                      rebuildDue() && settling_.runOut());
  if (producers == ProducerWatch::State::Waiting) return;
  request.awaitsProducers = false;
  request.cancelled |= producers == ProducerWatch::State::GivenUp;
  Frame& frame = *request.frame;
  const auto error = attempt([&] {
    if (producers == ProducerWatch::State::GivenUp) frame.canvas.startOver();
    frame.canvas.end();
  });
  request.result = error ? resultOf(*error) : frames.submit(frame);
  request.submitted = request.result == VK_SUCCESS;
  if (!request.submitted) {
    request.gate = nullptr;
    FramePool::spoil(frame);
    frame.users++;
    frames.discard(frame);
  } else if (request.gate) {
    fences_.followRendering(request);
  }
  frames.prefetchEarly(*frame.swapchain);
}

void Presenter::carryOver(Request& request) {
  // After a failed rebuild, the next one needs the retired swapchains gone.
  if (!current_) request.outlivesSwapchain = false;
  if (!request.outlivesSwapchain || request.awaitsProducers || request.frame->swapchain == current_.get() ||
      request.result < 0 || closing_ || !current_ || current_->finished)
    return;
  fences_.followRendering(request);
  Frame* heir = frames.carryOver(*request.frame, *current_);
  request.outlivesSwapchain = heir != nullptr;
  if (heir != nullptr) request.frame = heir;
}

bool Presenter::admit(Request& request, const Request* next) {
  if (admission_.admit(request, next, rebuildDue() && settling_.runOut(), closing_)) return true;
  if (!request.awaitsProducers) fences_.followRendering(request);
  return false;
}

void Presenter::prepare(Request& request) {
  const Swapchain& swapchain = *request.frame->swapchain;
  if (request.withdrawn()) return;
  if (request.result >= 0 && (swapchain.finished || isOff_)) request.result = VK_ERROR_OUT_OF_DATE_KHR;
  if (request.result < 0) return;
  // A frame may have been acquired under settings that have been undone since.
  const auto& allowed = swapchain.plan.support.compatibleModes;
  if (std::count(allowed.begin(), allowed.end(), request.mode) == 0) request.mode = swapchain.plan.mode;
  // Only the FIFO modes take a target time.
  if (request.mode < VK_PRESENT_MODE_FIFO_KHR) request.schedule.byDriver = false;

  admission_.commit(request);
  if (std::exchange(hasNewColours_, false)) surface_.target->beforeNewColours();
  surface_.target->beforePresent(swapchain.plan.extent);
  if (quirks_.fifoBlocks && request.mode == VK_PRESENT_MODE_FIFO_KHR) {
    admission_.lastFifoFrame = std::make_shared<Feedback>([queue = queue_] { queue->wake(); });
    surface_.target->askWhenUsed(admission_.lastFifoFrame);
  }
  display.prepare(request);
}

void Presenter::finish(Request& request) {
  Frame& frame = *request.frame;
  Swapchain& swapchain = *frame.swapchain;
  surface_.target->afterPresent();
  request.result = surface_.explain(device_->note(request.result));
  if (request.result < 0) swapchain.finished = true;
  if (request.enqueued) {
    swapchain.held--;
    frame.image().lastSerial = request.serial;
    frame.image().acquired = false;
  } else if (request.withdrawn()) {
    frames.withdraw(frame);
  } else {
    FramePool::spoil(frame);
  }
  if (request.enqueued && request.result >= 0 && surface_.target->scansOut) scanout_.note(request);
  lastFinished_ = request.serial;

  device_->host.events->post(
      {id_, QueuedEvent{.serial = request.serial,
                        .result = request.result,
                        .status = static_cast<int64_t>(request.status),
                        .suboptimal = frame.suboptimal || request.result == VK_SUBOPTIMAL_KHR,
                        .calledAt = request.calledAt,
                        .returnedAt = request.returnedAt == kNoTime ? now() : request.returnedAt}});
  // No sooner unless it was held, because software drivers finish rendering inside the present.
  fences_.followRendering(request);
  if (swapchain.plan.uses(kPresentFence)) {
    fences_.followPresentFence(request);
  } else if (!request.enqueued) {
    wantRelease(request.serial);
  }
  display.follow(request);
  frame.users--;
}

bool Presenter::advance() {
  if (alarmAt != kNoTime && now() >= alarmAt) {
    alarmAt = kNoTime;
    device_->host.events->post({id_, AlarmEvent{}});
  }
  superviseAt_ = display.supervise();
  bool again = frames.advance(current_.get());
  if (lastDrained_ < releaseWanted_ && lastDrained_ < lastFinished_ && !device_->lost()) {
    if (fences_.drainQueue(lastFinished_)) {
      lastDrained_ = lastFinished_;
    } else {
      again = true;
    }
  }
  std::erase_if(retired_, [&](auto& swapchain) {
    if (swapchain.get() == scanout_.onShow() || swapchain.get() == display.stuckOn()) return false;
    const bool destroyed = destroyIfUnused(*swapchain);
    again = again || !destroyed;
    return destroyed;
  });
  return again;
}

// Its spare images take a moment to go back, but a frame that JavaScript holds may take any time.
bool Presenter::becomesUnused(const Swapchain& swapchain) {
  if (swapchain.flipTimeout || display.stuckOn() == &swapchain) return false;
  for (Timeout timeout(kReturnTimeout); frames.busyWith(swapchain) && !timeout.runOut();
       platform::sleep(kMillisecond))
    frames.advance(nullptr);
  return !frames.busyWith(swapchain);
}

bool Presenter::destroyIfUnused(Swapchain& swapchain) {
  // While closing, the swapchain that was current may still be named by a wait.
  if (frames.busyWith(swapchain) || (closing_ && !display.idle())) return false;
  if (swapchain.flipTimeout && !swapchain.flipTimeout->runOut()) return false;
  device_->host.events->flush();
  if (swapchain.needsIdle || device_->lost()) {
    const VkResult result = device_->note(device_->vk.QueueWaitIdle(device_->queue));
    if (result < 0 && result != VK_ERROR_DEVICE_LOST) return false;
    if (!swapchain.plan.uses(kPresentFence) && lastFinished_ != 0)
      fences_.reportReleased(lastFinished_, now());
  }
  Instance::freeingFencedFrames = !swapchain.needsIdle;
  frames.forget(swapchain);
  Instance::freeingFencedFrames = false;
  return true;
}

void Presenter::beginClosing() {
  closing_ = true;
  display.cancel();
}

bool Presenter::closed() {
  if (!scanout_.drained(true)) return false;
  scanout_.letGo();
  retire();
  frames.recall();
  advance();
  return retired_.empty() && fences_.idle() && producers_.idle() && display.idle();
}

void Presenter::abandon() {
  fences_.stop();
  producers_.stop();
  display.stop();
}

}  // namespace vkp
