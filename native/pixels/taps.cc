#include "pixels/taps.h"

#include <algorithm>
#include <cmath>

namespace vkp {

Axis::Axis(const PictureConstants& constants, VkRect2D area, size_t axis)
    : cropOffset(static_cast<int64_t>(constants.cropOffset[axis])),
      cropSize(static_cast<int64_t>(constants.cropSize[axis])) {
  const auto turns = static_cast<size_t>(constants.quarterTurns);
  const size_t inFrame = (axis + turns) % 2;
  size = static_cast<int64_t>(constants.intoSize[inFrame]);
  frameOffset = inFrame == 0 ? area.offset.x : area.offset.y;
  first = frameOffset - static_cast<int64_t>(constants.intoOffset[inFrame]);
  count = inFrame == 0 ? area.extent.width : area.extent.height;
  reversed = turns == 2 || turns == (axis == 0 ? 3 : 1);
}

Taps::Taps(const Axis& axis, ChromaSampling sampling, bool smooth, size_t padding) {
  const int shift = sampling == ChromaSampling::Full ? 0 : 1;
  const double scale = shift == 0 ? 1 : 0.5;
  const double radius =
      std::max(1.0, scale * static_cast<double>(axis.cropSize) / static_cast<double>(axis.size));
  const int64_t least = axis.cropOffset >> shift;
  const int64_t most = (axis.cropOffset + axis.cropSize - 1) >> shift;

  // A pixel's place, where a sample's centre is its index, and the samples within its reach.
  struct Window {
    double centre;
    int64_t from, to;
  };
  std::vector<Window> windows(axis.count);
  begin = SIZE_MAX;
  for (size_t pixel = 0; pixel < axis.count; pixel++) {
    const int64_t along = axis.first + static_cast<int64_t>(pixel);
    const int64_t doubled = (2 * (axis.reversed ? axis.size - 1 - along : along) + 1) * axis.cropSize;
    const double place = static_cast<double>(axis.cropOffset) +
                         static_cast<double>(doubled) / static_cast<double>(2 * axis.size);
    const double centre = smooth ? place * scale - (sampling == ChromaSampling::Cosited ? 0.25 : 0.5)
                                 : static_cast<double>(static_cast<int64_t>(place) >> shift);
    const double reach = smooth ? radius : 1;
    const Window& window = windows[pixel] = {centre, static_cast<int64_t>(std::floor(centre - reach)) + 1,
                                             static_cast<int64_t>(std::ceil(centre + reach)) - 1};
    const auto from = static_cast<size_t>(std::clamp(window.from, least, most));
    const auto to = static_cast<size_t>(std::clamp(window.to, least, most)) + 1;
    begin = std::min(begin, from);
    end = std::max(end, to);
    count = std::max(count, to - from);
  }

  std::vector<int32_t>& first = places;
  first.resize((axis.count + padding - 1) / padding * padding);
  weights.resize(first.size() * count);
  for (size_t pixel = 0; pixel < axis.count; pixel++) {
    const Window& window = windows[pixel];
    const int64_t from = std::clamp(window.from, least, most);
    const int64_t to = std::clamp(window.to, least, most);
    const auto weightOf = [&](int64_t sample) {
      return radius - std::abs(static_cast<double>(sample) - window.centre);
    };
    double sum = 0;
    for (int64_t sample = window.from; sample <= window.to; sample++) sum += weightOf(sample);
    for (int64_t sample = window.from; sample <= window.to; sample++) {
      const int64_t mirrored = sample < least  ? 2 * least - 1 - sample
                               : sample > most ? 2 * most + 1 - sample
                                               : sample;
      weights[weightAt(pixel, std::clamp(mirrored, from, to) - from)] +=
          static_cast<float>(weightOf(sample) / sum);
    }
    first[pixel] = static_cast<int32_t>(from - static_cast<int64_t>(begin));
    isIdentity = isIdentity && count == 1 && static_cast<size_t>(first[pixel]) == pixel;
  }
  std::fill(first.begin() + static_cast<ptrdiff_t>(axis.count), first.end(), first[axis.count - 1]);
  for (size_t block = 0; block < first.size(); block += kLanes) {
    const int32_t base = bases.emplace_back(std::min(first[block], first[block + kLanes - 1]));
    for (size_t lane = 0; lane < kLanes; lane++) spread = std::max(spread, places[block + lane] -= base);
  }
}

}  // namespace vkp
