// nvk.mjs headless clear|upload WIDTH HEIGHT WARMUP FRAMES
// bench/native/loop.c on the npm package nvk, which makes every call on the JS thread. Its Vulkan
// 1.1 has no present fence, so a frame ends with the submit's fence.
import { createRequire } from 'node:module';

process.env.npm_config_disable_validation_checks = 'true';
const vk = createRequire(import.meta.url)('nvk');
const upload = process.argv[3] === 'upload';
const [width, height, warmup, frames] = process.argv.slice(4).map(Number);
const PATIENCE = 2_000_000_000;

function ok(result) {
  if (result !== vk.VK_SUCCESS && result !== vk.VK_INCOMPLETE) throw new Error(`VkResult ${result}`);
}
const struct = (name, fields = {}) => Object.assign(new vk[`Vk${name}`](), fields);
function create(name, parent, fields) {
  const handle = struct(name);
  ok(vk[`vkCreate${name}`](...parent, struct(name.replace(/(KHR)?$/, 'CreateInfo$1'), fields), null, handle));
  return handle;
}
function list(name, query) {
  const count = { $: 0 };
  ok(query(count, null));
  const handles = Array.from({ length: count.$ }, () => struct(name));
  ok(query(count, handles));
  return handles;
}

const instance = create('Instance', [], {
  enabledExtensionCount: 2,
  ppEnabledExtensionNames: ['VK_KHR_surface', 'VK_EXT_headless_surface'],
});
const [physical] = list('PhysicalDevice', (...rest) => vk.vkEnumeratePhysicalDevices(instance, ...rest));
const surface = struct('SurfaceKHR');
ok(vk.vkCreateHeadlessSurfaceEXT(instance, struct('HeadlessSurfaceCreateInfoEXT'), null, surface));
const queueInfo = struct('DeviceQueueCreateInfo', { queueCount: 1, pQueuePriorities: Float32Array.of(1) });
const device = create('Device', [physical], {
  queueCreateInfoCount: 1,
  pQueueCreateInfos: [queueInfo],
  enabledExtensionCount: 1,
  ppEnabledExtensionNames: ['VK_KHR_swapchain'],
});
const queue = struct('Queue');
vk.vkGetDeviceQueue(device, 0, 0, queue);
const swapchain = create('SwapchainKHR', [device], {
  surface,
  minImageCount: 5,
  imageFormat: vk.VK_FORMAT_B8G8R8A8_UNORM,
  imageExtent: struct('Extent2D', { width, height }),
  imageArrayLayers: 1,
  imageUsage: vk.VK_IMAGE_USAGE_TRANSFER_DST_BIT,
  preTransform: vk.VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
  compositeAlpha: vk.VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
  presentMode: vk.VK_PRESENT_MODE_FIFO_KHR,
});
const images = list('Image', (...rest) => vk.vkGetSwapchainImagesKHR(device, swapchain, ...rest));
const [pool, acquired, rendered, fence] = ['CommandPool', 'Semaphore', 'Semaphore', 'Fence'].map((name) =>
  create(name, [device]),
);
const commands = struct('CommandBuffer');
ok(
  vk.vkAllocateCommandBuffers(
    device,
    struct('CommandBufferAllocateInfo', { commandPool: pool, commandBufferCount: 1 }),
    [commands],
  ),
);

const pixels = new Uint8Array(width * height * 4).fill(64);
const staging = create('Buffer', [device], {
  size: pixels.length,
  usage: vk.VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
});
const [memory, address] = [struct('DeviceMemory'), { $: 0n }];
ok(
  vk.vkAllocateMemory(device, struct('MemoryAllocateInfo', { allocationSize: pixels.length }), null, memory),
);
ok(vk.vkBindBufferMemory(device, staging, memory, 0n));
ok(vk.vkMapMemory(device, memory, 0n, BigInt(pixels.length), 0, address));
const mapped = new Uint32Array(ArrayBuffer.fromAddress(address.$, pixels.length));

