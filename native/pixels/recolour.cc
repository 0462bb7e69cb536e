#include "pixels/recolour.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "pixels/chunk.h"

namespace vkp {
namespace {

// A negative value gives the negative of what its size does.
void follow(float (&values)[kChunk], const float* table) {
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
#pragma GCC unroll 8
  VKP_EACH(i) std::memcpy(&found[2 * i], table + 2 * static_cast<size_t>(steps[i]), 2 * sizeof(float));
  VKP_EACH(i) values[i] = std::copysign(found[2 * i] + found[2 * i + 1] * rest[i], values[i]);
}

void convertColours(Chunk& chunk, const Conversion& given, const CurveTables& tables) {
  const Conversion by = given;
  auto& [red, green, blue, alpha] = chunk.parts;
  for (size_t part = 0; part < 3 && tables.decode != nullptr; part++)
    follow(chunk.parts[part], tables.decode);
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
    VKP_EACH(i) {
      const float gain = mapped[i] / brightest[i];
      red[i] *= gain;
      green[i] *= gain;
      blue[i] *= gain;
    }
  }
  for (size_t part = 0; part < 3 && tables.encode != nullptr; part++)
    follow(chunk.parts[part], tables.encode);
}

// Two pixels of the source, and how far to go from the first to the second.
struct Between {
  Between(size_t at, size_t from, size_t to, bool smooth) {
    const double centre =
        (static_cast<double>(at) + 0.5) * static_cast<double>(from) / static_cast<double>(to);
    const double place =
        smooth ? std::clamp(centre - 0.5, 0.0, static_cast<double>(from - 1)) : std::floor(centre);
    first = static_cast<size_t>(place);
    second = std::min(first + 1, from - 1);
    weight = static_cast<float>(place - std::floor(place));
  }

  size_t first;
  size_t second;
  float weight;
};

size_t chunksIn(size_t width) { return (width + kChunk - 1) / kChunk; }

// The source's rows at another width. It keeps the last two.
class Stretcher {
 public:
  Stretcher(const Source& source, const Conversion& by, size_t width, bool smooth)
      : source_(source), by_(by), plain_(chunksIn(source.width)) {
    for (size_t x = 0; x < width; x++) columns_.emplace_back(x, source.width, width, smooth);
    for (auto& row : rows_) row = {SIZE_MAX, std::vector<Chunk>(chunksIn(width))};
  }

  const std::vector<Chunk>& row(size_t y) {
    auto& [held, chunks] = rows_.at(y % 2);
    if (std::exchange(held, y) == y) return chunks;
    for (size_t x = 0; x < source_.width; x += kChunk)
      load(plain_[x / kChunk], source_, by_, x, y, std::min(kChunk, source_.width - x));
    for (size_t x = 0; x < columns_.size(); x++) {
      const auto [first, second, weight] = columns_[x];
      for (size_t part = 0; part < 4; part++) {
        const float left = plain_[first / kChunk].parts[part][first % kChunk];
        const float right = plain_[second / kChunk].parts[part][second % kChunk];
        chunks[x / kChunk].parts[part][x % kChunk] = left + (right - left) * weight;
      }
    }
    return chunks;
  }

 private:
  const Source& source_;
  const Conversion& by_;
  std::vector<Chunk> plain_;
  std::vector<Between> columns_;
  std::array<std::pair<size_t, std::vector<Chunk>>, 2> rows_;
};

void recolourRows(const Source& source, const Conversion& by, const CurveTables& tables,
                  const Destination& to, Stretcher* stretcher, bool smooth) {
  const size_t pixelBytes = bytesPerPixel(to.encoding);
  Chunk chunk;
  for (size_t y = 0; y < to.height; y++) {
    const Between rows(y, source.height, to.height, smooth);
    const Chunk* above = stretcher != nullptr ? stretcher->row(rows.first).data() : nullptr;
    const Chunk* below =
        stretcher != nullptr && rows.weight != 0 ? stretcher->row(rows.second).data() : nullptr;
    for (size_t x = 0; x < to.width; x += kChunk) {
      const size_t count = std::min(kChunk, to.width - x);
      if (above == nullptr) load(chunk, source, by, x, y, count);
      if (above != nullptr) chunk = above[x / kChunk];
      for (size_t part = 0; part < 4 && below != nullptr; part++) {
        VKP_EACH(i)
        chunk.parts[part][i] += (below[x / kChunk].parts[part][i] - chunk.parts[part][i]) * rows.weight;
      }
      if (by.from != static_cast<float>(Curve::Unchanged)) convertColours(chunk, by, tables);
      store(to.data + (y * to.width + x) * pixelBytes, chunk, to.encoding, count);
    }
  }
}

template <class... Arguments>
__attribute__((flatten)) void withUsualVectors(const Arguments&... arguments) {
  recolourRows(arguments...);
}

#if defined(__x86_64__)
template <class... Arguments>
__attribute__((flatten, target("avx2"))) void withWidestVectors(const Arguments&... arguments) {
  recolourRows(arguments...);
}
#endif

}  // namespace

void recolour(const Source& source, const Conversion& conversion, const CurveTables& tables,
              const Destination& to, bool smooth) {
  const bool scaled = source.width != to.width || source.height != to.height;
  if (!scaled && source.encoding == to.encoding && conversion.from == static_cast<float>(Curve::Unchanged)) {
    source.pack(0, to.data);
    return;
  }
  const auto stretcher = scaled ? std::make_unique<Stretcher>(source, conversion, to.width, smooth) : nullptr;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2"))
    return withWidestVectors(source, conversion, tables, to, stretcher.get(), smooth);
#endif
  withUsualVectors(source, conversion, tables, to, stretcher.get(), smooth);
}

}  // namespace vkp
