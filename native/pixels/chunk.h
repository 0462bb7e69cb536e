// A run of pixels as floats, and the ways into and out of a texel. The loops have a fixed length and no
// branch, so that the compiler makes vector code of them for the instruction set of their caller.
#pragma once

#include <algorithm>
#include <bit>
#include <cstring>

#include "pixels/picture.h"

namespace vkp {

constexpr size_t kChunk = 64;
// No pass of such a loop may depend on another.
#if defined(__clang__)
#define VKP_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define VKP_INDEPENDENT _Pragma("GCC ivdep") _Pragma("GCC unroll 8")
#endif
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define VKP_EACH(i) VKP_INDEPENDENT for (size_t i = 0; i < kChunk; i++)

struct Chunk {
  float parts[4][kChunk];  // red, green, blue and alpha, or at first Y, U and V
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
  const auto bits = std::bit_cast<int32_t>(value);
  const int32_t size = std::min(bits & 0x7fffffff, std::bit_cast<int32_t>(kLargestHalf));
  const int32_t normal = (size - (112 << 23) + 0x1000) >> 13;
  const int32_t subnormal = std::bit_cast<int32_t>(std::bit_cast<float>(size) + 0.5F) - (126 << 23);
  const int32_t isSmall = -static_cast<int32_t>(size < 113 << 23);
  return (subnormal & isSmall) | (normal & ~isSmall) | (bits >> 16 & 0x8000);
}

template <class Word>
Word wordAt(const uint8_t* from, size_t index) {
  Word word;
  std::memcpy(&word, from + index * sizeof word, sizeof word);
  return word;
}

// One component of a plane's texels.
struct Reader {
  Texel::Field field{};
  int bias = 0;          // taken from each sample before it is weighted, so that greys stay exact
  Texel::Field alpha{};  // what it is multiplied by, if that has any bits
};

template <class Word>
struct IntegerSamples {
  static constexpr size_t kBytes = sizeof(Word);
  static float at(const uint8_t* from, size_t i, Texel::Field field, int bias) {
    const uint32_t word = wordAt<Word>(from, i);
    return static_cast<float>(static_cast<int32_t>(kBytes == 1 ? word : word >> field.shift & field.most()) -
                              bias);
  }
  static float coverage(const uint8_t* from, size_t i, Texel::Field alpha) {
    return at(from, i, alpha, 0) * (1 / static_cast<float>(alpha.most()));
  }
};

struct HalfSamples {
  static constexpr size_t kBytes = 8;
  static float at(const uint8_t* from, size_t i, Texel::Field field, int /*bias*/) {
    return fromHalf(static_cast<uint32_t>(wordAt<uint64_t>(from, i) >> field.shift));
  }
  static float coverage(const uint8_t* from, size_t i, Texel::Field alpha) {
    return within(at(from, i, alpha, 0), 0, 1);
  }
};

struct WeightedRow {
  const uint8_t* data;
  float weight;
};

// The weighted sum of some rows, for `count` texels from `x`. The rest of the chunk gets finite numbers.
template <class Samples>
void sumRows(float* __restrict to, std::span<const WeightedRow> rows, const Reader reader, size_t x,
             size_t count) {
  uint8_t padded[kChunk * Samples::kBytes];
  for (size_t row = 0; row < rows.size(); row++) {
    const uint8_t* from = rows[row].data + x * Samples::kBytes;
    const float weight = rows[row].weight;
    // A row is too short for the processor to see the pattern in time.
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it may lie past the picture
    __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<uintptr_t>(from) + 1024));
    if (count < kChunk) {
      std::memset(padded, 0, sizeof padded);
      from = static_cast<const uint8_t*>(std::memcpy(padded, from, count * Samples::kBytes));
    }
    const auto weighted = [&](size_t i) { return weight * Samples::at(from, i, reader.field, reader.bias); };
    if (Samples::kBytes >= 4 && reader.alpha.bits != 0) {
      if (row == 0) VKP_EACH(i) to[i] = 0;
      VKP_EACH(i) to[i] += weighted(i) * Samples::coverage(from, i, reader.alpha);
    } else if (row == 0) {
      VKP_EACH(i) to[i] = weighted(i);
    } else {
      VKP_EACH(i) to[i] += weighted(i);
    }
  }
}

// `thresholds` are added before rounding down: a half rounds to the nearest, and a pattern dithers.
inline void store(uint8_t* to, const Chunk& from, const Texel& texel, const float (&thresholds)[kChunk],
                  bool opaque, size_t count) {
  if (texel.isHalf()) {
    uint32_t halves[4][kChunk];
    uint32_t words[2 * kChunk];
    for (size_t part = 0; part < 4; part++) VKP_EACH(i) halves[part][i] = toHalf(from.parts[part][i]);
    VKP_EACH(i) {
      words[2 * i] = halves[0][i] | halves[1][i] << 16;
      words[2 * i + 1] = halves[2][i] | halves[3][i] << 16;
    }
    std::memcpy(to, words, count * 8);
    return;
  }
  const auto fields = texel.fields;
  const auto rounded = [&](size_t part, size_t i, float threshold) {
    const int most = fields[part == 3 ? 3 : 0].most();
    const auto level = static_cast<int32_t>(from.parts[part][i] * static_cast<float>(most) + threshold);
    return static_cast<uint32_t>(std::clamp(level, 0, most)) << fields[part].shift;
  };
  const uint32_t solid = opaque ? static_cast<uint32_t>(fields[3].most()) << fields[3].shift : 0;
  uint32_t words[kChunk];
  VKP_EACH(i)
  words[i] =
      rounded(0, i, thresholds[i]) | rounded(1, i, thresholds[i]) | rounded(2, i, thresholds[i]) | solid;
  if (!opaque) VKP_EACH(i) words[i] |= rounded(3, i, 0.5F);
  if (count == kChunk) {
    std::memcpy(to, words, sizeof words);
  } else {
    std::memcpy(to, words, count * 4);
  }
}

}  // namespace vkp
