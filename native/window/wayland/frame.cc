#include "window/wayland/frame.h"

#include <sys/mman.h>
#include <unistd.h>

#include "core/headroom.h"

namespace vkp {
namespace {

constexpr uint32_t kDoubleClickMs = 400;
constexpr size_t kBuffersKept = 4;

std::vector<std::string> cursorOver(FrameLook::Part part) {
  if (part == FrameLook::None || part >= FrameLook::Bar) return {"default", "left_ptr"};
  std::string compass;
  std::string place;
  for (const auto& [edge, letter, word] : {std::tuple{FrameLook::Top, "n", "top_"},
                                           {FrameLook::Bottom, "s", "bottom_"},
                                           {FrameLook::Left, "w", "left_"},
                                           {FrameLook::Right, "e", "right_"}}) {
    if ((part & edge) == 0) continue;
    compass += letter;
    place += word;
  }
  return {compass + "-resize", place + (compass.size() == 1 ? "side" : "corner"), "left_ptr"};
}

}  // namespace

WaylandFrame::WaylandFrame(Makers makers, wl_surface* parent, WaylandToplevel& toplevel, bool resizable)
    : memory_(makers.memory), toplevel_(toplevel) {
  look_.resizable = resizable;
  for (Piece& piece : pieces_) {
    piece.surface.reset(wl_compositor_create_surface(makers.compositor));
    piece.role.reset(wl_subcompositor_get_subsurface(makers.subcompositor, piece.surface.get(), parent));
  }
}

void WaylandFrame::reshape(Size content, int scale, bool maximized) {
  const std::lock_guard lock(mutex_);
  look_.content = content;
  look_.scale = scale;
  look_.maximized = maximized;
  awaitsCommit_ = true;
  const std::vector<FrameArea> areas = look_.areas();
  for (size_t i = 0; i < pieces_.size(); i++) {
    // Weston centres a fullscreen window with the pieces that it had before the commit, so they go at once.
    (content == Size{} ? wl_subsurface_set_desync : wl_subsurface_set_sync)(pieces_.at(i).role.get());
    wl_subsurface_set_position(pieces_.at(i).role.get(), areas[i].x, areas[i].y);
    draw(i);
  }
}

// From here on a new title or a lit button shows at once, even if the program presents nothing.
void WaylandFrame::onCommitted() {
  const std::lock_guard lock(mutex_);
  if (!std::exchange(awaitsCommit_, false)) return;
  for (const Piece& piece : pieces_) wl_subsurface_set_desync(piece.role.get());
}

void WaylandFrame::draw(size_t index) {
  Piece& piece = pieces_.at(index);
  const FrameArea area = look_.areas()[index];
  const Size pixels{area.size.width * look_.scale, area.size.height * look_.scale};
  piece.buffers.push_back(share(look_.paint(area), pixels));
  if (piece.buffers.back()) wl_surface_set_buffer_scale(piece.surface.get(), look_.scale);
  wl_surface_attach(piece.surface.get(), piece.buffers.back().get(), 0, 0);
  wl_surface_damage(piece.surface.get(), 0, 0, area.size.width, area.size.height);
  wl_surface_commit(piece.surface.get());
  if (piece.buffers.size() > kBuffersKept) piece.buffers.pop_front();
}

// Null if there are no pixels, or no memory for them.
Proxy<wl_buffer> WaylandFrame::share(const std::vector<uint32_t>& pixels, Size size) const {
  Proxy<wl_buffer> buffer(nullptr, wl_buffer_destroy);
  // libwayland ends the connection if it cannot copy the descriptor.
  if (pixels.empty() || attempt([] { needDescriptors(2); })) return buffer;
  const int fd = memfd_create("vkpresent-frame", MFD_CLOEXEC);
  if (fd < 0) return buffer;
  const int stride = size.width * 4;
  const int bytes = stride * size.height;
  if (write(fd, pixels.data(), bytes) == bytes) {
    const Proxy<wl_shm_pool> pool(wl_shm_create_pool(memory_, fd, bytes), wl_shm_pool_destroy);
    buffer.reset(
        wl_shm_pool_create_buffer(pool.get(), 0, size.width, size.height, stride, WL_SHM_FORMAT_ARGB8888));
  }
  close(fd);
  return buffer;
}

void WaylandFrame::setTitle(const std::string& title, int scale) {
  if (std::exchange(lettered_, {{title, scale}}) == lettered_) return;
  Lettering lettering = Lettering::of(title, scale);
  const std::lock_guard lock(mutex_);
  look_.title = std::move(lettering);
  draw(0);
}

void WaylandFrame::setActive(bool active) {
  const std::lock_guard lock(mutex_);
  if (std::exchange(look_.active, active) != active) draw(0);
}

std::vector<std::string> WaylandFrame::point(wl_surface* surface, double x, double y) {
  const std::lock_guard lock(mutex_);
  pointed_ = FrameLook::None;
  for (size_t i = 0; i < pieces_.size(); i++) {
    if (pieces_.at(i).surface.get() != surface) continue;
    const FrameArea area = look_.areas()[i];
    pointed_ = look_.partAt(area.x + x, area.y + y);
    at_ = {area.x + static_cast<int>(x), area.y + static_cast<int>(y)};
  }
  const FrameLook::Part lit = pointed_ > FrameLook::Bar ? pointed_ : FrameLook::None;
  if (std::exchange(look_.hovered, lit) != lit) draw(0);
  return cursorOver(pointed_);
}

void WaylandFrame::click(const Click& click) {
  xdg_toplevel* window = toplevel_.proxy();
  if (click.button == 2 && click.down && pointed_ == FrameLook::Bar)
    xdg_toplevel_show_window_menu(window, click.seat, click.serial, at_.first, at_.second);
  if (click.button != 0) return;
  if (!click.down) {
    if (std::exchange(pressed_, FrameLook::None) != pointed_) return;
    if (pointed_ == FrameLook::Close) toplevel_.owner().onCloseRequested();
    if (pointed_ == FrameLook::Maximize) toplevel_.owner().onMaximizeRequested(!toplevel_.maximized());
    if (pointed_ == FrameLook::Minimize) xdg_toplevel_set_minimized(window);
    return;
  }
  pressed_ = pointed_;
  const auto before = std::exchange(barPressedAt_, std::nullopt);
  if (pointed_ != FrameLook::Bar) {
    if (pointed_ != FrameLook::None && pointed_ < FrameLook::Bar)
      xdg_toplevel_resize(window, click.seat, click.serial, pointed_);
  } else if (before && click.time - *before < kDoubleClickMs && look_.resizable) {
    toplevel_.owner().onMaximizeRequested(!toplevel_.maximized());
  } else {
    barPressedAt_ = click.time;
    xdg_toplevel_move(window, click.seat, click.serial);
  }
}

}  // namespace vkp
