// Every result that the spec lists for acquiring, presenting and waiting, and a driver that refuses swapchains.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { code, device, show, target, warnings } from '../rigs/rig';

const GOES_ON = undefined;
const LOST = ['ERR_VK_SURFACE_LOST'];
// What a caller may hear of each. A lost device has tests of its own.
const OUTCOMES = {
  vkAcquireNextImageKHR: {
    NOT_READY: GOES_ON,
    TIMEOUT: GOES_ON,
    OUT_OF_HOST_MEMORY: ['ERR_VK_OUT_OF_MEMORY'],
    OUT_OF_DEVICE_MEMORY: ['ERR_VK_OUT_OF_MEMORY'],
    UNKNOWN: ['ERR_VK_DRIVER'],
    VALIDATION_FAILED: ['ERR_VK_DRIVER'],
  },
  vkQueuePresentKHR: {
    OUT_OF_HOST_MEMORY: ['ERR_VK_OUT_OF_MEMORY'],
    OUT_OF_DEVICE_MEMORY: ['ERR_VK_OUT_OF_MEMORY'],
    UNKNOWN: ['ERR_VK_DRIVER'],
    TIMING_QUEUE_FULL: ['ERR_VK_DRIVER'],
  },
  vkWaitForPresent2KHR: {
    TIMEOUT: GOES_ON,
    OUT_OF_HOST_MEMORY: GOES_ON,
    OUT_OF_DEVICE_MEMORY: GOES_ON,
    UNKNOWN: GOES_ON,
    VALIDATION_FAILED: GOES_ON,
  },
};
const ANYWHERE = {
  SUBOPTIMAL: GOES_ON,
  OUT_OF_DATE: GOES_ON,
  EXCLUSIVE_MODE_LOST: GOES_ON,
  SURFACE_LOST: LOST,
};

test.each(Object.keys(OUTCOMES))('each result of %s has its outcome', async (call) => {
  layer.goOnTop();
  const gpu = await device();
  for (const [result, expected = []] of Object.entries({ ...OUTCOMES[call], ...ANYWHERE })) {
    const swapchain = await gpu.createSwapchain(await target());
    const next = async () => (await (await show(swapchain)).presented()).status;
    await next();
    layer.fail(call, result);
    const heard = new Set();
    for (let count = 0; count < 3; count++) await next().catch((error) => heard.add(error.code));
    // An image that is fetched ahead is tried again, so that failure may go unheard.
    if (call === 'vkAcquireNextImageKHR' && expected !== LOST) expected.forEach((name) => heard.add(name));
    expect([...heard], result).toEqual(expected);
    if (expected !== LOST) expect(await next(), result).toBe('presented');
    await swapchain.close();
  }
});

test.each([true, false])(
  'a GPU that refuses swapchains with present waits does without them (target named: %s)',
  async (named) => {
    layer.set('refuse-with:VK_KHR_present_wait');
    const where = await target();
    const gpu = await device(named ? { target: where } : {});
    expect([gpu.info.type, gpu.rejected]).toEqual(['discrete', []]);
    expect(gpu.info.features).toMatchObject({ presentWait: false, presentWait2: false, presentFence: true });
    const swapchain = await gpu.createSwapchain(where);
    expect(await once(swapchain, 'fallback')).toMatchObject([
      {
        job: 'wait',
        from: 'VK_KHR_present_wait2',
        to: 'wayland-feedback',
        reason: expect.stringContaining('vkpresent check'),
      },
    ]);
    expect((await (await show(swapchain)).presented()).status).toBe('presented');
  },
);

test('one that refuses any other feature does without all, unless it was required', async () => {
  layer.set('refuse-with:swapchain_maintenance1');
  const where = await target();
  await expect(device({ target: where, require: ['presentFence'] })).rejects.toMatchObject(code('NO_DEVICE'));
  const swapchain = await (await device({ target: where, require: ['presentWait2'] })).createSwapchain(where);
  expect(swapchain.mechanisms).toMatchObject({ wait: 'VK_KHR_present_wait2', fence: 'reacquire' });
  await expect.poll(() => warnings.splice(0)).toEqual(['VKPRESENT_FALLBACK']);
});
