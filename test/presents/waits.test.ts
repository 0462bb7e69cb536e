// The rules of VK_KHR_present_wait, and what the library adds to them.
import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import {
  code,
  device,
  target,
  hasDisplayTime,
  isPending,
  rig,
  row,
  show,
  showMany,
  whileServerIsStopped,
} from '../rigs/rig';

test('a wait finishes when its present has been shown, and not before', async () => {
  const { swapchain } = await rig();
  layer.hang('vkQueuePresentKHR');
  const presentation = await show(swapchain);
  const waits = Promise.race([swapchain.waitForPresent(1), presentation.presented()]);
  expect(await isPending(waits)).toBe(true);
  const healed = process.hrtime.bigint();
  layer.heal();
  expect((await waits).timeNs).toBeGreaterThan(healed);
});

test('a later id completes an earlier wait, for an id that was skipped', async () => {
  const { swapchain } = await rig();
  const [skipped, beyond] = [swapchain.waitForPresent(5), swapchain.waitForPresent(11)];
  await (await show(swapchain, { id: 4 })).presented();
  expect(await isPending(skipped)).toBe(true);
  const later = await (await show(swapchain, { id: 10 })).presented();
  expect(await skipped).toEqual({ ...later, id: 5n });
  expect(await swapchain.waitForPresent(7)).toEqual({ ...later, id: 7n });
  expect(await isPending(beyond)).toBe(true);
});

test('presents complete in the order in which they were queued', async () => {
  const { swapchain } = await rig({ maxFrameLatency: 3 });
  const order = [];
  const waits = [8, 3, 6, 1, 7, 2, 5, 4].map((id) => swapchain.waitForPresent(id).then(() => order.push(id)));
  await showMany(swapchain, 8);
  await Promise.all(waits);
  expect(order).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
});

test('a wait for a past id is over at once, and one too old to be remembered claims no time', async () => {
  const { swapchain } = await rig({ presentMode: 'mailbox' });
  const last = await (await showMany(swapchain, 260)).at(-1).presented();
  expect(await swapchain.waitForPresent(260, { timeoutMs: 0 })).toEqual(last);
  expect(await swapchain.waitForPresent(1, { timeoutMs: 0 })).toEqual({
    id: 1n,
    status: 'presented',
    timeNs: null,
    source: null,
  });
});

test('a wait is separate from fences: it works without them', async () => {
  const { swapchain } = await rig({ disable: ['presentFence'] });
  await show(swapchain);
  expect((await swapchain.waitForPresent(1)).status).toBe('presented');
});

test('a timeout is a result, and harms no other wait for the same id', async () => {
  const { swapchain } = await rig();
  const patient = swapchain.waitForPresent(1);
  expect(await swapchain.waitForPresent(1, { timeoutMs: 10 })).toEqual({
    id: 1n,
    status: 'timeout',
    timeNs: null,
    source: null,
  });
  await show(swapchain);
  expect((await patient).status).toBe('presented');
});

test("an abort rejects with the signal's reason, whether it comes before or during the wait", async () => {
  const { swapchain } = await rig({ maxFrameLatency: 1 });
  layer.hang('vkQueuePresentKHR');
  const presentation = await show(swapchain, { capture: true });
  const controller = new AbortController();
  const options = { signal: controller.signal };
  const start = () => [
    swapchain.waitForPresent(1, options),
    swapchain.acquire(options),
    swapchain.frames(options).next(),
    ...['queued', 'released', 'presented', 'pixels'].map((name) => presentation[name](options)),
  ];
  const during = start();
  const reason = new Error('enough');
  controller.abort(reason);
  for (const outcome of await Promise.allSettled([...during, ...start()]))
    expect(outcome.reason).toBe(reason);
  layer.heal();
  expect((await presentation.presented()).status).toBe('presented');
});

test('timers and fs calls keep running while 1,000 waits are pending', async () => {
  const { swapchain } = await rig();
  layer.hang('vkQueuePresentKHR');
  await show(swapchain);
  const { signal } = new AbortController();
  const waits = Array.from({ length: 1000 }, (_, index) => swapchain.waitForPresent(index + 1, { signal }));
  for (let round = 0; round < 10; round++)
    await Promise.all([sleep(2), ...Array.from({ length: 8 }, () => readFile(import.meta.filename))]);
  expect(await isPending(Promise.race(waits))).toBe(true);

  layer.heal();
  await show(swapchain, { id: 1000 });
  expect((await Promise.all(waits)).map(({ id, status }) => [Number(id), status])).toEqual(
    waits.map((_, index) => [index + 1, 'presented']),
  );
});

test.each([1, 2])(
  'waits pace the application: maxFrameLatency %i bounds the outstanding presents',
  async (maxFrameLatency) => {
    const { swapchain } = await rig({ maxFrameLatency });
    const presentations = [];
    for (let count = 0; count < 8; count++) {
      const frame = await swapchain.acquire();
      const due = presentations.at(-maxFrameLatency);
      if (due) expect((await due.presented({ timeoutMs: 0 })).status).toBe('presented');
      presentations.push(frame.present());
    }
    await presentations.at(-1).presented();
    layer.hang('vkQueuePresentKHR');
    await showMany(swapchain, maxFrameLatency);
    await expect(swapchain.acquire({ timeoutMs: 30 })).rejects.toMatchObject(code('TIMEOUT'));
  },
);

if (hasDisplayTime) {
  test("a frame that mailbox replaces completes its wait as 'replaced', with no time", async () => {
    layer.goAlone();
    const swapchain = await (
      await device({ validation: false })
    ).createSwapchain(await target(), { presentMode: 'mailbox' });
    await (await show(swapchain)).presented();
    const frames = [await swapchain.acquire(), await swapchain.acquire()];
    // So the compositor reads both at once.
    const presentations = await whileServerIsStopped(async () => {
      const both = frames.map((frame) => frame.present());
      await both[1].queued();
      return both;
    });
    expect(await Promise.all(presentations.map((each) => each.presented()))).toMatchObject([
      { status: 'replaced', timeNs: null },
      { status: 'presented', timeNs: expect.any(BigInt) },
    ]);
  });

  test('FIFO shows every frame, each at a later refresh', async () => {
    const { swapchain } = await rig();
    const results = await Promise.all((await showMany(swapchain, 10)).map((each) => each.presented()));
    expect(new Set(results.map(({ status }) => status))).toEqual(new Set(['presented']));
    results.slice(1).forEach(({ timeNs }, index) => expect(timeNs).toBeGreaterThan(results[index].timeNs));
  });
}

if (row.wait) {
  test('the driver is asked only about ids that it was given, in slices too short for Mesa to invent a success', async () => {
    const { swapchain } = await rig();
    layer.set('log');
    const wait = swapchain.waitForPresent(15);
    for (const id of [10, 20]) await show(swapchain, { id });
    await wait;
    const waits = layer.log('vkWaitForPresentKHR', 'vkWaitForPresent2KHR');
    expect(new Set(waits.map(({ id }) => id))).toEqual(new Set([10n, 20n]));
    expect(waits.filter(({ timeout }) => timeout >= 100_000_000n)).toEqual([]);
  });
}
