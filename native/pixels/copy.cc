#include "pixels/copy.h"

#include "pixels/chunk.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace vkp {
namespace {

void swapPlainly(uint8_t* __restrict to, const uint8_t* __restrict from, size_t count) {
  const auto swap = [&](size_t i) {
    const auto word = wordAt<uint32_t>(from, i);
    const uint32_t swapped = (word & 0xff00ff00) | (word >> 16 & 0xff) | (word & 0xff) << 16;
    std::memcpy(to + 4 * i, &swapped, 4);
  };
  size_t done = 0;
  for (; done + kChunk <= count; done += kChunk) VKP_EACH(i) swap(done + i);
  for (; done < count; done++) swap(done);
}

#if defined(__x86_64__)
// A streaming store does not first read the memory that it replaces, which is how memcpy copies large blocks.
__attribute__((target("avx2"))) void swapWithAvx2(uint8_t* to, const uint8_t* from, size_t count,
                                                  bool streams) {
  const __m256i order =
      _mm256_broadcastsi128_si256(_mm_setr_epi8(2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15));
  size_t done = std::min(count, -reinterpret_cast<uintptr_t>(to) % 64 / 4);
  swapPlainly(to, from, done);
  for (; done + 16 <= count; done += 16) {
#pragma GCC unroll 2
    for (size_t half = 0; half < 2; half++) {
      auto* place = reinterpret_cast<__m256i*>(to + 4 * done) + half;
      const __m256i swapped = _mm256_shuffle_epi8(
          _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from + 4 * done) + half), order);
      streams ? _mm256_stream_si256(place, swapped) : _mm256_store_si256(place, swapped);
    }
  }
  if (streams) _mm_sfence();
  swapPlainly(to + 4 * done, from + 4 * done, count - done);
}
#endif

template <class Word>
void transposeWords(uint8_t* to, size_t stride, const Plane from) {
  for (size_t x = 0; x < from.extent.width; x++, to += stride) {
    if (x + 16 < from.extent.width) __builtin_prefetch(to + 16 * stride, 1);
#pragma GCC unroll 8
    for (size_t y = 0; y < from.extent.height; y++)
      std::memcpy(to + y * sizeof(Word), from.row(y) + x * sizeof(Word), sizeof(Word));
  }
}

// Four rows by four columns at a time, and what is left over as above.
void transposeBlocks(uint8_t* to, size_t stride, const Plane from) {
  using Four = uint32_t __attribute__((vector_size(16), aligned(1), may_alias));
  if (from.extent.height % 4 != 0) return transposeWords<uint32_t>(to, stride, from);
  size_t x = 0;
  for (; x + 4 <= from.extent.width; x += 4, to += 4 * stride) {
    if (x + 20 <= from.extent.width) {
      for (size_t ahead = 16; ahead < 20; ahead++) __builtin_prefetch(to + ahead * stride, 1);
    }
    for (size_t y = 0; y < from.extent.height; y += 4) {
      const auto in = [&](size_t row) { return *reinterpret_cast<const Four*>(from.row(y + row) + 4 * x); };
      const auto out = [&](size_t row, Four words) { std::memcpy(to + row * stride + 4 * y, &words, 16); };
      const Four topLeft = __builtin_shufflevector(in(0), in(1), 0, 4, 1, 5);
      const Four topRight = __builtin_shufflevector(in(0), in(1), 2, 6, 3, 7);
      const Four bottomLeft = __builtin_shufflevector(in(2), in(3), 0, 4, 1, 5);
      const Four bottomRight = __builtin_shufflevector(in(2), in(3), 2, 6, 3, 7);
      out(0, __builtin_shufflevector(topLeft, bottomLeft, 0, 1, 4, 5));
      out(1, __builtin_shufflevector(topLeft, bottomLeft, 2, 3, 6, 7));
      out(2, __builtin_shufflevector(topRight, bottomRight, 0, 1, 4, 5));
      out(3, __builtin_shufflevector(topRight, bottomRight, 2, 3, 6, 7));
    }
  }
  Plane rest = from;
  rest.data += 4 * x;
  rest.extent.width -= x;
  transposeWords<uint32_t>(to, stride, rest);
}

template <class Word>
void reverseWords(uint8_t* line, size_t count) {
  auto* left = reinterpret_cast<Word*>(line);
  Word* right = left + count;
  for (; right - left >= ptrdiff_t{2 * kChunk}; left += kChunk, right -= kChunk)
    VKP_EACH(i) std::swap(left[i], right[-1 - static_cast<ptrdiff_t>(i)]);
  std::reverse(left, right);
}

}  // namespace

void copySwapped(uint8_t* to, const uint8_t* from, size_t count, [[maybe_unused]] bool isLarge) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return swapWithAvx2(to, from, count, isLarge);
#endif
  swapPlainly(to, from, count);
}

void reverseTexels(uint8_t* line, size_t count, size_t bytes) {
  (bytes == 4 ? reverseWords<uint32_t> : reverseWords<uint64_t>)(line, count);
}

void transposeTexels(uint8_t* to, size_t stride, const Plane& from) {
  (from.texel->bytes == 4 ? transposeBlocks : transposeWords<uint64_t>)(to, stride, from);
}

}  // namespace vkp
