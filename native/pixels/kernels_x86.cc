#include "pixels/kernels.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define VKP_SSSE3 __attribute__((target("ssse3")))
#define VKP_AVX2 __attribute__((target("avx2")))

namespace vkp {
namespace {

__m128i load16(const uint8_t* from) { return _mm_loadu_si128(reinterpret_cast<const __m128i*>(from)); }
void store(uint8_t* to, __m128i bytes) { _mm_storeu_si128(reinterpret_cast<__m128i*>(to), bytes); }
VKP_AVX2 __m256i load32(const uint8_t* from) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
}
VKP_AVX2 void store(uint8_t* to, __m256i bytes) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), bytes);
}

__m128i swapOrder() { return _mm_setr_epi8(2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15); }

VKP_SSSE3 void swapSsse3(uint8_t* to, const uint8_t* from, size_t count) {
  for (; count >= 4; count -= 4, from += 16, to += 16) store(to, _mm_shuffle_epi8(load16(from), swapOrder()));
  kScalar.swap(to, from, count);
}

VKP_AVX2 void swapAvx2(uint8_t* to, const uint8_t* from, size_t count) {
  const __m256i order = _mm256_broadcastsi128_si256(swapOrder());
  for (; count >= 16; count -= 16, from += 64, to += 64) {
    const __m256i first = load32(from);
    const __m256i second = load32(from + 32);
    store(to, _mm256_shuffle_epi8(first, order));
    store(to + 32, _mm256_shuffle_epi8(second, order));
  }
  kScalar.swap(to, from, count);
}

void mixSse2(uint8_t* to, const uint8_t* a, const uint8_t* b, const uint32_t* weights, size_t count) {
  using Lanes = uint16_t __attribute__((vector_size(16)));
  mixInLanes<Lanes>(to, a, b, weights, count);
}

VKP_AVX2 void mixAvx2(uint8_t* to, const uint8_t* a, const uint8_t* b, const uint32_t* weights,
                      size_t count) {
  using Lanes = uint16_t __attribute__((vector_size(32)));
  mixInLanes<Lanes>(to, a, b, weights, count);
}

// Each 16-bit lane stands for two pixels side by side, which share their chroma.
VKP_SSSE3 void fromYuvSsse3(uint8_t* to, YuvRow from, const YuvMatrix& given, size_t count) {
  const YuvMatrix matrix = given;
  const __m128i lowBytes = _mm_set1_epi16(255);
  const __m128i sign = _mm_set1_epi16(INT16_MIN);
  for (; count >= 16; count -= 16, from = from.after(16), to += 64) {
    const __m128i pairs =
        from.step == 2 ? load16(from.u) : _mm_unpacklo_epi8(_mm_loadu_si64(from.u), _mm_loadu_si64(from.v));
    const __m128i u = _mm_xor_si128(_mm_slli_epi16(pairs, 8), sign);
    const __m128i v = _mm_xor_si128(_mm_andnot_si128(lowBytes, pairs), sign);
    __m128i luma[] = {_mm_and_si128(load16(from.y), lowBytes), _mm_srli_epi16(load16(from.y), 8)};
    for (__m128i& each : luma) {
      each = _mm_slli_epi16(_mm_sub_epi16(each, _mm_set1_epi16(matrix.black)), 7);
      each = _mm_add_epi16(_mm_mulhrs_epi16(each, _mm_set1_epi16(matrix.luma)), _mm_set1_epi16(32));
    }
    __m128i parts[3];
    for (int part = 0; part < 3; part++) {
      const __m128i chroma = _mm_add_epi16(_mm_mulhrs_epi16(u, _mm_set1_epi16(matrix.chroma[part][0])),
                                           _mm_mulhrs_epi16(v, _mm_set1_epi16(matrix.chroma[part][1])));
      const __m128i even = _mm_srai_epi16(_mm_adds_epi16(luma[0], chroma), 6);
      const __m128i odd = _mm_srai_epi16(_mm_adds_epi16(luma[1], chroma), 6);
      parts[part] = _mm_unpacklo_epi8(_mm_packus_epi16(even, even), _mm_packus_epi16(odd, odd));
    }
    const __m128i opaque = _mm_set1_epi8(-1);
    const __m128i front[] = {_mm_unpacklo_epi8(parts[0], parts[1]), _mm_unpackhi_epi8(parts[0], parts[1])};
    const __m128i back[] = {_mm_unpacklo_epi8(parts[2], opaque), _mm_unpackhi_epi8(parts[2], opaque)};
    for (size_t half = 0; half < 2; half++) {
      store(to + half * 32, _mm_unpacklo_epi16(front[half], back[half]));
      store(to + half * 32 + 16, _mm_unpackhi_epi16(front[half], back[half]));
    }
  }
  kScalar.fromYuv(to, from, matrix, count);
}

