import { once } from 'node:events';
import { expect, test } from 'vitest';
import { fakeClock } from '../rigs/fake-clock.mjs';
import { underWine } from '../rigs/host.mjs';
import { layer } from '../rigs/layer.mjs';
import { closeLater, code, isPending, rig, row, show, showMany, target } from '../rigs/rig';

// A GPU proves itself with a swapchain of its own.
const creations = () => layer.calls().vkCreateSwapchainKHR - (row.driver === 'nvk' ? 1 : 0);

test('configure changes the size and the image count; ids keep rising, and the old swapchain is freed', async () => {
  const { swapchain } = await rig();
  await show(swapchain, { id: 40 });
  const resized = once(swapchain, 'resize');
  const imageCount = swapchain.imageCount + 1;
  await swapchain.configure({ width: 101, height: 33, imageCount });
  expect(await resized).toEqual([{ width: 101, height: 33 }]);
  expect(swapchain).toMatchObject({ width: 101, height: 33, imageCount });

  const frame = await swapchain.acquire();
  expect(frame).toMatchObject({ width: 101, height: 33 });
  expect(() => frame.present({ id: 40 })).toThrow(RangeError);
  expect(await frame.present().presented()).toMatchObject({ id: 41n, status: 'presented' });
  await expect.poll(() => layer.live().SwapchainKHR).toBe(1);
});

if (row.surface !== 'headless') {
  test('the next frame has the new size, even after an acquire that gave up in mid-recreation', async () => {
    const { where, swapchain } = await rig();
    await where.setSize(100, 50);
    const resized = once(swapchain, 'resize');
    const controller = new AbortController();
    const abandoned = swapchain.acquire({ signal: controller.signal }).catch(() => {});
    controller.abort();
    await Promise.all([abandoned, resized]);
    await where.setSize(200, 50);
    expect((await swapchain.acquire()).width).toBe(200);
  });
}

if (row.surface === 'wayland') {
  test('frames follow a window that goes back to its old size in mid-recreation', async () => {
    const { where, swapchain } = await rig();
    await where.setSize(100, 50);
    layer.hang('vkGetSwapchainImagesKHR');
    const frame = swapchain.acquire();
    await expect.poll(() => layer.calls().faults).toBe(1);
    await where.setSize(64, 48);
    layer.heal();
    (await frame).present();
    expect(await swapchain.acquire()).toMatchObject({ width: 64, height: 48 });
  });
}

test('the present mode changes without recreation exactly where maintenance1 allows', async () => {
  const { swapchain } = await rig();
  await show(swapchain);
  layer.set('log');
  await swapchain.configure({ presentMode: 'mailbox' });
  await (await show(swapchain)).presented();
  // Mesa's headless surface calls each mode compatible only with itself.
  const inPlace = swapchain.mechanisms.fence !== 'reacquire' && row.surface !== 'headless';
  expect(layer.log('vkCreateSwapchainKHR').map(({ mode }) => mode)).toEqual(inPlace ? [] : [1n]);
  if (inPlace) expect(layer.log('vkQueuePresentKHR').at(-1).mode).toBe(1n);
});

test.each([
  ['vkAcquireNextImageKHR', 'OUT_OF_DATE'],
  ['vkAcquireNextImageKHR', 'SUBOPTIMAL'],
  ['vkQueuePresentKHR', 'OUT_OF_DATE'],
  ['vkQueuePresentKHR', 'SUBOPTIMAL'],
])('%s returning %s is handled inside acquire', async (call, result) => {
  const { swapchain } = await rig({ maxFrameLatency: 1 });
  layer.fail(call, result);
  const presentations = await showMany(swapchain, 3);
  const first = call === 'vkQueuePresentKHR' ? result.toLowerCase().replaceAll('_', '-') : 'ok';
  expect(await Promise.all(presentations.map(async (each) => (await each.queued()).status))).toEqual([
    first,
    'ok',
    'ok',
  ]);
  expect((await swapchain.waitForPresent(1)).status).toBe(first === 'out-of-date' ? first : 'presented');
  expect((await swapchain.waitForPresent(3)).status).toBe('presented');
  await Promise.all(presentations.map((each) => each.released()));
  expect(creations()).toBe(2);
});

test('a swapchain that stays suboptimal is remade once, and again only after a clean frame and a second', async () => {
  const { swapchain } = await rig({ presentMode: 'mailbox' });
  const clock = closeLater(fakeClock());
  layer.fail('vkQueuePresentKHR', 'SUBOPTIMAL', { times: Infinity });
  const creationsAfter = async (ms) => {
    clock.tick(ms);
    for (let count = 0; count < 5; count++) await (await show(swapchain)).queued();
    return creations();
  };
  const afterCleanFrame = async (ms) => {
    layer.heal();
    await creationsAfter(0);
    layer.fail('vkQueuePresentKHR', 'SUBOPTIMAL', { times: Infinity });
    return creationsAfter(ms);
  };
  expect([await creationsAfter(0), await creationsAfter(60_000)]).toEqual([2, 2]);
  expect([await afterCleanFrame(0), await afterCleanFrame(999), await creationsAfter(1)]).toEqual([3, 3, 4]);
});

