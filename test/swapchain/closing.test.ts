import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { caught, code, device, rig, row, show, showMany, target } from '../rigs/rig';

test('every use after close is ERR_VK_CLOSED, and closing again is harmless', async () => {
  const { gpu, where, swapchain } = await rig();
  const frame = await swapchain.acquire();
  const pending = swapchain.waitForPresent(9).catch((error) => error);
  await Promise.all([gpu.close(), gpu.close(), swapchain.close()]);
  await swapchain[Symbol.asyncDispose]();

  expect([gpu.closed, swapchain.closed]).toEqual([true, true]);
  const rejections = [
    swapchain.acquire(),
    swapchain.waitForPresent(1),
    swapchain.configure({}),
    gpu.createSwapchain(where),
  ].map((each) => each.catch((error) => error));
  const throws = [
    () => frame.clear([0, 0, 0, 1]),
    () => frame.map(),
    () => frame.present(),
    () => gpu.present([frame]),
    () => swapchain.frames(),
    () => gpu.handles,
  ].map(caught);
  for (const error of [await pending, ...(await Promise.all(rejections)), ...throws])
    expect(error).toMatchObject(code('CLOSED'));
  frame.discard();
});

test('presenting a frame twice, or using it afterwards, is ERR_VK_INVALID_STATE', async () => {
  const { swapchain } = await rig();
  const [presented, discarded] = [await swapchain.acquire(), await swapchain.acquire()];
  presented.present();
  discarded.discard();
  for (const frame of [presented, discarded]) {
    for (const use of [() => frame.present(), () => frame.clear([0, 0, 0, 1]), () => frame.map()])
      expect(caught(use)).toMatchObject(code('INVALID_STATE'));
  }
});

test('closing with frames in flight settles them, and rejects nothing', async () => {
  const { swapchain } = await rig();
  const presentations = await showMany(swapchain, 3);
  const closing = swapchain.close();
  for (const each of presentations) {
    expect(['presented', 'out-of-date']).toContain((await each.presented()).status);
    await each.released();
  }
  await closing;
  expect(layer.live().SwapchainKHR).toBeUndefined();
});

test('frames() ends when the swapchain closes, and discards a frame that was not presented', async () => {
  const { swapchain } = await rig();
  let count = 0;
  for await (const frame of swapchain.frames()) {
    if (++count % 4 === 0) frame.present();
    if (count === 20) void swapchain.close();
  }
  expect(count).toBe(20);
});

test('closing the device while a swapchain is being made ends both', async () => {
  const [gpu, where] = [await device(), await target()];
  const making = gpu.createSwapchain(where).catch((error) => error);
  await gpu.close();
  expect(await making).toMatchObject(code('CLOSED'));
});

if (row.surface !== 'headless') {
  test('a window closes its swapchain first, and takes one swapchain at a time', async () => {
    const { gpu, where, swapchain } = await rig();
    await expect(gpu.createSwapchain(where)).rejects.toMatchObject(code('INVALID_STATE'));
    await swapchain.close();
    const second = await gpu.createSwapchain(where);
    await show(second);
    await where.close();
    expect([second.closed, gpu.closed, layer.live().Surface]).toEqual([true, false, undefined]);
    await expect(where.setTitle('late')).rejects.toMatchObject(code('CLOSED'));
  });
}
