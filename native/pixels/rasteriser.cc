#include "pixels/rasteriser.h"

#include "pixels/colour.h"
#include "pixels/copy.h"
#include "pixels/stretch.h"

namespace vkp {
namespace {

// Enough to fill a cache line of each of the frame's rows.
constexpr size_t kStripLines = 16;
// Between 1080p and 4K. Above it, a copy and its source outgrow the caches of most processors.
constexpr size_t kLargePicturePixels = 4 << 20;

// Bayer's matrix of 8 by 8, from 0 to 1. Its ends are cut, so that a byte's colour stays flat though half
// floats have carried it.
float ditherAt(size_t x, size_t y) {
  size_t rank = 0;
  for (size_t bit = 0; bit < 3; bit++) rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return within((static_cast<float>(rank) + 0.5F) / 64, 0.07F, 0.93F);
}

}  // namespace

Rasteriser::Rasteriser(std::span<const Plane> planes, const PictureConstants& constants,
                       const CurveTables& tables, VkRect2D area, const Texel& texel)
    : planes_(planes),
      constants_(constants),
      tables_(tables),
      texel_(texel),
      along_(constants, area, 0),
      across_(constants, area, 1),
      isTurned_(static_cast<int>(constants.quarterTurns) % 2 == 1),
      strip_(isTurned_ ? kStripLines * along_.count * texel.bytes : 0) {
  if (constants.has(PictureFlag::Copy)) return;
  const bool isYuv = planes.size() > 1;
  const auto addFilter = [&](ChromaSampling x, ChromaSampling y) {
    const bool smooth = constants.has(PictureFlag::Smooth);
    filters_.push_back({{along_, x, smooth, kChunk}, {across_, y, smooth, Taps::kLanes}});
  };
  addFilter(ChromaSampling::Full, ChromaSampling::Full);
  if (isYuv)
    addFilter(ChromaSampling(static_cast<int>(constants.chroma[0])),
              ChromaSampling(static_cast<int>(constants.chroma[1])));

  for (const Plane& plane : planes) {
    const bool isChroma = &plane != planes.data();
    const Filter& filter = filters_[isChroma ? 1 : 0];
    for (size_t index = 0; index < plane.texel->components; index++) {
      Component& component =
          components_.emplace_back(Component{&plane, &filter, {plane.texel->fields.at(index)}, 1});
      if (isYuv) {
        component.reader.bias = static_cast<int>(isChroma ? constants.neutral : constants.black);
        if (!isChroma) component.gain = constants.luma;
      } else {
        if (!plane.texel->isHalf()) component.gain /= static_cast<float>(component.reader.field.most());
        if (index < 3 && constants.has(PictureFlag::Straight))
          component.reader.alpha = plane.texel->fields[3];
      }
      component.rows.reserve(filter.across.count);
      component.line.resize(filter.along.end - filter.along.begin +
                            std::max(kChunk, filter.along.count + kLineSlack));
    }
  }
}

void Rasteriser::copyLine(size_t line, uint8_t* to) const {
  const auto sampleOf = [](const Axis& axis, size_t pixel) {
    const int64_t along = axis.first + static_cast<int64_t>(pixel);
    return axis.cropOffset + (axis.reversed ? axis.size - 1 - along : along);
  };
  const size_t count = along_.count;
  const uint8_t* from = planes_[0].row(sampleOf(across_, line)) +
                        sampleOf(along_, along_.reversed ? count - 1 : 0) * texel_.bytes;
  if (planes_[0].texel == &texel_) {
    std::memcpy(to, from, count * texel_.bytes);
  } else {
    copySwapped(to, from, count, constants_.quarterTurns == 0 && count * across_.count > kLargePicturePixels);
  }
  if (along_.reversed) reverseTexels(to, count, texel_.bytes);
}

// `x` counts from the first sample that has any weight.
void Rasteriser::sum(float* to, const Component& component, size_t x) {
  const size_t from = component.filter->along.begin + x;
  const size_t count = std::min(kChunk, component.filter->along.end - from);
  switch (component.plane->texel->bytes) {
    case 1:
      return sumRows<IntegerSamples<uint8_t>>(to, component.rows, component.reader, from, count);
    case 2:
      return sumRows<IntegerSamples<uint16_t>>(to, component.rows, component.reader, from, count);
    case 4:
      return sumRows<IntegerSamples<uint32_t>>(to, component.rows, component.reader, from, count);
    default:
      return sumRows<HalfSamples>(to, component.rows, component.reader, from, count);
  }
}

template <class Instructions>
void Rasteriser::convertLine(size_t line, uint8_t* to) {
  for (Component& component : components_) {
    const auto& [along, across] = *component.filter;
    component.rows.clear();
    for (size_t tap = 0; tap < across.count; tap++) {
      if (const float weight = across.weights[across.weightAt(line, tap)]; weight != 0)
        component.rows.push_back({component.plane->row(across.firstOf(line) + tap), weight * component.gain});
    }
    for (size_t x = 0; !along.isIdentity && x < along.end - along.begin; x += kChunk)
      sum(&component.line[x], component, x);
  }

  alignas(64) float thresholds[kChunk];
  VKP_EACH(i) thresholds[i] = 0.5F;
  for (size_t i = 0; i < kChunk && constants_.has(PictureFlag::Dither); i++) {
    const size_t inLine = along_.frameOffset + i;
    const size_t ofLine = across_.frameOffset + line;
    thresholds[i] = i >= 8      ? thresholds[i - 8]
                    : isTurned_ ? ditherAt(ofLine, inLine)
                                : ditherAt(inLine, ofLine);
  }

  const bool isYuv = planes_.size() > 1;
  const bool blends = constants_.has(PictureFlag::Blend);
  alignas(64) Chunk chunk;
  VKP_EACH(i) chunk.parts[3][i] = 1;
  for (size_t x = 0; x < along_.count; x += kChunk) {
    for (size_t part = 0; part < components_.size(); part++) {
      const Component& component = components_[part];
      if (component.filter->along.isIdentity) {
        sum(chunk.parts[part], component, x);
      } else {
        Instructions::stretch(chunk.parts[part], component.line.data(), component.filter->along, x);
      }
    }
    if (isYuv) fromYuv(chunk, constants_);
    // Otherwise storing does it.
    for (size_t part = 0; part < 3 && isYuv && (constants_.converts() || texel_.isHalf()); part++)
      VKP_EACH(i) chunk.parts[part][i] = within(chunk.parts[part][i], 0, 1);
    if (blends) VKP_EACH(i) chunk.parts[3][i] = within(chunk.parts[3][i], 0, 1);
    if (constants_.converts() && blends) convertPremultiplied(chunk, constants_, tables_);
    if (constants_.converts() && !blends) convertColours(chunk, constants_, tables_);
    if (texel_.isHalf() && constants_.levels != 0) quantise(chunk, constants_.levels, thresholds);
    store(to + x * texel_.bytes, chunk, texel_, thresholds, isYuv, std::min(kChunk, along_.count - x));
  }
}

__attribute__((flatten)) void Rasteriser::convertWithUsualVectors(size_t line, uint8_t* to) {
  convertLine<UsualVectors>(line, to);
}

#if defined(__x86_64__)
__attribute__((flatten, target("avx2"))) void Rasteriser::convertWithAvx2(size_t line, uint8_t* to) {
  convertLine<Avx2Vectors>(line, to);
}
#endif

void Rasteriser::draw(uint8_t* to, [[maybe_unused]] Vectors vectors) {
  auto convert = &Rasteriser::convertWithUsualVectors;
#if defined(__x86_64__)
  if (vectors == Vectors::Widest && __builtin_cpu_supports("avx2")) convert = &Rasteriser::convertWithAvx2;
#endif
  const size_t lineBytes = along_.count * texel_.bytes;
  for (size_t first = 0; first < across_.count; first += kStripLines) {
    const size_t lines = std::min(kStripLines, across_.count - first);
    uint8_t* place = isTurned_ ? strip_.data() : to + first * lineBytes;
    for (size_t line = first; line < first + lines; line++, place += lineBytes)
      components_.empty() ? copyLine(line, place) : (this->*convert)(line, place);
    const VkExtent2D extent{static_cast<uint32_t>(along_.count), static_cast<uint32_t>(lines)};
    if (isTurned_)
      transposeTexels(to + first * texel_.bytes, across_.count * texel_.bytes,
                      {strip_.data(), lineBytes, extent, &texel_});
  }
}

}  // namespace vkp
