// Choosing between a GPU and lavapipe.
import { beforeEach, expect, test } from 'vitest';
import { listDevices } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { code, device, show, stubEnv, warnings, window } from '../rigs/rig';

const HEADLESS = { kind: 'headless', width: 8, height: 8 };
const NVK = 24;
const chosen = async (options) => (await device(options)).info.name;
const idOf = ({ vendorId, deviceId }) => `${vendorId.toString(16)}:${deviceId.toString(16)}`;

beforeEach(() => {
  const nvk = process.env.VK_DRIVER_FILES;
  stubEnv('VK_DRIVER_FILES', `${nvk.replace('nouveau', 'lvp')}:${nvk}`);
});

test('a GPU is preferred to lavapipe, and select and require choose otherwise', async () => {
  const software = (await listDevices()).find(({ type }) => type === 'software');
  for (const options of [
    {},
    { select: 'hardware' },
    { select: { name: 'nvk' } },
    { require: ['presentWait2'] },
  ])
    expect(await chosen(options)).toMatch(/NVK/);
  for (const select of ['software', software.index, { name: 'LLVMpipe' }, { name: 'lavapipe' }])
    expect(await chosen({ select })).toBe(software.name);
  const { message } = await device({ select: 'software', require: ['presentId'] }).catch((error) => error);
  expect(message).toMatch(/NVK: it is not a software device\n.*llvmpipe.*: it lacks presentId/);
});

test.each([
  ['vkGetPhysicalDeviceSurfaceSupportKHR', 'SURFACE_LOST'],
  ['vkGetPhysicalDeviceSurfaceCapabilities2KHR', 'UNKNOWN'],
  ['vkGetPhysicalDeviceSurfaceFormatsKHR', 'SURFACE_LOST'],
  ['vkCreateDevice', 'INITIALIZATION_FAILED'],
  ['vkCreateSwapchainKHR', 'INITIALIZATION_FAILED'],
  ['vkCreateSwapchainKHR', 'OUT_OF_DEVICE_MEMORY'],
])(
  'a GPU that fails %s with %s is rejected with that reason, and lavapipe presents',
  async (call, result) => {
    for (const target of [await window(), HEADLESS, undefined]) {
      layer.goOnTop();
      // A refusal is tried again without waits, and without any feature.
      const refuses = call === 'vkCreateSwapchainKHR' && result === 'INITIALIZATION_FAILED';
      layer.fail(call, result, { times: refuses ? 3 : 1 });
      const gpu = await device({ target });
      expect(gpu).toMatchObject({
        info: { type: 'software' },
        rejected: [{ name: expect.stringContaining('NVK'), reason: expect.stringContaining(result) }],
      });
      const swapchain = await gpu.createSwapchain(target ?? (await window()));
      expect((await (await show(swapchain)).presented()).status).toBe('presented');
    }
  },
);

test.each(['lavapipe', ' Software ', 'CPU'])(
  'VKPRESENT_DEVICE=%j is obeyed, unless the program chooses',
  async (value) => {
    stubEnv('VKPRESENT_DEVICE', value);
    expect([await chosen(), await chosen({ select: 'hardware' })]).toEqual([
      expect.stringContaining('llvmpipe'),
      expect.stringContaining('NVK'),
    ]);
  },
);

test('a VKPRESENT_DEVICE that fits no device is an error that names it', async () => {
  stubEnv('VKPRESENT_DEVICE', 'Radeon');
  await expect(device()).rejects.toMatchObject({
    ...code('NO_DEVICE'),
    message: expect.stringContaining("'Radeon' (VKPRESENT_DEVICE)"),
  });
});

test.each(['MESA_VK_DEVICE_SELECT', 'VK_LOADER_DEVICE_SELECT', 'DRI_PRIME'])(
  '%s is obeyed, and a choice that cannot present is a named fallback',
  async (variable) => {
    stubEnv(variable, idOf((await listDevices()).find(({ type }) => type === 'software')));
    expect(await chosen()).toContain('llvmpipe');
    layer.fail('vkCreateDevice', 'INITIALIZATION_FAILED');
    expect(await chosen()).toContain('NVK');
    await expect.poll(() => warnings.splice(0)).toEqual(['VKPRESENT_FALLBACK']);
  },
);

test('NVK before Mesa 26.1 is never given a headless surface', async () => {
  layer.pretendDriver(NVK, 'Mesa 25.0.7-2');
  await expect(device({ select: 'hardware', target: HEADLESS })).rejects.toThrow('crashes NVK');
  const gpu = await device({ select: 'hardware' });
  await expect(gpu.createSwapchain(HEADLESS)).rejects.toMatchObject(code('UNSUPPORTED'));
  expect(layer.calls().vkCreateHeadlessSurfaceEXT).toBeUndefined();
});

test.each(['24.1.0', '26.0.3'])(
  "Mesa %s's headless present wait, a null function, is never called",
  async (version) => {
    layer.pretendDriver(3, `Mesa ${version}`);
    const swapchain = await (await device({ select: 'hardware' })).createSwapchain(HEADLESS);
    expect([swapchain.mechanisms.wait, (await (await show(swapchain)).presented()).source]).toEqual([
      'queue',
      'queue',
    ]);
    expect(Object.keys(layer.calls()).filter((call) => call.startsWith('vkWaitForPresent'))).toEqual([]);
  },
);