test('swapchains in one present each get their own result', async () => {
  const { gpu, swapchain: a } = await rig();
  const swapchains = [
    a,
    await gpu.createSwapchain(await target()),
    await gpu.createSwapchain(await target()),
  ];
  const presentAll = async () => {
    const presentations = gpu.present(await Promise.all(swapchains.map((each) => each.acquire())));
    return Promise.all(
      presentations.map((each) =>
        each.queued().then(
          ({ status }) => status,
          (error) => error.code,
        ),
      ),
    );
  };
  layer.fail('vkQueuePresentKHR', 'OUT_OF_DATE', { index: 1 });
  expect(await presentAll()).toEqual(['ok', 'out-of-date', 'ok']);
  layer.fail('vkQueuePresentKHR', 'SURFACE_LOST', { index: 2 });
  expect(await presentAll()).toEqual(['ok', 'ok', 'ERR_VK_SURFACE_LOST']);
  expect((await (await show(a)).presented()).status).toBe('presented');
});

// Wine answers for the size itself. test/window/win32.test.ts minimizes a window instead.
if (!underWine) {
  test('a target with no area suspends acquire, and no swapchain is made for it', async () => {
    const { swapchain } = await rig();
    layer.set('zero-extent');
    layer.fail('vkAcquireNextImageKHR', 'OUT_OF_DATE');
    const frame = swapchain.acquire();
    await expect.poll(() => swapchain.width).toBe(0);
    expect([await isPending(frame), creations()]).toEqual([true, 1]);
    layer.unset('zero-extent');
    expect(await frame).toMatchObject({ width: 64, height: 48 });
  });
}

test('every wait settles across recreation, the latency cap holds, and no wait names a retired swapchain', async () => {
  const { swapchain } = await rig({ maxFrameLatency: 2 });
  layer.set('log');
  const presentations = [];
  const changes = [];
  for (let index = 0; index < 12; index++) {
    if (index % 3 === 2) changes.push(swapchain.configure({ width: 50 + index }));
    const frame = await swapchain.acquire();
    if (index >= 2)
      expect((await presentations[index - 2].presented({ timeoutMs: 0 })).status).not.toBe('timeout');
    presentations.push(frame.present());
  }
  await Promise.all(presentations.flatMap((each) => [each.released(), swapchain.waitForPresent(each.id)]));
  await Promise.all(changes);

  const retired = new Set();
  for (const { call, swapchain: handle, old } of layer.log(
    'vkCreateSwapchainKHR',
    'vkWaitForPresentKHR',
    'vkWaitForPresent2KHR',
  )) {
    if (call === 'vkCreateSwapchainKHR') retired.add(old).delete(handle);
    else expect(retired.has(handle)).toBe(false);
  }
  expect(creations()).toBeGreaterThan(2);
});

test("a frame held across a recreation can still be drawn, and presents as 'out-of-date'", async () => {
  const { swapchain } = await rig();
  const old = await swapchain.acquire();
  await swapchain.configure({ width: 32, height: 32 });
  old.clear([1, 1, 1, 1]);
  const presentation = old.present();
  expect([(await presentation.queued()).status, (await presentation.presented()).status]).toEqual([
    'out-of-date',
    'out-of-date',
  ]);
  await presentation.released();
  expect((await (await show(swapchain)).presented()).status).toBe('presented');
});

test('discard gives the image back, with the release call where there is one and it is safe', async () => {
  const { swapchain } = await rig();
  const count = 3 * swapchain.imageCount;
  for (let index = 0; index < count; index++) (await swapchain.acquire()).discard();
  expect(await (await show(swapchain)).presented()).toMatchObject({ id: 1n, status: 'presented' });
  const releases = () =>
    (layer.calls().vkReleaseSwapchainImagesKHR ?? 0) + (layer.calls().vkReleaseSwapchainImagesEXT ?? 0);
  await expect
    .poll(releases)
    .toBe(swapchain.mechanisms.fence === 'reacquire' || row.surface === 'headless' ? 0 : count);
  expect([creations(), layer.calls().vkQueuePresentKHR]).toEqual([1, 1]);
});

test('holding more frames than the swapchain allows is an error, not a hang', async () => {
  const { swapchain } = await rig();
  const held = [];
  const error = await (async () => {
    for (;;) held.push(await swapchain.acquire());
  })().catch((each) => each);
  expect(error).toMatchObject(code('INVALID_STATE'));
  expect(held.length).toBeGreaterThanOrEqual(2);
  await Promise.all(held.reverse().map((frame) => frame.present().presented()));
});
