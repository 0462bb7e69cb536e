// A caller's own Vulkan code, through koffi.
import koffi from 'koffi';

const getDeviceProcAddr = koffi.proto('void *GetDeviceProcAddr(uint64_t device, const char *name)');
const cmdClearColorImage = koffi.proto(
  'void CmdClearColorImage(uint64_t commands, uint64_t image, int layout, const float *colour, uint32_t count, const uint32_t *ranges)',
);

export function clearImage(device, { commandBuffer, image, layout }, rgba) {
  const clear = koffi.decode(device.handles.getDeviceProcAddr, getDeviceProcAddr)(
    device.handles.device,
    'vkCmdClearColorImage',
  );
  koffi.decode(clear, cmdClearColorImage)(
    commandBuffer,
    image,
    layout,
    Float32Array.from(rgba),
    1,
    Uint32Array.of(1, 0, 1, 0, 1),
  );
}
