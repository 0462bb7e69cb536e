#pragma once

#include <linux/input-event-codes.h>

#include <array>
#include <cstdint>

namespace vkp {

// A mouse's evdev codes, in the order of the DOM's numbers.
constexpr std::array<uint32_t, 5> kButtons{BTN_LEFT, BTN_MIDDLE, BTN_RIGHT, BTN_SIDE, BTN_EXTRA};

}  // namespace vkp
