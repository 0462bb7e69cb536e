// Moving whole texels, with no arithmetic on them.
#pragma once

#include "pixels/picture.h"

namespace vkp {

// Copies four-byte texels, and swaps the first and third byte of each. `isLarge` says that the whole picture
// will not stay in the cache.
void copySwapped(uint8_t* to, const uint8_t* from, size_t count, bool isLarge);

// Reverses a line of texels of 4 or 8 bytes.
void reverseTexels(uint8_t* line, size_t count, size_t bytes);

// Writes each row of `from` as a column of `to`.
void transposeTexels(uint8_t* to, size_t stride, const Plane& from);

}  // namespace vkp
