// A picture, its colour and its placement, as both engines take them.
#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "core/numbers.generated.h"
#include "vulkan/compat.h"

namespace vkp {

// How a VkFormat lies in memory: a little-endian word with a field for each component.
struct Texel {
  struct Field {
    int shift, bits;

    int most() const { return (1 << bits) - 1; }
  };

  bool isHalf() const { return bytes == 8; }

  VkFormat format;
  size_t bytes;
  size_t components;
  std::array<Field, 4> fields;  // red, green, blue and alpha
};

// Those that a plane or a frame can have.
std::span<const Texel> allTexels();
const Texel& texelOf(VkFormat format);

// Pixels in someone else's memory.
struct Plane {
  const uint8_t* row(size_t y) const { return data + y * stride; }
  size_t rowBytes() const { return extent.width * texel->bytes; }
  // Copies it with no padding.
  void pack(uint8_t* to) const;

  const uint8_t* data = nullptr;
  size_t stride = 0;
  VkExtent2D extent{};
  const Texel* texel = nullptr;
};

// lib/drawing/picture.ts works these out, and they are the push constants of shaders/picture.frag.
struct PictureConstants {
  bool has(PictureFlag flag) const { return (static_cast<int>(flags) & static_cast<int>(flag)) != 0; }
  bool converts() const { return from != static_cast<float>(Curve::Unchanged); }

  // Each pair is an x and a y.
  float cropOffset[2], cropSize[2];  // in the source's pixels
  float intoOffset[2], intoSize[2];  // in the frame's, before the frame clips it
  float chroma[2];                   // each a ChromaSampling
  float quarterTurns;
  float flags;
  float levels;  // the frame's highest value, or 0 for half floats
  // Luma is (Y - black) * luma, and each chroma is its sample less `neutral`.
  float black, luma, neutral, redFromV, greenFromU, greenFromV, blueFromU;
  float primaries[3][3];  // by rows, in linear light
  float from, to;         // each a Curve
  float peak;             // of what is tone-mapped, with SDR white as 1; 0 for no tone mapping
};
static_assert(sizeof(PictureConstants) <= 128, "Vulkan promises no more push constants than this");

// The processor's way to the same curves: a value and a slope for each step of a float's bits, as
// lib/colour/tables.ts lays them out. Null leaves values as they are.
struct CurveTables {
  const float* decode = nullptr;
  const float* hlgGain = nullptr;
  const float* toneMap = nullptr;
  const float* encode = nullptr;
};

}  // namespace vkp