VKP_AVX2 void fromYuvAvx2(uint8_t* to, YuvRow from, const YuvMatrix& given, size_t count) {
  const YuvMatrix matrix = given;
  const __m256i lowBytes = _mm256_set1_epi16(255);
  const __m256i sign = _mm256_set1_epi16(INT16_MIN);
  const __m256i interleave =
      _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
  for (; count >= 32; count -= 32, from = from.after(32), to += 128) {
    const __m256i pairs = from.step == 2
                              ? load32(from.u)
                              : _mm256_or_si256(_mm256_cvtepu8_epi16(load16(from.u)),
                                                _mm256_slli_epi16(_mm256_cvtepu8_epi16(load16(from.v)), 8));
    const __m256i u = _mm256_xor_si256(_mm256_slli_epi16(pairs, 8), sign);
    const __m256i v = _mm256_xor_si256(_mm256_andnot_si256(lowBytes, pairs), sign);
    __m256i luma[] = {_mm256_and_si256(load32(from.y), lowBytes), _mm256_srli_epi16(load32(from.y), 8)};
    for (__m256i& each : luma) {
      each = _mm256_slli_epi16(_mm256_sub_epi16(each, _mm256_set1_epi16(matrix.black)), 7);
      each =
          _mm256_add_epi16(_mm256_mulhrs_epi16(each, _mm256_set1_epi16(matrix.luma)), _mm256_set1_epi16(32));
    }
    __m256i parts[3];
    for (int part = 0; part < 3; part++) {
      const __m256i chroma =
          _mm256_add_epi16(_mm256_mulhrs_epi16(u, _mm256_set1_epi16(matrix.chroma[part][0])),
                           _mm256_mulhrs_epi16(v, _mm256_set1_epi16(matrix.chroma[part][1])));
      const __m256i even = _mm256_srai_epi16(_mm256_adds_epi16(luma[0], chroma), 6);
      const __m256i odd = _mm256_srai_epi16(_mm256_adds_epi16(luma[1], chroma), 6);
      parts[part] = _mm256_shuffle_epi8(_mm256_packus_epi16(even, odd), interleave);
    }
    const __m256i opaque = _mm256_set1_epi8(-1);
    const __m256i front[] = {_mm256_unpacklo_epi8(parts[0], parts[1]),
                             _mm256_unpackhi_epi8(parts[0], parts[1])};
    const __m256i back[] = {_mm256_unpacklo_epi8(parts[2], opaque), _mm256_unpackhi_epi8(parts[2], opaque)};
    __m256i pixels[4];
    for (size_t half = 0; half < 2; half++) {
      pixels[half * 2] = _mm256_unpacklo_epi16(front[half], back[half]);
      pixels[half * 2 + 1] = _mm256_unpackhi_epi16(front[half], back[half]);
    }
    // Unpacking keeps to each 128 bits, so the first 16 pixels are in the low halves.
    store(to, _mm256_permute2x128_si256(pixels[0], pixels[1], 0x20));
    store(to + 32, _mm256_permute2x128_si256(pixels[2], pixels[3], 0x20));
    store(to + 64, _mm256_permute2x128_si256(pixels[0], pixels[1], 0x31));
    store(to + 96, _mm256_permute2x128_si256(pixels[2], pixels[3], 0x31));
  }
  kScalar.fromYuv(to, from, matrix, count);
}

}  // namespace

std::span<const Kernels> usableKernels() {
  static const Kernels all[] = {
      kScalar, {"SSSE3", swapSsse3, mixSse2, fromYuvSsse3}, {"AVX2", swapAvx2, mixAvx2, fromYuvAvx2}};
  if (__builtin_cpu_supports("avx2")) return all;
  return std::span(all).first(__builtin_cpu_supports("ssse3") ? 2 : 1);
}

}  // namespace vkp
#endif
