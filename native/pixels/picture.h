// Whole pictures, converted and scaled by the processor. Any thread.
#pragma once

#include <optional>
#include <vector>

#include "pixels/kernels.h"

namespace vkp {

struct Plane {
  const uint8_t* data = nullptr;
  size_t stride = 0;

  const uint8_t* row(size_t y) const { return data + y * stride; }
};

// The rest of a 4:2:0 picture. With a `step` of 2, `v` is `u` moved on by a byte.
struct Chroma {
  Plane u;
  Plane v;
  size_t step = 1;
  YuvMatrix matrix{};
};

// Pixels in someone else's memory: four bytes each, or with `chroma` a byte of luma.
struct Picture {
  size_t width = 0;
  size_t height = 0;
  Plane pixels;
  bool swap = false;  // the first and third of the four
  std::optional<Chroma> chroma;
};

// These write packed rows of four-byte pixels.
void convert(const Picture& picture, uint8_t* to, const Kernels& kernels = usableKernels().back());

// Samples as vkCmdBlitImage does. It keeps its memory for the next picture.
class Scaler {
 public:
  void scale(const Picture& picture, uint8_t* to, size_t width, size_t height, bool smooth,
             const Kernels& kernels = usableKernels().back());

 private:
  // A row of the picture, at the new width.
  struct Row {
    size_t y = SIZE_MAX;
    std::vector<uint8_t> pixels;
  };

  const uint8_t* stretched(const Picture& picture, size_t y, bool smooth, const Kernels& kernels);

  std::vector<uint32_t> columns_;
  std::vector<uint32_t> columnWeights_;
  std::vector<uint32_t> rowWeights_;
  std::vector<uint8_t> source_;
  std::vector<uint8_t> right_;
  Row rows_[2];
};

}  // namespace vkp
