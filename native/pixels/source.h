// A picture in any of the encodings that an upload can have, and how its colours are to change.
#pragma once

#include <array>

#include "core/numbers.generated.h"
#include "pixels/picture.h"

namespace vkp {

// Of one plane.
struct PlaneShape {
  size_t rowBytes = 0;
  size_t rows = 0;
};

constexpr size_t bytesPerPixel(Encoding packed) { return packed == Encoding::Rgba16float ? 8 : 4; }

// Pixels in someone else's memory.
struct Source {
  bool isYuv() const { return encoding >= Encoding::I420; }
  size_t sampleBytes() const { return encoding >= Encoding::I420p10 ? 2 : 1; }
  bool hasPairs() const { return encoding == Encoding::Nv12 || encoding == Encoding::P010; }
  size_t planeCount() const { return !isYuv() ? 1 : hasPairs() ? 2 : 3; }
  PlaneShape shapeOf(size_t plane) const {
    if (plane == 0) return {width * (isYuv() ? sampleBytes() : bytesPerPixel(encoding)), height};
    return {(width + 1) / 2 * sampleBytes() * (hasPairs() ? 2 : 1), (height + 1) / 2};
  }
  // Copies a plane with no padding, and returns where it ends.
  uint8_t* pack(size_t plane, uint8_t* to) const {
    const auto [rowBytes, rows] = shapeOf(plane);
    if (planes.at(plane).stride == rowBytes) {
      std::memcpy(to, planes.at(plane).data, rowBytes * rows);
    } else {
      for (size_t y = 0; y < rows; y++) std::memcpy(to + y * rowBytes, planes.at(plane).row(y), rowBytes);
    }
    return to + rowBytes * rows;
  }

  size_t width = 0;
  size_t height = 0;
  Encoding encoding = Encoding::Rgba8;
  std::array<Plane, 3> planes;
};

// lib/colour/conversion.ts works these out, and shaders/convert.frag has them as its first constants.
struct Conversion {
  // Luma is (Y - black) * luma, and each chroma is its sample less `neutral`.
  float black, luma, neutral, redFromV, greenFromU, greenFromV, blueFromU;
  float primaries[3][3];  // by rows, in linear light
  float from, to;         // each a Curve
  float peak;             // of what is tone-mapped, with SDR white as 1; 0 for no tone mapping
};

// The processor's way to the same curves: a value and a slope for each step of a float's bits, as
// lib/colour/tables.ts lays them out. Null leaves values as they are.
struct CurveTables {
  const float* decode = nullptr;
  const float* toneMap = nullptr;
  const float* encode = nullptr;
};

}  // namespace vkp
