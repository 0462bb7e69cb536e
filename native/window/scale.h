#pragma once

#include <algorithm>
#include <cstdint>

#include "core/numbers.generated.h"

namespace vkp {

struct Size {
  int width = 0;
  int height = 0;

  bool operator==(const Size&) const = default;
};

// Pixels per unit of the desktop, in 120ths, as Wayland's fractional-scale protocol has it.
struct Scale {
  static constexpr int kOne = kScaleOne;

  static Scale of(int pixels, int units) { return {rounded(pixels, kOne, units)}; }

  bool whole() const { return parts % kOne == 0; }
  double value() const { return static_cast<double>(parts) / kOne; }
  // The next whole scale, as a number of pixels.
  int ceiling() const { return (parts + kOne - 1) / kOne; }
  Size toPixels(Size units) const {
    return {rounded(units.width, parts, kOne), rounded(units.height, parts, kOne)};
  }
  Size toUnits(Size pixels) const {
    return {rounded(pixels.width, kOne, parts), rounded(pixels.height, kOne, parts)};
  }
  bool operator==(const Scale&) const = default;
  bool operator<(const Scale& other) const { return parts < other.parts; }

  int parts = kOne;

 private:
  // Halves round up, and nothing rounds to 0.
  static int rounded(int64_t value, int64_t times, int64_t over) {
    return static_cast<int>(std::max<int64_t>((2 * value * times + over) / (2 * over), 1));
  }
};

}  // namespace vkp
