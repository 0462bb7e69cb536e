// pixel_test SEED ROUNDS: draws random pictures, placed at random, with each kind of vector, and holds them
// to the same bytes. Every buffer has its exact size, so that the sanitizers see any step outside it.
#include <cstdio>
#include <cstdlib>
#include <list>
#include <random>

#include "pixels/rasteriser.h"

namespace {

class Dice {
 public:
  explicit Dice(unsigned long seed) : engine_(seed) {}

  int between(int least, int most) { return std::uniform_int_distribution<int>(least, most)(engine_); }
  bool oneIn(int count) { return between(1, count) == 1; }
  const vkp::Texel& packedTexel() { return vkp::allTexels()[between(4, 8)]; }

  vkp::Plane plane(int width, int height, const vkp::Texel& texel) {
    const size_t stride = width * texel.bytes + (oneIn(2) ? 0 : between(1, 9));
    const size_t offset = between(0, 9);
    auto& bytes = memory.emplace_back(offset + stride * (height - 1) + width * texel.bytes);
    for (uint8_t& byte : bytes) byte = static_cast<uint8_t>(engine_());
    return {
        bytes.data() + offset, stride, {static_cast<uint32_t>(width), static_cast<uint32_t>(height)}, &texel};
  }

  std::list<std::vector<uint8_t>> memory;

 private:
  std::mt19937 engine_;
};

std::vector<vkp::Plane> planesOf(Dice& dice, const int (&size)[2], vkp::PictureConstants& constants) {
  if (dice.oneIn(2)) return {dice.plane(size[0], size[1], dice.packedTexel())};
  const size_t wide = dice.oneIn(2) ? 2 : 0;
  const bool pairs = dice.oneIn(2);
  std::vector planes{dice.plane(size[0], size[1], vkp::allTexels()[wide])};
  for (float& sampling : constants.chroma) sampling = static_cast<float>(dice.between(0, 2));
  const auto along = [&](size_t axis) {
    return constants.chroma[axis] == 0 ? size[axis] : (size[axis] + 1) / 2;
  };
  while (planes.size() < (pairs ? 2 : 3))
    planes.push_back(dice.plane(along(0), along(1), vkp::allTexels()[wide + (pairs ? 1 : 0)]));
  constants.neutral = wide == 0 ? 128 : 32768;
  constants.luma = constants.redFromV = constants.blueFromU = 0.5F / constants.neutral;
  constants.greenFromU = constants.greenFromV = -0.2F / constants.neutral;
  return planes;
}

bool agrees(Dice& dice) {
  using vkp::PictureFlag;
  dice.memory.clear();
  vkp::PictureConstants constants{};
  const int size[] = {dice.between(1, 150), dice.between(1, dice.oneIn(4) ? 40 : 9)};
  const std::vector planes = planesOf(dice, size, constants);
  const bool copies = planes.size() == 1 && dice.oneIn(3);
  const bool scales = !copies && !dice.oneIn(3);
  const int turns = dice.between(0, 3);
  int from[2];
  int count[2];
  for (int axis = 0; axis < 2; axis++) {
    const int offset = dice.oneIn(2) ? 0 : dice.between(0, size[axis] - 1);
    const int cropped = dice.oneIn(2) ? size[axis] - offset : dice.between(1, size[axis] - offset);
    const int drawn = scales ? dice.between(1, dice.oneIn(3) ? 3 : 2 * size[axis]) : cropped;
    const int hidden = dice.oneIn(2) ? 0 : dice.between(0, drawn - 1);
    const int inFrame = (axis + turns) % 2;
    from[inFrame] = dice.between(0, 9);
    count[inFrame] = dice.oneIn(2) ? drawn - hidden : dice.between(1, drawn - hidden);
    constants.cropOffset[axis] = static_cast<float>(offset);
    constants.cropSize[axis] = static_cast<float>(cropped);
    constants.intoOffset[inFrame] = static_cast<float>(from[inFrame] - hidden);
    constants.intoSize[inFrame] = static_cast<float>(drawn);
  }
  int flags = copies ? static_cast<int>(PictureFlag::Copy) : 0;
  for (const auto flag :
       {PictureFlag::Smooth, PictureFlag::Blend, PictureFlag::Straight, PictureFlag::Dither})
    flags |= dice.oneIn(2) ? static_cast<int>(flag) : 0;
  constants.flags = static_cast<float>(flags);
  constants.quarterTurns = static_cast<float>(turns);

  const vkp::Texel* texel = copies ? planes[0].texel : &dice.packedTexel();
  if (copies && texel->fields[0].bits == 8) texel = &vkp::allTexels()[dice.between(4, 5)];
  const VkRect2D area{{from[0], from[1]}, {static_cast<uint32_t>(count[0]), static_cast<uint32_t>(count[1])}};
  const auto draw = [&](vkp::Rasteriser::Vectors vectors) {
    std::vector<uint8_t> drawn(texel->bytes * count[0] * count[1]);
    vkp::Rasteriser(planes, constants, {}, area, *texel).draw(drawn.data(), vectors);
    return drawn;
  };
  return draw(vkp::Rasteriser::Vectors::Usual) == draw(vkp::Rasteriser::Vectors::Widest);
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 3) return 2;
  Dice dice(std::strtoul(arguments[1], nullptr, 10));
  const long rounds = std::strtol(arguments[2], nullptr, 10);
  long round = 0;
  while (round < rounds && agrees(dice)) round++;
  std::printf("%ld agree\n", round);
  return 0;
}
