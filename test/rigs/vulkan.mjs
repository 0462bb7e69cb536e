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

const getInstanceProcAddr = koffi.proto('void *GetInstanceProcAddr(uint64_t instance, const char *name)');
const callbackData = koffi.struct({
  sType: 'int',
  pNext: 'void *',
  flags: 'uint32_t',
  id: 'const char *',
  number: 'int',
  message: 'const char *',
  labelsAndObjects: koffi.array('uint64_t', 6),
});
const submitDebugUtilsMessage = koffi.proto('void', ['uint64_t', 'int', 'int', koffi.pointer(callbackData)]);

/** Sends an error down the path that the validation layer's messages take. */
export function submitMessage({ handles }, id, message) {
  const [CALLBACK_DATA, ERROR, VALIDATION] = [1000128003, 0x1000, 0x2];
  const submit = koffi.decode(handles.getInstanceProcAddr, getInstanceProcAddr)(
    handles.instance,
    'vkSubmitDebugUtilsMessageEXT',
  );
  koffi.decode(submit, submitDebugUtilsMessage)(handles.instance, ERROR, VALIDATION, {
    sType: CALLBACK_DATA,
    id,
    message,
  });
}
