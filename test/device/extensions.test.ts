// The caller's own extensions and features, and what a device without them says.
import koffi from 'koffi';
import { expect, test } from 'vitest';
import { code, device } from '../rigs/rig';

/** A VkPhysicalDeviceFeatures2 with one of its members on. */
function featuresWith(member) {
  const struct = new Uint32Array(4 + 56).fill(1_000_059_000, 0, 1).fill(1, 4 + member, 5 + member);
  return { struct, features: koffi.address(struct) };
}
const [FILL_MODE_NON_SOLID, SPARSE_RESIDENCY_16_SAMPLES] = [13, 51];

test('they are enabled', async () => {
  const extension = 'VK_KHR_push_descriptor';
  const find = koffi.load('libvulkan.so.1').func('void *vkGetDeviceProcAddr(uint64_t, const char *)');
  const { struct, features } = featuresWith(FILL_MODE_NON_SOLID);
  const devices = [
    await device(),
    await device({ vulkan: { extensions: [extension, 'VK_KHR_swapchain'], features } }),
  ];
  expect(devices.map(({ handles }) => find(handles.device, 'vkCmdPushDescriptorSetKHR') !== null)).toEqual([
    false,
    true,
  ]);
  expect(struct[2]).toBe(0);
});

test('a device that lacks one is passed over, with the reason', async () => {
  const lacking = featuresWith(SPARSE_RESIDENCY_16_SAMPLES);
  for (const [vulkan, reason] of [
    [{ extensions: ['VK_EXT_nothing'] }, 'it lacks VK_EXT_nothing'],
    [{ features: lacking.features }, 'it lacks a feature of vulkan.features'],
  ])
    await expect(device({ vulkan, validation: false })).rejects.toMatchObject({
      ...code('UNSUPPORTED'),
      message: expect.stringContaining(reason),
    });
  for (const vulkan of [
    { extensions: 'VK_KHR_swapchain' },
    { extensions: [1] },
    { features: 1 },
    { layers: [] },
  ])
    await expect(device({ vulkan })).rejects.toThrow(TypeError);
  expect(lacking.struct[0]).toBe(1_000_059_000);
});

test('a device without DRM modifiers imports nothing, and says why', async () => {
  const gpu = await device();
  expect([gpu.modifiers('rgba8'), gpu.info.dmaBufFormats]).toEqual([[], {}]);
  await expect(
    gpu.importImage({ width: 1, height: 1, format: 'rgba8', modifier: 0n, planes: [] }),
  ).rejects.toMatchObject({
    ...code('UNSUPPORTED'),
    message: expect.stringMatching(/lacks .*VK_EXT_image_drm_format_modifier/),
  });
});
