// pixels SEED ROUNDS: holds each set of vector kernels to the scalar one, over random sizes, strides and
// alignments. Every buffer ends where its pixels do, so that the sanitizers see any access past it.
#include <cstdio>
#include <list>
#include <random>
#include <string>

#include "pixels/picture.h"

namespace {

class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int between(int least, int most) { return std::uniform_int_distribution(least, most)(engine_); }

  vkp::Plane plane(size_t rowBytes, size_t rows) {
    const size_t stride = rowBytes + static_cast<size_t>(between(0, 1) * between(0, 37));
    const size_t offset = between(0, 33);
    auto& bytes = memory_.emplace_back(offset + stride * (rows - 1) + rowBytes);
    // Half of them are extremes, where sums overflow.
    for (uint8_t& byte : bytes) byte = between(0, 1) == 0 ? between(0, 255) : 255 * between(0, 1);
    return {bytes.data() + offset, stride};
  }

  vkp::Picture picture() {
    memory_.clear();
    const size_t width = between(1, 150);
    const size_t height = between(1, 7);
    const size_t step = between(0, 2);
    if (step == 0) return {width, height, plane(width * vkp::kBytesPerPixel, height), between(0, 3) != 0};
    const auto half = [&] { return plane((width + 1) / 2 * step, (height + 1) / 2); };
    vkp::Chroma chroma{.u = half(), .step = step};
    chroma.v = step == 2 ? vkp::Plane{chroma.u.data + 1, chroma.u.stride} : half();
    chroma.matrix = {static_cast<int16_t>(16 * between(0, 1)), static_cast<int16_t>(between(16384, 19077))};
    for (auto& part : chroma.matrix.chroma) {
      for (int16_t& weight : part) weight = static_cast<int16_t>(between(-7000, 17600) / between(1, 2));
      part[1] = static_cast<int16_t>(part[1] / 2);
    }
    return {width, height, plane(width, height), false, chroma};
  }

 private:
  std::mt19937 engine_;
  std::list<std::vector<uint8_t>> memory_;
};

}  // namespace

int main(int count, char** arguments) {
  if (count != 3) return 2;
  Dice dice(std::strtoul(arguments[1], nullptr, 10));
  vkp::Scaler scaler;
  for (long round = std::strtol(arguments[2], nullptr, 10); round > 0; round--) {
    const vkp::Picture picture = dice.picture();
    const bool scaled = dice.between(0, 2) == 0;
    const bool smooth = dice.between(0, 3) != 0;
    const size_t width = scaled ? dice.between(1, 150) : picture.width;
    const size_t height = scaled ? dice.between(1, 9) : picture.height;
    const size_t offset = dice.between(0, 33);
    const auto draw = [&](const vkp::Kernels& kernels) {
      std::vector<uint8_t> out(offset + width * height * vkp::kBytesPerPixel);
      if (scaled) {
        scaler.scale(picture, out.data() + offset, width, height, smooth, kernels);
      } else {
        vkp::convert(picture, out.data() + offset, kernels);
      }
      return out;
    };
    const auto expected = draw(vkp::kScalar);
    for (const vkp::Kernels& kernels : vkp::usableKernels().subspan(1)) {
      if (draw(kernels) == expected) continue;
      std::printf("%s differs from %zux%zu to %zux%zu\n", kernels.name, picture.width, picture.height, width,
                  height);
      return 1;
    }
  }
  for (const vkp::Kernels& kernels : vkp::usableKernels()) std::printf("%s\n", kernels.name);
  return 0;
}
