// The inner loops of pixel work, once for each instruction set. All give the same bytes, and none
// needs any alignment. Any thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace vkp {

constexpr size_t kBytesPerPixel = 4;

// lib/drawing/yuv.ts works these out, and shaders/yuv.comp does the same sums.
struct YuvMatrix {
  int16_t black;
  int16_t luma;          // kLumaOne is 1
  int16_t chroma[3][2];  // what U and V add to each of a pixel's first three bytes; kChromaOne is 1
};

// One row of 4:2:0 samples. `step` is 1 for planar chroma, and 2 where V follows each U.
struct YuvRow {
  const uint8_t* y;
  const uint8_t* u;
  const uint8_t* v;
  size_t step;

  // `pixels` is even.
  YuvRow after(size_t pixels) const {
    return {y + pixels, u + pixels / 2 * step, v + pixels / 2 * step, step};
  }
};

// Counts are in pixels.
struct Kernels {
  const char* name;
  // Copies, with each pixel's first and third bytes swapped.
  void (*swap)(uint8_t* to, const uint8_t* from, size_t count);
  // Goes from `a` towards `b`. Each pixel has its weight, from 0 to 256, in both halves of a word.
  void (*mix)(uint8_t* to, const uint8_t* a, const uint8_t* b, const uint32_t* weights, size_t count);
  void (*fromYuv)(uint8_t* to, YuvRow from, const YuvMatrix& matrix, size_t count);
};

extern const Kernels kScalar;
// Those that this processor can run, from the scalar ones to the fastest.
std::span<const Kernels> usableKernels();

// `Lanes` is a vector of uint16_t. The compiler makes this for the instruction set of its caller.
template <class Lanes>
__attribute__((always_inline)) inline void mixInLanes(uint8_t* to, const uint8_t* a, const uint8_t* b,
                                                      const uint32_t* weights, size_t count) {
  constexpr size_t kBytes = sizeof(Lanes);
  constexpr size_t kPixels = kBytes / kBytesPerPixel;
  for (; count >= kPixels; count -= kPixels, to += kBytes, a += kBytes, b += kBytes, weights += kPixels) {
    Lanes first;
    Lanes second;
    Lanes weight;
    std::memcpy(&first, a, kBytes);
    std::memcpy(&second, b, kBytes);
    std::memcpy(&weight, weights, kBytes);
    const Lanes even = (first & 255) * (256 - weight) + (second & 255) * weight + 128;
    const Lanes odd = (first >> 8) * (256 - weight) + (second >> 8) * weight + 128;
    const Lanes both = even >> 8 | (odd & 0xff00);
    std::memcpy(to, &both, kBytes);
  }
  kScalar.mix(to, a, b, weights, count);
}

}  // namespace vkp
