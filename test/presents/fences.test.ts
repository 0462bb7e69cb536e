// The rules of VkSwapchainPresentFenceInfoEXT, and the fallback for drivers without it.
import { expect, test } from 'vitest';
import { listDevices } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { code, isPending, rig, row, show, showMany, target } from '../rigs/rig';

const [{ features }] = await listDevices();

test.each([[[]], [['presentFence']]])(
  'releases come in the order of the presents, with %j disabled',
  async (disable) => {
    const { swapchain } = await rig({ disable, presentMode: 'mailbox' });
    const order = [];
    const releases = [];
    for (let index = 0; index < 20; index++)
      releases.push((await show(swapchain)).released().then(() => order.push(index)));
    await Promise.all(releases);
    expect(order).toEqual([...releases.keys()]);
  },
);

test('released() waits for the present, and its timeout is an error', async () => {
  const { swapchain } = await rig();
  layer.hang('vkQueuePresentKHR');
  const presentation = await show(swapchain);
  await expect(presentation.released({ timeoutMs: 30 })).rejects.toMatchObject(code('TIMEOUT'));
  layer.heal();
  await presentation.released();
});

test('without fences, getting an image back releases its last present', async () => {
  const { swapchain } = await rig({ disable: ['presentFence'], presentMode: 'mailbox' });
  const [first] = await showMany(swapchain, 3 * swapchain.imageCount);
  expect(first.times.releasedNs).toBeGreaterThan(first.times.queuedNs);
});

test('without fences, a release settles even if no further frame comes', async () => {
  const { swapchain } = await rig({ disable: ['presentFence'] });
  const presentation = await show(swapchain);
  await presentation.released();
  expect(presentation.times.releasedNs).toBeGreaterThan(presentation.times.queuedNs);
});

if (features.presentFence) {
  test('swapchainCount equals that of the present, with a fence of its own for each swapchain', async () => {
    const { gpu, swapchain: a } = await rig();
    const b = await gpu.createSwapchain(await target());
    layer.set('log');
    await Promise.all(gpu.present([await a.acquire(), await b.acquire()]).map((each) => each.released()));
    const parts = layer.log('vkQueuePresentKHR');
    expect(parts).toMatchObject([
      { count: 2n, fenceCount: 2n },
      { count: 2n, fenceCount: 2n },
    ]);
    expect(new Set([0n, ...parts.map(({ fence }) => fence)]).size).toBe(3);
  });

  test('each fence is unsignalled and tied to no other command, and a semaphore is reused only after its fence', async () => {
    const { swapchain } = await rig({ presentMode: 'mailbox' });
    layer.set('log');
    await (await showMany(swapchain, 100)).at(-1).released();
    const inUse = new Map();
    const semaphores = new Set();
    for (const { call, fence, semaphore, fenceSignalled } of layer.log(
      'vkQueuePresentKHR',
      'vkWaitForFences',
    )) {
      if (call === 'vkWaitForFences') {
        inUse.delete(fence);
        continue;
      }
      expect([inUse.has(fence), [...inUse.values()].includes(semaphore)]).toEqual([false, false]);
      // The no-op shim calls every fence signalled.
      if (row.driver !== 'nvk') expect(fenceSignalled).toBe(0n);
      inUse.set(fence, semaphore);
      semaphores.add(semaphore);
    }
    expect(semaphores.size).toBeLessThanOrEqual(64);
  });

  test('released() waits for the fence, and a swapchain is destroyed only when all its fences have signalled', async () => {
    const { swapchain } = await rig();
    layer.set('log');
    layer.fail('vkWaitForFences', 'TIMEOUT', { times: Infinity });
    const presentation = await show(swapchain);
    await swapchain.configure({ imageCount: swapchain.imageCount + 1 });
    expect(await isPending(presentation.released())).toBe(true);
    expect(layer.live().SwapchainKHR).toBe(2);

    layer.heal();
    await presentation.released();
    await expect.poll(() => layer.live().SwapchainKHR).toBe(1);
    expect(layer.calls().vkQueueWaitIdle).toBeUndefined();
  });

  test('the fence works under its EXT name too', async () => {
    layer.set('hide:VK_KHR_swapchain_maintenance1', 'log');
    const { swapchain } = await rig();
    await (await show(swapchain)).released();
    expect(swapchain.mechanisms.fence).toBe('VK_EXT_swapchain_maintenance1');
    expect(layer.log('vkCreateDevice')[0].extensions).toContain('VK_EXT_swapchain_maintenance1');
    expect(layer.log('vkQueuePresentKHR')[0].fence).toBeGreaterThan(0n);
  });
}
