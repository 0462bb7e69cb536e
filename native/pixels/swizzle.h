// Copies pixels between RGBA and BGRA, as quickly as memcpy. Any thread.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace vkp {

constexpr size_t kBytesPerPixel = 4;

// One way of copying `count` pixels with their first and third bytes swapped. No alignment is needed.
struct Swizzler {
  const char* name;
  void (*copy)(uint8_t* to, const uint8_t* from, size_t count);
};

// Those that this processor can run, from the scalar one to the fastest.
std::span<const Swizzler> swizzlers();

// Copies `height` rows of `width` pixels, `stride` bytes apart, into packed rows.
void copyPixels(uint8_t* to, const uint8_t* from, size_t stride, size_t width, size_t height, bool swap);

}  // namespace vkp
