// From a source's values to the frame's, a chunk at a time.
#pragma once

#include <cmath>

#include "pixels/chunk.h"

namespace vkp {

// The colours, and not alpha.
inline void multiply(Chunk& chunk, const float* __restrict gains) {
  for (size_t part = 0; part < 3; part++) VKP_EACH(i) chunk.parts[part][i] *= gains[i];
}

// The parts have had their biases taken away, and luma its gain.
inline void fromYuv(Chunk& chunk, const PictureConstants by) {
  VKP_EACH(i) {
    const float grey = chunk.parts[0][i];
    const float u = chunk.parts[1][i];
    const float v = chunk.parts[2][i];
    chunk.parts[0][i] = grey + v * by.redFromV;
    chunk.parts[1][i] = grey + u * by.greenFromU + v * by.greenFromV;
    chunk.parts[2][i] = grey + u * by.blueFromU;
  }
}

// A negative value gives the negative of what its size does.
inline void follow(float (&values)[kChunk], const float* table) {
  constexpr int32_t kFirst = (127 - kTableOctavesBelow) << 23;
  constexpr int32_t kLast = ((127 + kTableOctavesAbove) << 23) - 1;
  constexpr int kShift = 23 - kTableStepBits;
  int32_t steps[kChunk];
  float rest[kChunk];
  VKP_EACH(i) {
    const int32_t size = std::bit_cast<int32_t>(values[i]) & 0x7fffffff;
    const int32_t place = std::min(std::max(size, kFirst), kLast) - kFirst;
    steps[i] = place >> kShift;
    rest[i] = static_cast<float>(place & ((1 << kShift) - 1)) * (1.0F / (1 << kShift));
  }
  float found[2 * kChunk];
  VKP_EACH(i) std::memcpy(&found[2 * i], table + 2 * static_cast<size_t>(steps[i]), 2 * sizeof(float));
  VKP_EACH(i) values[i] = std::copysign(found[2 * i] + found[2 * i + 1] * rest[i], values[i]);
}

inline void convertColours(Chunk& chunk, const PictureConstants by, const CurveTables& tables) {
  auto& [red, green, blue, alpha] = chunk.parts;
  for (size_t part = 0; part < 3 && tables.decode != nullptr; part++)
    follow(chunk.parts[part], tables.decode);
  if (tables.hlgGain != nullptr) {
    float gains[kChunk];
    VKP_EACH(i) gains[i] = 0.2627F * red[i] + 0.678F * green[i] + 0.0593F * blue[i];
    follow(gains, tables.hlgGain);
    multiply(chunk, gains);
  }
  // Only linear light has colours outside its primaries.
  const float least = tables.encode == nullptr ? -kLargestHalf : 0;
  VKP_EACH(i) {
    const float was[] = {red[i], green[i], blue[i]};
    const auto mix = [&](const float(&row)[3]) {
      return within(row[0] * was[0] + row[1] * was[1] + row[2] * was[2], least, kLargestHalf);
    };
    red[i] = mix(by.primaries[0]);
    green[i] = mix(by.primaries[1]);
    blue[i] = mix(by.primaries[2]);
  }
  if (tables.toneMap != nullptr) {
    // By the brightest part, which keeps the hue.
    float brightest[kChunk];
    float mapped[kChunk];
    VKP_EACH(i) brightest[i] = mapped[i] = std::max(std::max(red[i], green[i]), std::max(blue[i], 1e-6F));
    follow(mapped, tables.toneMap);
    VKP_EACH(i) mapped[i] /= brightest[i];
    multiply(chunk, mapped);
  }
  for (size_t part = 0; part < 3 && tables.encode != nullptr; part++)
    follow(chunk.parts[part], tables.encode);
}

// For half floats that are on their way to a frame of fewer bits.
inline void quantise(Chunk& chunk, float levels, const float* __restrict thresholds) {
  for (size_t part = 0; part < 3; part++) VKP_EACH(i)
  chunk.parts[part][i] =
      static_cast<float>(static_cast<int32_t>(chunk.parts[part][i] * levels + thresholds[i])) / levels;
}

// For colours that have been multiplied by their alpha.
inline void convertPremultiplied(Chunk& chunk, const PictureConstants& by, const CurveTables& tables) {
  float alpha[kChunk];
  float inverse[kChunk];
  VKP_EACH(i) alpha[i] = chunk.parts[3][i];
  VKP_EACH(i) inverse[i] = 1 / std::max(alpha[i], 1e-6F);
  multiply(chunk, inverse);
  convertColours(chunk, by, tables);
  multiply(chunk, alpha);
}

}  // namespace vkp