/** A canvas's RGBA into the swapchain's BGRA. On lavapipe this is quicker than a blit. */
function swapInto(to, from) {
  for (let at = 0; at < from.length; at++) {
    const pixel = from[at];
    to[at] = (pixel & 0xff00ff00) | ((pixel & 0xff) << 16) | ((pixel >>> 16) & 0xff);
  }
}

// Every struct is made once, which is how nvk is fastest.
const [TRANSFER, LAYOUT] = [vk.VK_PIPELINE_STAGE_TRANSFER_BIT, vk.VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL];
const whole = struct('ImageSubresourceRange', { aspectMask: 1, levelCount: 1, layerCount: 1 });
const changes = (fields) =>
  images.map((image) => [struct('ImageMemoryBarrier', { image, subresourceRange: whole, ...fields })]);
const before = changes({ dstAccessMask: vk.VK_ACCESS_TRANSFER_WRITE_BIT, newLayout: LAYOUT });
const after = changes({
  srcAccessMask: vk.VK_ACCESS_TRANSFER_WRITE_BIT,
  oldLayout: LAYOUT,
  newLayout: vk.VK_IMAGE_LAYOUT_PRESENT_SRC_KHR,
});
const copy = struct('BufferImageCopy', {
  imageSubresource: struct('ImageSubresourceLayers', { aspectMask: 1, layerCount: 1 }),
  imageExtent: struct('Extent3D', { width, height, depth: 1 }),
});
const [begin, colour] = [
  struct('CommandBufferBeginInfo'),
  struct('ClearColorValue', { float32: [0, 0.4, 0.8, 1] }),
];
const submit = struct('SubmitInfo', {
  waitSemaphoreCount: 1,
  pWaitSemaphores: [acquired],
  pWaitDstStageMask: Int32Array.of(TRANSFER),
  commandBufferCount: 1,
  pCommandBuffers: [commands],
  signalSemaphoreCount: 1,
  pSignalSemaphores: [rendered],
});
const [index, indices] = [{ $: 0 }, new Uint32Array(1)];
const present = struct('PresentInfoKHR', {
  waitSemaphoreCount: 1,
  pWaitSemaphores: [rendered],
  swapchainCount: 1,
  pSwapchains: [swapchain],
  pImageIndices: indices,
});

let start;
for (let frame = -warmup; frame < frames; frame++) {
  if (frame === 0) start = performance.now();
  ok(vk.vkAcquireNextImageKHR(device, swapchain, PATIENCE, acquired, null, index));
  indices[0] = index.$;
  ok(vk.vkResetCommandPool(device, pool, 0));
  ok(vk.vkBeginCommandBuffer(commands, begin));
  vk.vkCmdPipelineBarrier(commands, TRANSFER, TRANSFER, 0, 0, null, 0, null, 1, before[index.$]);
  if (upload) {
    swapInto(mapped, new Uint32Array(pixels.buffer));
    vk.vkCmdCopyBufferToImage(commands, staging, images[index.$], LAYOUT, 1, [copy]);
  } else {
    vk.vkCmdClearColorImage(commands, images[index.$], LAYOUT, colour, 1, [whole]);
  }
  vk.vkCmdPipelineBarrier(
    commands,
    TRANSFER,
    vk.VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
    0,
    0,
    null,
    0,
    null,
    1,
    after[index.$],
  );
  ok(vk.vkEndCommandBuffer(commands));
  ok(vk.vkQueueSubmit(queue, 1, [submit], fence));
  ok(vk.vkQueuePresentKHR(queue, present));
  ok(vk.vkWaitForFences(device, 1, [fence], true, PATIENCE));
  ok(vk.vkResetFences(device, 1, [fence]));
}
console.log(JSON.stringify({ frameUs: ((performance.now() - start) * 1e3) / frames }));
