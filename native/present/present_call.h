#pragma once

#include <span>

#include "present/request.h"

namespace vkp {

// Makes one vkQueuePresentKHR for the requests that have no error yet, and gives each its result.
// Their swapchains must use the same features. The queue thread only; it may block without limit.
void callPresent(Device& device, std::span<Request> requests);

}  // namespace vkp
