#pragma once

#include "core/error.h"

namespace vkp {

// The loader, drivers and window libraries answer a lack of descriptors or threads as they do a missing
// device or display, and the loader skips a driver that it cannot open. These name the cause, as
// ERR_VK_OUT_OF_MEMORY.

// Throws unless that many descriptors are free. Never blocks.
void needDescriptors(size_t count);
// For the failure of a call that opens something: that error, or the lack that may be behind it. Blocks
// briefly.
Error blameShortage(const Error& error);

}  // namespace vkp
