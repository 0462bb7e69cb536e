// What holds on any surface. refresh.test.ts has what needs a display with regular refreshes.
import { expect, test } from 'vitest';
import { limits } from 'vkpresent';
import { busyUntil } from '../rigs/busy.mjs';
import { layer } from '../rigs/layer.mjs';
import { hasDisplayTime, inMs, isPending, rig, row, show, showMany, target } from '../rigs/rig';

const MS = 1_000_000n;

test('maxFrameRate spaces frames, and can be lifted', async () => {
  const { swapchain } = await rig({ maxFrameRate: 20 });
  const before = process.hrtime.bigint();
  const last = (await showMany(swapchain, 6)).at(-1);
  expect(last.times.startNs - before).toBeGreaterThan(249n * MS);

  await swapchain.configure({ maxFrameRate: 0.01 });
  const waiting = swapchain.acquire();
  expect(await isPending(waiting)).toBe(true);
  await swapchain.configure({ maxFrameRate: Infinity });
  expect([(await waiting).width, swapchain.maxFrameRate]).toEqual([64, Infinity]);
});

test.each(['fifo', 'mailbox'])(
  'with latency pacing, %s frames flow, and are foreseen only where they are seen',
  async (presentMode) => {
    const { swapchain } = await rig({ pacing: 'latency', presentMode: [presentMode, 'fifo'] });
    const expected = [];
    for await (const frame of swapchain.frames()) {
      const presentation = frame.present();
      // Until one has been seen, mailbox frames run free.
      if (expected.length === 0) await presentation.presented();
      if (expected.push(frame.expectedNs) === 20) break;
    }
    const seen = hasDisplayTime || Boolean(row.wait);
    expect([swapchain.pacing, expected[0], expected[19] !== null]).toEqual(['latency', null, seen]);
    // A period that has to be measured between waits is for pacer.test.ts.
    if (hasDisplayTime || !seen) expect(swapchain.refreshNs !== null).toBe(seen);
    const known = expected.filter(Boolean);
    expect(known).toEqual(known.toSorted((a, b) => Number(a - b)));
  },
);

test('a timed frame is not early, though JavaScript is busy, and later frames stay behind it', async () => {
  const { swapchain } = await rig();
  await (await show(swapchain)).presented();
  const [first, second] = [await swapchain.acquire(), await swapchain.acquire()];
  const atNs = inMs(100);
  const presentations = [first.present({ atNs }), second.present()];
  busyUntil(() => layer.calls().vkQueuePresentKHR === 3);
  const [timed, later] = await Promise.all(presentations.map((each) => each.presented()));
  expect([timed.status, later.status]).toEqual(['presented', 'presented']);
  // It is handed over up to a refresh and a half ahead. refresh.test.ts has when it is shown.
  expect(presentations[0].times.driverNs).toBeGreaterThan(atNs - (row.schedule ? 41n : 26n) * MS);
  expect(timed.timeNs).toBeLessThanOrEqual(later.timeNs);
});

test('a frame that is held for its time delays no other swapchain, and neither recreation nor closing waits for it', async () => {
  const { gpu, swapchain } = await rig({ maxFrameLatency: 3, imageCount: 6 });
  const other = await gpu.createSwapchain(await target());
  const held = await show(swapchain, { atNs: inMs(500_000) });
  const [, together] = gpu.present([await swapchain.acquire(), await other.acquire()]);
  expect([(await together.presented()).status, await isPending(held.queued())]).toEqual(['presented', true]);
  await swapchain.configure({ imageCount: swapchain.imageCount + 1 });
  const again = await show(swapchain, { atNs: inMs(500_000) });
  await swapchain.close();
  expect([(await held.presented()).status, (await again.presented()).status]).toEqual([
    'out-of-date',
    'out-of-date',
  ]);
});

test('the driver gets a target time where `mechanisms` says so, and else the timer is named', async () => {
  const { swapchain } = await rig();
  layer.set('log');
  await (await show(swapchain, { atNs: inMs(100) })).presented();
  const [{ targetTime = 0n }] = layer.log('vkQueuePresentKHR');
  expect([swapchain.mechanisms.schedule, targetTime > 0n]).toEqual([
    row.schedule ?? 'timer',
    Boolean(row.schedule),
  ]);
});

test('bad times and rates get a clear error, and the frame stays usable', async () => {
  const { swapchain } = await rig();
  const frame = await swapchain.acquire();
  for (const atNs of [inMs(limits.presentAheadMs + 60_000), BigInt(Date.now()) * MS, 10n ** 400n])
    expect(() => frame.present({ atNs })).toThrow(RangeError);
  expect(() => frame.present({ atNs: performance.now() })).toThrow(
    'a bigint, as from process.hrtime.bigint()',
  );
  for (const maxFrameRate of [0, -1, NaN])
    await expect(swapchain.configure({ maxFrameRate })).rejects.toThrow(RangeError);
  await expect(swapchain.configure({ pacing: 'low' })).rejects.toThrow("'throughput', 'latency' for pacing");
  expect((await frame.present({ atNs: -(10n ** 400n) }).presented()).status).toBe('presented');
});

test('raising maxFrameLatency ends an acquire that waits behind a held frame', async () => {
  const { swapchain } = await rig({ maxFrameLatency: 1 });
  await show(swapchain, { atNs: inMs(500_000) });
  const waiting = swapchain.acquire();
  expect(await isPending(waiting)).toBe(true);
  await swapchain.configure({ maxFrameLatency: 2 });
  expect((await waiting).width).toBe(64);
});
