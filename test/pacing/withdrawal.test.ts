// Timed frames that are replaced, cancelled, or outlive their swapchain.
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { inMs, isPending, rig, show, statusesOf, target } from '../rigs/rig';

const FAR = 500_000;

test('a timed frame is replaced by a later one that is due no later, and never reaches the driver', async () => {
  const { swapchain } = await rig();
  const both = [await show(swapchain, { atNs: inMs(FAR) }), await show(swapchain, { atNs: inMs(0) })];
  expect(await statusesOf(both)).toEqual(['replaced', 'presented']);
  await both[0].released();
  expect(await both[0].presented()).toEqual({ id: 1n, status: 'replaced', timeNs: null, source: null });
  expect([(await both[0].queued()).status, both[0].times.driverNs, layer.calls().vkQueuePresentKHR]).toEqual([
    'replaced',
    null,
    1,
  ]);
});

test('cancelling gives the image back any number of times, with no new swapchain', async () => {
  const { swapchain } = await rig();
  const before = layer.calls().vkCreateSwapchainKHR;
  for (let count = 0; count < 80; count++) {
    const held = await show(swapchain, { atNs: inMs(FAR) });
    held.cancel();
    held.cancel();
    expect((await swapchain.waitForPresent(held.id)).status).toBe('cancelled');
  }
  const shown = await show(swapchain);
  await shown.queued();
  shown.cancel();
  expect(await statusesOf([shown])).toEqual(['presented']);
  expect(layer.calls()).toMatchObject({ vkCreateSwapchainKHR: before, vkQueuePresentKHR: 1 });
  await swapchain.close();
  shown.cancel();
});

test('a cancelled frame replaces no other', async () => {
  const { swapchain } = await rig({ imageCount: 6, maxFrameLatency: 3 });
  const frames = [await swapchain.acquire(), await swapchain.acquire(), await swapchain.acquire()];
  const [first, kept, last] = [FAR - 1000, FAR, FAR].map((ms, index) =>
    frames[index].present({ atNs: inMs(ms - index) }),
  );
  last.cancel();
  first.cancel();
  expect([await statusesOf([first]), await isPending(kept.queued())]).toEqual([['cancelled'], true]);
});

test('held frames, and those behind them, outlive any number of new swapchains', async () => {
  const { swapchain } = await rig();
  const [held, behind] = [await show(swapchain, { atNs: inMs(FAR) }), await show(swapchain)];
  for (const width of [40, 90, 64]) await swapchain.configure({ width });
  expect(await isPending(held.queued())).toBe(true);
  held.cancel();
  expect(await statusesOf([held, behind])).toEqual(['cancelled', 'presented']);
});

test('of two frames with the same time, the second is shown', async () => {
  const { swapchain } = await rig();
  const [atNs, frames] = [inMs(FAR), [await swapchain.acquire(), await swapchain.acquire()]];
  const [first, second] = frames.map((frame) => frame.present({ atNs }));
  expect([await statusesOf([first]), await isPending(second.queued())]).toEqual([['replaced'], true]);
});

test('after a seek, frames are no longer foreseen for after the one that was cancelled', async () => {
  const { swapchain } = await rig();
  await (await show(swapchain)).presented();
  const atNs = inMs(FAR);
  (await show(swapchain, { atNs })).cancel();
  expect((await swapchain.acquire()).expectedNs ?? 0n).toBeLessThan(atNs - 10_000_000_000n);
});

test.each([
  [
    "a new swapchain's first image is not ready at once",
    () => layer.fail('vkAcquireNextImageKHR', 'NOT_READY'),
  ],
  ['the window has no area for a while', () => layer.set('zero-extent')],
])('a held frame is kept when %s', async (_, strike) => {
  const { swapchain } = await rig();
  const [held, behind] = [await show(swapchain, { atNs: inMs(FAR) }), await show(swapchain)];
  strike();
  await swapchain.configure({ imageCount: swapchain.imageCount + 1 });
  layer.unset('zero-extent');
  await swapchain.configure({ width: 50 });
  held.cancel();
  expect(await statusesOf([held, behind])).toEqual(['cancelled', 'presented']);
});

test('frames of one call share its time', async () => {
  const { gpu, swapchain } = await rig();
  const other = await gpu.createSwapchain(await target());
  const frames = [await swapchain.acquire(), await other.acquire()];
  expect(() => gpu.present(frames, { atNs: 5 })).toThrow(TypeError);
  const held = gpu.present(frames, { atNs: inMs(FAR) });
  expect(await isPending(Promise.race(held.map((each) => each.queued())))).toBe(true);
  held.forEach((each) => each.cancel());
  expect(await statusesOf(held)).toEqual(['cancelled', 'cancelled']);
  const due = gpu.present([await swapchain.acquire(), await other.acquire()], { atNs: inMs(50) });
  expect(await statusesOf(due)).toEqual(['presented', 'presented']);
});
