#include "core/error.h"
#include "core/file.h"

namespace vkp::platform {

File::~File() = default;
File File::duplicate(int /*descriptor*/) {
  throw Error("ERR_VK_UNSUPPORTED", "Windows has no file descriptors to share.");
}
// NOLINTBEGIN(readability-convert-member-functions-to-static)
bool File::awaitReadable(Nanos /*timeout*/) const { return true; }
bool File::isDmaBuf() const { return false; }
// NOLINTEND(readability-convert-member-functions-to-static)
File File::implicitFence() const { return duplicate(descriptor_); }

}  // namespace vkp::platform
