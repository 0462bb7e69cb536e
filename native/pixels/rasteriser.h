// The picture pipeline's engine on the processor. shaders/picture.frag is the other one. Any thread.
#pragma once

#include <vector>

#include "pixels/chunk.h"
#include "pixels/taps.h"

namespace vkp {

// It works in lines, which run along the source's rows, and are the frame's columns after a quarter turn.
class Rasteriser {
 public:
  enum class Vectors : uint8_t { Usual, Widest };

  // All that can throw is here. `area` is the part of the frame to draw, and `texel` what to draw it in.
  Rasteriser(std::span<const Plane> planes, const PictureConstants& constants, const CurveTables& tables,
             VkRect2D area, const Texel& texel);

  // Writes packed rows, to memory that is aligned for the texel. Both kinds of vector give the same bytes.
  void draw(uint8_t* to, Vectors vectors = Vectors::Widest);

 private:
  struct Filter {
    Taps along, across;
  };
  struct Component {
    const Plane* plane;
    const Filter* filter;
    Reader reader;
    float gain;
    std::vector<WeightedRow> rows;  // that make the current line
    std::vector<float> line;        // their sum
  };

  void copyLine(size_t line, uint8_t* to) const;
  template <class Instructions>
  void convertLine(size_t line, uint8_t* to);
  void convertWithUsualVectors(size_t line, uint8_t* to);
  void convertWithAvx2(size_t line, uint8_t* to);
  static void sum(float* to, const Component& component, size_t x);

  const std::span<const Plane> planes_;
  const PictureConstants constants_;
  const CurveTables tables_;
  const Texel& texel_;
  const Axis along_, across_;
  const bool isTurned_;
  std::vector<Filter> filters_;        // for the first plane, and for the others
  std::vector<Component> components_;  // none for a copy
  std::vector<uint8_t> strip_;         // lines that wait to be turned
};

}  // namespace vkp
