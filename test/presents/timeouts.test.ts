// What happened within timeoutMs wins, and the library keeps real time. test/support/timeout.test.ts has the rule.
import { expect, test, vi } from 'vitest';
import { busyUntil } from '../rigs/busy.mjs';
import { layer } from '../rigs/layer.mjs';
import { closeLater, code, rig, row, show } from '../rigs/rig';

test('waits that ended while JavaScript was busy have not timed out', async () => {
  const { swapchain } = await rig();
  const frames = [await swapchain.acquire(), await swapchain.acquire()];
  layer.set('log');
  const [first] = frames.map((frame) => frame.present());
  const [limit, overAt] = [{ timeoutMs: 1 }, performance.now() + 2];
  const waits = [
    first.queued(limit),
    ...(row.wait ? [first.presented(limit), swapchain.waitForPresent(1, limit)] : []),
  ];
  // A thread that has gone on to the second frame has posted its news of the first.
  const isWaitedFor = () =>
    layer.log('vkWaitForPresentKHR', 'vkWaitForPresent2KHR').some(({ id }) => id === 2n);
  busyUntil(
    () => performance.now() > overAt && (row.wait ? isWaitedFor() : layer.calls().vkQueuePresentKHR === 2),
  );
  expect((await Promise.all(waits)).map(({ status }) => status)).toEqual(
    row.wait ? ['ok', 'presented', 'presented'] : ['ok'],
  );
});

test('under fake timers a swapchain opens, presents, times out and closes', async () => {
  vi.useFakeTimers();
  closeLater({ close: vi.useRealTimers });
  const { gpu, swapchain } = await rig();
  expect((await (await show(swapchain)).presented({ timeoutMs: 20_000 })).status).toBe('presented');
  expect((await swapchain.waitForPresent(9, { timeoutMs: 10 })).status).toBe('timeout');
  const waiting = swapchain.waitForPresent(9, { timeoutMs: 20_000 }).catch((error) => error);
  vi.advanceTimersByTime(60_000);
  await gpu.close();
  expect(await waiting).toMatchObject(code('CLOSED'));
});
