#include "pixels/picture.h"

#include <algorithm>

namespace vkp {
namespace {

// `count` may span several rows of four-byte pixels, if they are packed.
void convertRow(const Picture& picture, size_t y, size_t count, uint8_t* to, const Kernels& kernels) {
  const uint8_t* from = picture.pixels.row(y);
  if (const auto& chroma = picture.chroma) {
    kernels.fromYuv(to, {from, chroma->u.row(y / 2), chroma->v.row(y / 2), chroma->step}, chroma->matrix,
                    count);
  } else if (picture.swap) {
    kernels.swap(to, from, count);
  } else {
    std::memcpy(to, from, count * kBytesPerPixel);
  }
}

// A source pixel, and how far to go towards the next in 256ths.
struct Tap {
  size_t index;
  uint32_t weight;

  uint32_t inBothHalves() const { return weight << 16 | weight; }
};

Tap tapOf(size_t at, size_t from, size_t to, bool smooth) {
  const uint64_t centre = (2 * at + 1) * from * 256 / (2 * to);
  if (!smooth) return {centre / 256, 0};
  const uint64_t place = std::clamp<uint64_t>(centre, 128, from * 256 - 128) - 128;
  return {place / 256, static_cast<uint32_t>(place % 256)};
}

void gather(uint8_t* to, const uint8_t* from, std::span<const uint32_t> columns) {
#pragma GCC unroll 8
  for (const uint32_t column : columns) {
    std::memcpy(to, from + column * kBytesPerPixel, kBytesPerPixel);
    to += kBytesPerPixel;
  }
}

}  // namespace

void convert(const Picture& picture, uint8_t* to, const Kernels& kernels) {
  const size_t rowBytes = picture.width * kBytesPerPixel;
  if (!picture.chroma && picture.pixels.stride == rowBytes) {
    convertRow(picture, 0, picture.width * picture.height, to, kernels);
    return;
  }
  for (size_t y = 0; y < picture.height; y++)
    convertRow(picture, y, picture.width, to + y * rowBytes, kernels);
}

void Scaler::scale(const Picture& picture, uint8_t* to, size_t width, size_t height, bool smooth,
                   const Kernels& kernels) {
  const size_t rowBytes = width * kBytesPerPixel;
  for (auto* words : {&columns_, &columnWeights_, &rowWeights_}) words->resize(width);
  for (auto* bytes : {&right_, &rows_[0].pixels, &rows_[1].pixels}) bytes->resize(rowBytes);
  // The last pixel's neighbour is read, though it has no weight.
  source_.resize((picture.width + 1) * kBytesPerPixel);
  rows_[0].y = rows_[1].y = SIZE_MAX;
  for (size_t x = 0; x < width; x++) {
    const Tap tap = tapOf(x, picture.width, width, smooth);
    columns_[x] = tap.index;
    columnWeights_[x] = tap.inBothHalves();
  }

  for (size_t y = 0; y < height; y++, to += rowBytes) {
    const Tap tap = tapOf(y, picture.height, height, smooth);
    const uint8_t* above = stretched(picture, tap.index, smooth, kernels);
    if (tap.weight == 0) {
      std::memcpy(to, above, rowBytes);
      continue;
    }
    std::fill(rowWeights_.begin(), rowWeights_.end(), tap.inBothHalves());
    kernels.mix(to, above, stretched(picture, tap.index + 1, smooth, kernels), rowWeights_.data(), width);
  }
}

const uint8_t* Scaler::stretched(const Picture& picture, size_t y, bool smooth, const Kernels& kernels) {
  Row& row = rows_[y % 2];
  uint8_t* left = row.pixels.data();
  if (row.y == y) return left;
  row.y = y;
  convertRow(picture, y, picture.width, source_.data(), kernels);
  gather(left, source_.data(), columns_);
  if (!smooth) return left;
  gather(right_.data(), source_.data() + kBytesPerPixel, columns_);
  kernels.mix(left, left, right_.data(), columnWeights_.data(), columns_.size());
  return left;
}

}  // namespace vkp
