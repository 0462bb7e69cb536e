#include "window/wayland/commits.h"

namespace vkp {
namespace {

bool fits(Size pixels, const WaylandCommits::Layout& layout) {
  return pixels == Size{layout.state.width, layout.state.height};
}

WaylandCommits::Layout resizedFor(Size pixels, WaylandCommits::Layout layout) {
  Scale& scale = layout.state.scale;
  if (scale.whole() && scale.toPixels(scale.toUnits(pixels)) != pixels) scale = {};
  layout.state.width = pixels.width;
  layout.state.height = pixels.height;
  layout.units = scale.toUnits(pixels);
  return layout;
}

}  // namespace

void WaylandCommits::attach(wl_surface* surface, wp_viewport* viewport, xdg_surface* role) {
  const std::lock_guard lock(mutex_);
  surface_ = surface;
  viewport_ = viewport;
  role_ = role;
}

void WaylandCommits::attach(WaylandFrame& frame) {
  const std::lock_guard lock(mutex_);
  frame_ = &frame;
}

void WaylandCommits::detach() {
  const std::lock_guard lock(mutex_);
  role_ = nullptr;
  frame_ = nullptr;
  watched_ = false;
  ownCommit_ = OwnCommit::None;
}

bool WaylandCommits::want(const Layout& layout, std::optional<uint32_t> serial) {
  const std::lock_guard lock(mutex_);
  if (serial) {
    unacknowledged_ = serial;
    if (!std::exchange(configured_, true)) first_ = {*serial, layout};
  }
  return std::exchange(wanted_, layout).framed != layout.framed && configured_;
}

// Weston ignores a request for a state that comes between an acknowledgement and its commit. Mutter goes
// wrong if an older order is acknowledged between a request and its answer.
WaylandCommits::Turn WaylandCommits::hold(bool commitFirst) {
  const std::lock_guard lock(mutex_);
  holding_ = true;
  if (!commitFirst) ownCommit_ = OwnCommit::None;
  if (commitFirst && ownCommit_ == OwnCommit::None) ownCommit_ = OwnCommit::Due;
  commitIfDue();
  if (ownCommit_ == OwnCommit::Due || (presenting_ && acknowledged_)) {
    watched_ = true;
    return presenting_ ? Turn::AfterThisPresent : Turn::AfterNextPresent;
  }
  ownCommit_ = OwnCommit::None;
  return Turn::Now;
}

bool WaylandCommits::release() {
  const std::lock_guard lock(mutex_);
  holding_ = false;
  ownCommit_ = OwnCommit::None;
  return std::exchange(heldBack_, false);
}

void WaylandCommits::watchNextPresent() {
  const std::lock_guard lock(mutex_);
  watched_ = true;
}

WaylandCommits::Layout WaylandCommits::applied() {
  const std::lock_guard lock(mutex_);
  return applied_;
}

// Our own commit must not come between a present's requests and the driver's commit.
void WaylandCommits::commitIfDue() {
  if (ownCommit_ != OwnCommit::Due || presenting_ || rescaled_) return;
  wl_surface_commit(surface_);
  ownCommit_ = OwnCommit::Made;
}

void WaylandCommits::beforePresent(Size pixels) {
  const std::lock_guard lock(mutex_);
  presenting_ = true;
  acknowledged_ = false;
  heldBack_ = holding_ && fits(pixels, wanted_) && wanted_ != applied_;
  if (!holding_ && fits(pixels, wanted_)) {
    if (unacknowledged_) acknowledge(*unacknowledged_);
    apply(wanted_, pixels);
    return;
  }
  // No image at all may be committed before the first acknowledgement.
  const Layout kept = first_ ? first_->layout : applied_;
  if (first_) acknowledge(first_->serial);
  // An image for a size that has come and gone is stretched, unless the size is ours to choose.
  const bool stretches = viewport_ != nullptr && (holding_ || kept.imposed || wanted_.imposed);
  apply(stretches || fits(pixels, kept) ? kept : resizedFor(pixels, kept), pixels);
}

bool WaylandCommits::afterPresent() {
  const std::lock_guard lock(mutex_);
  presenting_ = false;
  if (frame_ != nullptr) frame_->onCommitted();
  commitIfDue();
  return std::exchange(watched_, false);
}

void WaylandCommits::acknowledge(uint32_t serial) {
  if (role_ != nullptr) xdg_surface_ack_configure(role_, serial);
  acknowledged_ = true;
  if (serial == unacknowledged_) unacknowledged_.reset();
  first_.reset();
}

void WaylandCommits::apply(const Layout& layout, Size pixels) {
  const bool plain = layout.state.scale.whole() && fits(pixels, layout);
  const int scale = plain ? layout.state.scale.ceiling() : 1;
  rescaled_ = std::exchange(bufferScale_, scale) != scale;
  if (rescaled_) wl_surface_set_buffer_scale(surface_, scale);
  if (const Size size = plain ? Size{-1, -1} : layout.units; std::exchange(destination_, size) != size)
    wp_viewport_set_destination(viewport_, size.width, size.height);
  if (frame_ != nullptr && layout != applied_) {
    const int bar = layout.framed ? FrameLook::kBar : 0;
    frame_->reshape(layout.framed ? layout.units : Size{}, layout.state.scale.ceiling(),
                    layout.state.maximized);
    xdg_surface_set_window_geometry(role_, 0, -bar, layout.units.width, layout.units.height + bar);
  }
  applied_ = layout;
}

}  // namespace vkp
