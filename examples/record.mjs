// Vulkan calls of your own, through the FFI koffi, inside a frame.
import koffi from 'koffi';
import { openDevice, openWindow } from 'vkpresent';

const window = await openWindow({ title: 'Record', width: 640, height: 360 });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window);

const loader = process.platform === 'win32' ? 'vulkan-1.dll' : 'libvulkan.so.1';
const find = koffi.load(loader).func('void *vkGetDeviceProcAddr(uint64_t, const char *)');
const CmdClearColorImage = koffi.proto(
  'void CmdClearColorImage(uint64_t, uint64_t, int, const float *, uint32_t, const uint32_t *)',
);
const clear = koffi.decode(find(device.handles.device, 'vkCmdClearColorImage'), CmdClearColorImage);
const wholeImage = Uint32Array.of(1, 0, 1, 0, 1); // a VkImageSubresourceRange

for await (const frame of swapchain.frames()) {
  const colour = Float32Array.of(0.9, 0.5 + 0.2 * Math.sin(performance.now() / 400), 0.1, 1);
  frame.record(({ commandBuffer, image, layout }) => {
    clear(commandBuffer, image, layout, colour, 1, wholeImage);
  });
  frame.present();
}
await device.close();
