// What the frame that we draw around a window looks like, and which part of it is where. Any thread.
#pragma once

#include <string>
#include <vector>

#include "window/scale.h"

namespace vkp {

// In the compositor's units, from the corner of the content.
struct FrameArea {
  int x = 0;
  int y = 0;
  Size size;
};

// A line of text, as how much of each pixel it covers.
struct Lettering {
  // Blocks while fonts load. Throws if cairo cannot be loaded.
  static Lettering of(const std::string& text, int scale);

  Size size;
  int stride = 0;
  std::vector<unsigned char> coverage;
};

struct FrameLook {
  static constexpr int kBar = 32;
  static constexpr int kMargin = 8;
  // The edges have xdg-shell's numbers, which add up to its corners.
  enum Part : uint8_t {
    None = 0,
    Top = 1,
    Bottom = 2,
    Left = 4,
    Right = 8,
    Bar = 16,
    Close,
    Maximize,
    Minimize
  };

  // The title bar with the margin above it, and the three other margins. Some may be empty.
  std::vector<FrameArea> areas() const;
  Part partAt(double x, double y) const;
  // Premultiplied ARGB, of the area's size times the scale.
  std::vector<uint32_t> paint(const FrameArea& area) const;

  Size content;  // empty while there is no frame
  int scale = 1;
  bool resizable = true;
  bool maximized = false;
  bool active = false;
  Part hovered = None;
  Lettering title;

 private:
  int margin() const { return resizable && !maximized ? kMargin : 0; }
  uint32_t barPixel(int x, int y) const;
  double symbolAt(Part button, double x, double y) const;
};

}  // namespace vkp
