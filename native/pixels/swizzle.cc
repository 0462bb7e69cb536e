#include "pixels/swizzle.h"

#include <cstring>
#include <vector>

#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace vkp {
namespace {

void swapScalar(uint8_t* to, const uint8_t* from, size_t count) {
  for (size_t at = 0; at < count * kBytesPerPixel; at += kBytesPerPixel) {
    const uint8_t pixel[] = {from[at + 2], from[at + 1], from[at], from[at + 3]};
    std::memcpy(to + at, pixel, kBytesPerPixel);
  }
}

#if defined(__x86_64__)

__m128i swapOrder() { return _mm_setr_epi8(2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15); }

__attribute__((target("ssse3"))) void swapSsse3(uint8_t* to, const uint8_t* from, size_t count) {
  for (; count >= 4; count -= 4, from += 16, to += 16) {
    const __m128i pixels = _mm_loadu_si128(reinterpret_cast<const __m128i*>(from));
    _mm_storeu_si128(reinterpret_cast<__m128i*>(to), _mm_shuffle_epi8(pixels, swapOrder()));
  }
  swapScalar(to, from, count);
}

__attribute__((target("avx2"))) void swapAvx2(uint8_t* to, const uint8_t* from, size_t count) {
  const __m256i order = _mm256_broadcastsi128_si256(swapOrder());
  for (; count >= 16; count -= 16, from += 64, to += 64) {
    const __m256i first = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
    const __m256i second = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from + 32));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), _mm256_shuffle_epi8(first, order));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(to + 32), _mm256_shuffle_epi8(second, order));
  }
  swapScalar(to, from, count);
}

#elif defined(__aarch64__)

void swapNeon(uint8_t* to, const uint8_t* from, size_t count) {
  static constexpr uint8_t kOrder[] = {2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15};
  const uint8x16_t order = vld1q_u8(kOrder);
  for (; count >= 4; count -= 4, from += 16, to += 16) vst1q_u8(to, vqtbl1q_u8(vld1q_u8(from), order));
  swapScalar(to, from, count);
}

#endif

}  // namespace

std::span<const Swizzler> swizzlers() {
  // Never destroyed: a thread may still be copying when the process ends.
  static const auto& usable = *[] {
    auto* all = new std::vector<Swizzler>{{"scalar", swapScalar}};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("ssse3")) all->push_back({"SSSE3", swapSsse3});
    if (__builtin_cpu_supports("avx2")) all->push_back({"AVX2", swapAvx2});
#elif defined(__aarch64__)
    all->push_back({"NEON", swapNeon});
#endif
    return all;
  }();
  return usable;
}

void copyPixels(uint8_t* to, const uint8_t* from, size_t stride, size_t width, size_t height, bool swap) {
  if (stride == width * kBytesPerPixel) {
    width *= height;
    height = 1;
  }
  const auto swapRow = swizzlers().back().copy;
  for (size_t y = 0; y < height; y++) {
    uint8_t* row = to + y * width * kBytesPerPixel;
    if (swap) {
      swapRow(row, from + y * stride, width);
    } else {
      std::memcpy(row, from + y * stride, width * kBytesPerPixel);
    }
  }
}

}  // namespace vkp
