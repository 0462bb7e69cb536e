// The rules of VkPresentId2KHR and VkPresentIdKHR.
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { rig, row, show, showMany, target } from '../rigs/rig';

const MAX = 2n ** 64n - 1n;

test('a non-zero id refers to its presentation, and by default is the highest so far plus one', async () => {
  const { swapchain } = await rig();
  const presentations = [
    ...(await showMany(swapchain, 2)),
    await show(swapchain, { id: 100 }),
    await show(swapchain),
  ];
  expect(presentations.map(({ id }) => id)).toEqual([1n, 2n, 100n, 101n]);
  for (const each of presentations)
    expect(await swapchain.waitForPresent(each.id)).toEqual(await each.presented());
});

test('a non-zero id must be greater than every earlier one; one that is not leaves the frame presentable', async () => {
  const { swapchain } = await rig();
  await show(swapchain, { id: 10 });
  const frame = await swapchain.acquire();
  for (const id of [10, 9n, -1, 1.5, NaN, 2 ** 53, MAX + 1n])
    expect(() => frame.present({ id })).toThrow(RangeError);
  expect(() => frame.present({ id: '11' })).toThrow(TypeError);
  expect(await frame.present({ id: 11 }).presented()).toMatchObject({ id: 11n, status: 'presented' });
});

test('zero means no id: it is always allowed, is never waited for in the driver, and completes no wait', async () => {
  const { swapchain } = await rig();
  await (await show(swapchain, { id: 4 })).presented();
  layer.set('log');
  expect(await (await show(swapchain, { id: 0 })).presented()).toMatchObject({ id: 0n, status: 'presented' });
  expect(layer.log('vkQueuePresentKHR').map(({ id, id2 }) => id ?? id2)).toEqual([row.id ? 0n : undefined]);
  expect(layer.log('vkWaitForPresentKHR', 'vkWaitForPresent2KHR')).toEqual([]);
  expect((await swapchain.waitForPresent(5, { timeoutMs: 0 })).status).toBe('timeout');
  await expect(swapchain.waitForPresent(0)).rejects.toThrow(RangeError);
  expect((await show(swapchain)).id).toBe(5n);
});

test('ids use the whole 64-bit range, and after the last only zero is left', async () => {
  const { swapchain } = await rig();
  await show(swapchain, { id: MAX - 1n });
  await show(swapchain);
  expect(await swapchain.waitForPresent(MAX)).toMatchObject({ id: MAX, status: 'presented' });
  const frame = await swapchain.acquire();
  expect(() => frame.present()).toThrow(/highest id/);
  expect((await frame.present({ id: 0 }).queued()).status).toBe('ok');
});

test('each id goes with the swapchain at the same index, and ids rise per swapchain', async () => {
  layer.set('log');
  const { gpu, swapchain: a } = await rig();
  const b = await gpu.createSwapchain(await target());
  const [handleA, handleB] = layer
    .log('vkCreateSwapchainKHR')
    .slice(-2)
    .map(({ swapchain }) => swapchain);
  const presentations = gpu.present([await b.acquire(), await a.acquire()], { ids: [900, 3n] });
  expect(await Promise.all(presentations.map((each) => each.presented()))).toMatchObject([
    { id: 900n, status: 'presented' },
    { id: 3n, status: 'presented' },
  ]);

  const parts = layer.log('vkQueuePresentKHR');
  expect(parts).toMatchObject(
    [handleB, handleA].map((swapchain) => ({ swapchain, batch: parts[0].batch, count: 2n, hasResults: 1n })),
  );
  if (row.id)
    expect(parts.map(({ id, id2, idCount }) => [id ?? id2, idCount])).toEqual([
      [900n, 2n],
      [3n, 2n],
    ]);
  expect([(await show(a)).id, (await show(b)).id]).toEqual([4n, 901n]);
});

test('one bad id among several presents nothing, and leaves every frame presentable', async () => {
  const { gpu, swapchain: a } = await rig();
  const b = await gpu.createSwapchain(await target());
  await show(b, { id: 8 });
  const frames = [await a.acquire(), await b.acquire()];
  expect(() => gpu.present(frames, { ids: [50, 8] })).toThrow(/ids\[1\]/);
  expect(() => gpu.present(frames, { ids: [50] })).toThrow(TypeError);
  expect(() => gpu.present([frames[0], frames[0]])).toThrow(/one frame per swapchain/);
  expect(gpu.present(frames).map(({ id }) => id)).toEqual([1n, 9n]);
});

if (row.id === 'VK_KHR_present_id2') {
  test('VkPresentId2KHR goes only to a swapchain made for it, and shares its namespace with either wait', async () => {
    layer.set('log');
    const { swapchain } = await rig();
    await (await show(swapchain, { id: 77 })).presented();
    expect(layer.log('vkCreateSwapchainKHR')[0].flags & 0xc0n).toBe(
      row.wait === 'VK_KHR_present_wait2' ? 0xc0n : 0x40n,
    );
    const waited = layer.log('vkWaitForPresentKHR', 'vkWaitForPresent2KHR').map(({ id }) => id);
    expect(new Set(waited)).toEqual(new Set(row.wait ? [77n] : []));
  });
}
