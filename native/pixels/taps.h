// Which samples of a plane make each pixel along one axis, and with what weights.
#pragma once

#include <vector>

#include "pixels/picture.h"

namespace vkp {

// One of the source's axes, and the run of the frame's pixels that it is drawn along.
struct Axis {
  Axis(const PictureConstants& constants, VkRect2D area, size_t axis);

  int64_t cropOffset, cropSize;
  int64_t size;   // the pixels that the whole crop would cover
  int64_t first;  // of those, the first that the frame has
  size_t count;
  int32_t frameOffset;
  bool reversed;
};

// A triangle filter that widens as the picture shrinks, and is mirrored at the crop's edges.
// shaders/picture.frag has the same one.
struct Taps {
  static constexpr size_t kLanes = 8;

  // The pixels are padded to a multiple of `padding` with ones of no weight.
  Taps(const Axis& axis, ChromaSampling sampling, bool smooth, size_t padding);

  // The weights of `kLanes` pixels lie side by side, for each tap in turn.
  size_t weightAt(size_t pixel, size_t tap) const {
    return (pixel / kLanes * count + tap) * kLanes + pixel % kLanes;
  }

  size_t firstOf(size_t pixel) const { return begin + bases[pixel / kLanes] + places[pixel]; }

  size_t begin = 0, end = 0;  // the samples that have any weight
  size_t count = 0;           // for each pixel. Those past `end` have no weight
  std::vector<int32_t>
      bases;  // for each `kLanes` pixels, the least of their first samples, counted from `begin`
  std::vector<int32_t> places;  // for each pixel, its first sample, counted from that
  std::vector<float> weights;
  int32_t spread = 0;      // the largest of `places`
  bool isIdentity = true;  // each pixel is the next sample
};

}  // namespace vkp
