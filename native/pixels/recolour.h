#pragma once

#include "pixels/source.h"

namespace vkp {

// Packed rows in a frame's encoding.
struct Destination {
  uint8_t* data;
  size_t width;
  size_t height;
  Encoding encoding;
};

// Scales a picture as vkCmdBlitImage would, and converts its encoding and its colours. Any thread.
void recolour(const Source& source, const Conversion& conversion, const CurveTables& tables,
              const Destination& to, bool smooth);

}  // namespace vkp
