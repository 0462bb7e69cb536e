#pragma once

#include <windows.h>

#include "window/window.h"

namespace vkp {

inline Scale scaleOfDpi(UINT dpi) { return Scale::of(static_cast<int>(dpi), USER_DEFAULT_SCREEN_DPI); }

// Any of our threads. The primary one is first.
std::vector<Monitor> win32Monitors();
// True also where Windows does not say.
bool mayShowHdr(HMONITOR monitor);

}  // namespace vkp
