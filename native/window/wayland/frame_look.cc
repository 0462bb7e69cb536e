#include "window/wayland/frame_look.h"

#include <array>
#include <cmath>

namespace vkp {
namespace {

// How far along an edge its corner reaches.
constexpr int kCorner = 16;
constexpr uint32_t kOutline = 0x50000000;

uint32_t grey(double level) { return 0xff000000 | static_cast<uint32_t>(level) * 0x010101; }

}  // namespace

std::vector<FrameArea> FrameLook::areas() const {
  if (content == Size{}) return std::vector<FrameArea>(4);
  const int around = margin();
  const int across = content.width + 2 * around;
  return {{-around, -kBar - around, {across, kBar + around}},
          {-around, content.height, {across, around}},
          {-around, 0, {around, content.height}},
          {content.width, 0, {around, content.height}}};
}

FrameLook::Part FrameLook::partAt(double x, double y) const {
  if (x < 0 || x >= content.width || y < -kBar || y >= content.height) {
    if (margin() == 0) return None;
    const Part vertical = y < kCorner - kBar ? Top : y >= content.height - kCorner ? Bottom : None;
    const Part horizontal = x < kCorner ? Left : x >= content.width - kCorner ? Right : None;
    return static_cast<Part>(vertical + horizontal);
  }
  if (y >= 0) return None;
  // A narrow window keeps a part of its bar to be moved by.
  if (x < std::min(kBar, content.width / 2)) return Bar;
  const std::array<Part, 4> fromRight{Close, resizable ? Maximize : Minimize, resizable ? Minimize : Bar,
                                      Bar};
  return fromRight.at(std::min(static_cast<int>(content.width - x) / kBar, 3));
}

// How much of the pixel at this distance from a button's middle its symbol covers.
double FrameLook::symbolAt(Part button, double x, double y) const {
  const double half = button == Maximize && maximized ? 3 : 4;
  const double ring = std::max(std::abs(x), std::abs(y));
  double distance = std::abs(ring - half);
  if (button == Close) distance = std::max(std::abs(std::abs(x) - std::abs(y)) / std::sqrt(2), ring - half);
  if (button == Minimize) distance = std::max(std::abs(y - half), ring - half);
  return std::clamp((1 - distance) * scale + 0.5, 0.0, 1.0);
}

// In pixels from the bar's corner.
uint32_t FrameLook::barPixel(int x, int y) const {
  const double unitsX = (x + 0.5) / scale;
  const double unitsY = (y + 0.5) / scale;
  const Part part = partAt(unitsX, unitsY - kBar);
  double paper = active ? 0x2b : 0x3d;
  double covered = 0;
  if (part == Bar) {
    const int room = (content.width - 3 * kBar) * scale;
    const int centred = (content.width * scale - title.size.width) / 2;
    const int column = x - std::max(std::min(centred, room - title.size.width), kMargin * scale);
    if (column >= 0 && column < title.size.width && y < title.size.height)
      covered = title.coverage[y * title.stride + column] / 255.0;
  } else {
    if (part == hovered) paper += 0x28;
    covered = symbolAt(part, kBar / 2.0 - std::fmod(content.width - unitsX, kBar), unitsY - kBar / 2.0);
  }
  return grey(std::lerp(paper, active ? 0xf2 : 0xa0, covered));
}

std::vector<uint32_t> FrameLook::paint(const FrameArea& area) const {
  const auto within = [&](int x, int y, int more) {
    return x >= -more && x < content.width * scale + more && y >= -kBar * scale - more &&
           y < content.height * scale + more;
  };
  std::vector<uint32_t> pixels;
  for (int y = area.y * scale; y < (area.y + area.size.height) * scale; y++) {
    for (int x = area.x * scale; x < (area.x + area.size.width) * scale; x++)
      pixels.push_back(within(x, y, 0) ? barPixel(x, y + kBar * scale) : within(x, y, scale) ? kOutline : 0);
  }
  return pixels;
}

}  // namespace vkp
