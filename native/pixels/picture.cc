#include "pixels/picture.h"

#include <algorithm>
#include <cstring>

namespace vkp {

std::span<const Texel> allTexels() {
  static constexpr Texel kAll[] = {
      {VK_FORMAT_R8_UNORM, 1, 1, {{{0, 8}}}},
      {VK_FORMAT_R8G8_UNORM, 2, 2, {{{0, 8}, {8, 8}}}},
      {VK_FORMAT_R16_UNORM, 2, 1, {{{0, 16}}}},
      {VK_FORMAT_R16G16_UNORM, 4, 2, {{{0, 16}, {16, 16}}}},
      {VK_FORMAT_R8G8B8A8_UNORM, 4, 4, {{{0, 8}, {8, 8}, {16, 8}, {24, 8}}}},
      {VK_FORMAT_B8G8R8A8_UNORM, 4, 4, {{{16, 8}, {8, 8}, {0, 8}, {24, 8}}}},
      {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 4, 4, {{{0, 10}, {10, 10}, {20, 10}, {30, 2}}}},
      {VK_FORMAT_A2R10G10B10_UNORM_PACK32, 4, 4, {{{20, 10}, {10, 10}, {0, 10}, {30, 2}}}},
      {VK_FORMAT_R16G16B16A16_SFLOAT, 8, 4, {{{0, 16}, {16, 16}, {32, 16}, {48, 16}}}}};
  return kAll;
}

const Texel& texelOf(VkFormat format) { return *std::ranges::find(allTexels(), format, &Texel::format); }

void Plane::pack(uint8_t* to) const {
  if (stride == rowBytes()) {
    std::memcpy(to, data, stride * extent.height);
  } else {
    for (size_t y = 0; y < extent.height; y++) std::memcpy(to + y * rowBytes(), row(y), rowBytes());
  }
}

}  // namespace vkp
