// The horizontal half of scaling: a chunk of pixels from a line of samples. Every version adds in the same
// order, and so gives the same bits.
#pragma once

#include "pixels/chunk.h"
#include "pixels/taps.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace vkp {

// How far past its last tap a line may be read.
constexpr size_t kLineSlack = 2 * Taps::kLanes;

struct UsualVectors {
  static void stretch(float* to, const float* line, const Taps& taps, size_t x) {
    for (size_t block = 0; block < kChunk; block += Taps::kLanes) {
      const float* from = line + taps.bases[(x + block) / Taps::kLanes];
      const int32_t* places = &taps.places[x + block];
      const float* weights = &taps.weights[taps.weightAt(x + block, 0)];
      float sums[Taps::kLanes] = {};
      for (size_t tap = 0; tap < taps.count; tap++, weights += Taps::kLanes) {
#pragma GCC unroll 8
        for (size_t lane = 0; lane < Taps::kLanes; lane++)
          sums[lane] += weights[lane] * from[places[lane] + tap];
      }
      std::memcpy(to + block, sums, sizeof sums);
    }
  }
};

#if defined(__x86_64__)
// Eight pixels' samples lie close together unless the picture shrinks to under half, so a permute picks them.
struct Avx2Vectors {
  __attribute__((target("avx2"))) static void stretch(float* to, const float* line, const Taps& taps,
                                                      size_t x) {
    if (taps.spread >= 16) return UsualVectors::stretch(to, line, taps, x);
    const size_t count = taps.count;
    if (taps.spread >= 8) return permuted<true>(to, line, taps, x, count);
    // With a constant, the commonest loop is unrolled.
    if (count == 2) return permuted<false>(to, line, taps, x, 2);
    permuted<false>(to, line, taps, x, count);
  }

  template <bool kIsWide>
  __attribute__((target("avx2"))) static void permuted(float* to, const float* line, const Taps& taps,
                                                       size_t x, size_t count) {
    const int32_t* bases = &taps.bases[x / 8];
    const auto* allPlaces = reinterpret_cast<const __m256i*>(&taps.places[x]);
    const float* weights = &taps.weights[taps.weightAt(x, 0)];
#pragma GCC unroll 8
    for (size_t block = 0; block < kChunk; block += 8) {
      const int32_t base = bases[block / 8];
      const __m256i places = _mm256_loadu_si256(allPlaces + block / 8);
      const __m256 isUpper = _mm256_castsi256_ps(_mm256_slli_epi32(places, 28));
      __m256 sum = _mm256_setzero_ps();
#pragma GCC unroll 2
      for (size_t tap = 0; tap < count; tap++, weights += 8) {
        const float* from = line + base + tap;
        __m256 samples = _mm256_permutevar8x32_ps(_mm256_loadu_ps(from), places);
        if (kIsWide)
          samples =
              _mm256_blendv_ps(samples, _mm256_permutevar8x32_ps(_mm256_loadu_ps(from + 8), places), isUpper);
        sum = _mm256_add_ps(sum, _mm256_mul_ps(_mm256_loadu_ps(weights), samples));
      }
      _mm256_storeu_ps(to + block, sum);
    }
  }
};
#endif

}  // namespace vkp
