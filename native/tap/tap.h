// Lets a WebGPU texture reach our device without leaving the GPU, though WebGPU shares no handles. The addon
// is itself a Vulkan layer in WebGPU's instance. JavaScript makes a tiny buffer there, the tag, and to
// publish a frame it copies one texel to that. By then WebGPU has made the texture ready for a transfer, so
// the layer adds a copy of all of it into an image that we share. It changes none of WebGPU's objects, and
// passes all other calls on.
#pragma once

#include <functional>

#include "vulkan/gpu_image.h"

namespace vkp::tap {

// Whether any instance has the layer.
bool isLoaded();

// The JS thread. The buffer that `createTag` makes becomes the image's tag, until it is destroyed. Throws
// ERR_VK_UNSUPPORTED with the reason if it cannot.
void attach(const GpuImage& image, const std::function<void()>& createTag);

// The JS thread. `submit` records and submits a copy to a tag. Returns null if none reached the driver.
std::shared_ptr<Producer> copy(const std::function<void()>& submit);

}  // namespace vkp::tap
