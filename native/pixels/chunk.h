// A run of pixels as floats, and the ways into and out of each encoding. The loops have a fixed length and no
// branch, so that the compiler makes vector code of them for the instruction set of their caller.
#pragma once

#include <bit>

#include "pixels/source.h"

namespace vkp {

constexpr size_t kChunk = 64;
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define VKP_EACH(i) for (size_t i = 0; i < kChunk; i++)

struct Chunk {
  float parts[4][kChunk];  // red, green, blue and alpha
};

// NaN gives `least`.
inline float within(float value, float least, float most) {
  const float raised = value > least ? value : least;
  return raised < most ? raised : most;
}

constexpr float kLargestHalf = 65504;

// NaN gives 0, and infinity the largest number.
inline float fromHalf(uint32_t half) {
  const int32_t size = static_cast<int32_t>(half & 0x7fff);
  const int32_t finite = (size < 0x7bff ? size : 0x7bff) & -static_cast<int32_t>(size <= 0x7c00);
  // A subnormal number is read as if it had the least exponent, which is then taken away again.
  const int32_t subnormal = -static_cast<int32_t>(finite < 0x400);
  const float value = std::bit_cast<float>((finite << 13) + (112 << 23) + (subnormal & 1 << 23)) -
                      std::bit_cast<float>(subnormal & 113 << 23);
  return std::bit_cast<float>(std::bit_cast<uint32_t>(value) | (half & 0x8000) << 16);
}

inline uint32_t toHalf(float value) {
  const auto bits = std::bit_cast<int32_t>(within(value, -kLargestHalf, kLargestHalf));
  const int32_t size = bits & 0x7fffffff;
  const int32_t normal = (size - (112 << 23) + 0x1000) >> 13;
  const int32_t subnormal = std::bit_cast<int32_t>(std::bit_cast<float>(size) + 0.5F) - (126 << 23);
  const int32_t isSmall = -static_cast<int32_t>(size < 113 << 23);
  return (subnormal & isSmall) | (normal & ~isSmall) | (bits >> 16 & 0x8000);
}

// Where red, green, blue and alpha are in a pixel's word.
struct Packing {
  int shifts[4];
  int most[4];
};

constexpr Packing packingOf(Encoding encoding) {
  if (encoding == Encoding::Rgba8) return {{0, 8, 16, 24}, {255, 255, 255, 255}};
  if (encoding == Encoding::Bgra8) return {{16, 8, 0, 24}, {255, 255, 255, 255}};
  if (encoding == Encoding::Rgb10a2) return {{0, 10, 20, 30}, {1023, 1023, 1023, 3}};
  return {{20, 10, 0, 30}, {1023, 1023, 1023, 3}};
}

// Copying gives any row whole chunks, and alignment.
template <class Word, size_t kCount>
void fetch(Word (&to)[kCount], const uint8_t* from, size_t count) {
  if (count == kCount) {
    std::memcpy(to, from, sizeof to);
  } else {
    std::memset(to, 0, sizeof to);
    std::memcpy(to, from, count * sizeof(Word));
  }
}

template <class Sample>
void loadYuv(Chunk& to, const Source& source, const Conversion& given, size_t x, size_t y, size_t count) {
  const Conversion by = given;
  Sample luma[kChunk];
  Sample pairs[kChunk];
  const size_t half = (count + 1) / 2;
  fetch(luma, source.planes[0].row(y) + x * sizeof(Sample), count);
  if (source.hasPairs()) {
    fetch(pairs, source.planes[1].row(y / 2) + x * sizeof(Sample), 2 * half);
  } else {
    Sample apart[2][kChunk / 2];
    for (size_t plane = 0; plane < 2; plane++)
      fetch(apart[plane], source.planes.at(1 + plane).row(y / 2) + x / 2 * sizeof(Sample), half);
    for (size_t i = 0; i < kChunk / 2; i++) {
      pairs[2 * i] = apart[0][i];
      pairs[2 * i + 1] = apart[1][i];
    }
  }
  float u[kChunk];
  float v[kChunk];
  for (size_t i = 0; i < kChunk / 2; i++) {
    u[2 * i] = u[2 * i + 1] = static_cast<float>(pairs[2 * i]) - by.neutral;
    v[2 * i] = v[2 * i + 1] = static_cast<float>(pairs[2 * i + 1]) - by.neutral;
  }
  VKP_EACH(i) {
    const float grey = (static_cast<float>(luma[i]) - by.black) * by.luma;
    to.parts[0][i] = within(grey + v[i] * by.redFromV, 0, 1);
    to.parts[1][i] = within(grey + u[i] * by.greenFromU + v[i] * by.greenFromV, 0, 1);
    to.parts[2][i] = within(grey + u[i] * by.blueFromU, 0, 1);
    to.parts[3][i] = 1;
  }
}

// `count` pixels from `x`, which is a multiple of the chunk.
inline void load(Chunk& to, const Source& source, const Conversion& by, size_t x, size_t y, size_t count) {
  if (source.isYuv()) {
    if (source.sampleBytes() == 1) return loadYuv<uint8_t>(to, source, by, x, y, count);
    return loadYuv<uint16_t>(to, source, by, x, y, count);
  }
  const uint8_t* from = source.planes[0].row(y) + x * bytesPerPixel(source.encoding);
  if (source.encoding == Encoding::Rgba16float) {
    uint32_t words[2 * kChunk];
    fetch(words, from, 2 * count);
    VKP_EACH(i) {
      to.parts[0][i] = fromHalf(words[2 * i]);
      to.parts[1][i] = fromHalf(words[2 * i] >> 16);
      to.parts[2][i] = fromHalf(words[2 * i + 1]);
      to.parts[3][i] = fromHalf(words[2 * i + 1] >> 16);
    }
    return;
  }
  uint32_t words[kChunk];
  fetch(words, from, count);
  const Packing packing = packingOf(source.encoding);
  for (size_t part = 0; part < 4; part++) {
    const int shift = packing.shifts[part];
    const int most = packing.most[part];
    const float step = 1 / static_cast<float>(most);
    VKP_EACH(i) to.parts[part][i] = static_cast<float>(static_cast<int32_t>(words[i] >> shift & most)) * step;
  }
}

inline void store(uint8_t* to, const Chunk& from, Encoding encoding, size_t count) {
  if (encoding == Encoding::Rgba16float) {
    uint32_t words[2 * kChunk];
    VKP_EACH(i) {
      words[2 * i] = toHalf(from.parts[0][i]) | toHalf(from.parts[1][i]) << 16;
      words[2 * i + 1] = toHalf(from.parts[2][i]) | toHalf(from.parts[3][i]) << 16;
    }
    std::memcpy(to, words, count * 8);
    return;
  }
  uint32_t words[kChunk] = {};
  const Packing packing = packingOf(encoding);
  for (size_t part = 0; part < 4; part++) {
    const int shift = packing.shifts[part];
    const auto most = static_cast<float>(packing.most[part]);
    // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is never negative
    VKP_EACH(i)
    words[i] |=
        static_cast<uint32_t>(static_cast<int32_t>(within(from.parts[part][i] * most + 0.5F, 0, most)))
        << shift;
  }
  std::memcpy(to, words, count * 4);
}

}  // namespace vkp
