#include <algorithm>

#include "core/numbers.generated.h"
#include "pixels/kernels.h"

namespace vkp {
namespace {

void swapScalar(uint8_t* to, const uint8_t* from, size_t count) {
  for (size_t at = 0; at < count * kBytesPerPixel; at += kBytesPerPixel) {
    const uint8_t pixel[] = {from[at + 2], from[at + 1], from[at], from[at + 3]};
    std::memcpy(to + at, pixel, kBytesPerPixel);
  }
}

void mixScalar(uint8_t* to, const uint8_t* a, const uint8_t* b, const uint32_t* weights, size_t count) {
  for (size_t at = 0; at < count * kBytesPerPixel; at++) {
    const uint32_t weight = weights[at / kBytesPerPixel] & 0xffff;
    to[at] = (a[at] * (256 - weight) + b[at] * weight + 128) >> 8;
  }
}

// The vector instructions' rounding multiplication. Sums are in 64ths of a level.
int times(int a, int b) { return (a * b + 0x4000) >> 15; }
static_assert(128 * kLumaOne >> 15 == 64 && 256 * kChromaOne >> 15 == 64);

void fromYuvScalar(uint8_t* to, YuvRow from, const YuvMatrix& matrix, size_t count) {
  for (size_t x = 0; x < count; x++, to += kBytesPerPixel) {
    const int luma = times((from.y[x] - matrix.black) * 128, matrix.luma) + 32;
    const int u = (from.u[x / 2 * from.step] - 128) * 256;
    const int v = (from.v[x / 2 * from.step] - 128) * 256;
    for (int part = 0; part < 3; part++) {
      const int chroma = times(u, matrix.chroma[part][0]) + times(v, matrix.chroma[part][1]);
      to[part] = std::clamp((luma + chroma) >> 6, 0, 255);
    }
    to[3] = 255;
  }
}

}  // namespace

constexpr Kernels kScalar{"scalar", swapScalar, mixScalar, fromYuvScalar};

#if !defined(__x86_64__) && !defined(__aarch64__)
std::span<const Kernels> usableKernels() { return {&kScalar, 1}; }
#endif

}  // namespace vkp
