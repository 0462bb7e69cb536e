// What happened within timeoutMs wins, and the library keeps real time.
import { expect, test, vi } from 'vitest';
import { closeLater, code, rig, show } from '../rigs/rig';

const busy = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

test('waits that ended while JavaScript was busy have not timed out', async () => {
  const { swapchain } = await rig({ maxFrameLatency: 1 });
  await (await show(swapchain)).presented();
  const frame = await swapchain.acquire();
  await new Promise(setImmediate);
  const presentation = frame.present({ capture: true });
  const limit = { timeoutMs: 1000 };
  const waits = Promise.all([
    presentation.presented(limit),
    swapchain.waitForPresent(presentation.id, limit),
    presentation.queued(limit),
    presentation.pixels(limit),
    swapchain.acquire(limit),
  ]);
  busy(1300);
  expect(await waits).toMatchObject([
    { status: 'presented' },
    { status: 'presented' },
    { status: 'ok' },
    {},
    {},
  ]);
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
