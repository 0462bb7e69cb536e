import { once } from 'node:events';
import { expect, test } from 'vitest';
import { memberHere, newGroup } from '../rigs/barrier';
import { layer } from '../rigs/layer.mjs';
import { code, device, inMs, isPending, rig, show, statusesOf, target } from '../rigs/rig';
import { CLEAN_EXIT, scenario } from '../rigs/scenario';
import { barrierSuite } from '../rigs/barrier-suite';

barrierSuite(async () => {
  const [group, gpu] = [newGroup(), await device()];
  return (options) => memberHere({ group, ...options }, gpu);
});

async function pair() {
  const barrier = { group: newGroup() };
  const { gpu, swapchain: a } = await rig({ barrier });
  return { gpu, a, b: await gpu.createSwapchain(await target(), { barrier }) };
}

test('a full set is held until the rendering of all its frames has finished', async () => {
  const { a, b } = await pair();
  const first = await show(a, { capture: true });
  await first.pixels();
  layer.fail('vkWaitForFences', 'TIMEOUT', { times: Infinity });
  await show(b);
  expect(await isPending(first.queued(), 200)).toBe(true);
  layer.heal();
  expect((await first.queued()).status).toBe('ok');
});

test('a frame that was drawn for a set that has gone is replaced, and the next is in step', async () => {
  const group = newGroup();
  const { gpu, swapchain: a } = await rig({ barrier: { group, timeoutMs: 50 } });
  const b = await gpu.createSwapchain(await target(), { barrier: { group } });
  const late = await b.acquire();
  expect([late.setIndex, late.setTimeNs]).toEqual([0, 0n]);
  for (let count = 0; count < 3; count++) await (await show(a)).presented();
  expect((await late.present().presented()).status).toBe('replaced');
  const frames = [await a.acquire(), await b.acquire()];
  expect(frames.map(({ setIndex }) => setIndex)).toEqual([3, 3]);
});

test('frames in hand have their own sets, a discarded one gives its set back, and none has one outside a barrier', async () => {
  const { swapchain } = await rig({ barrier: { group: newGroup() } });
  const frames = [await swapchain.acquire(), await swapchain.acquire()];
  expect(frames.map(({ setIndex }) => setIndex)).toEqual([0, 1]);
  frames[1].discard();
  await frames[0].present().presented();
  const next = await swapchain.acquire();
  expect(next.setIndex).toBe(1);
  await swapchain.configure({ barrier: { group: newGroup() } });
  expect((await next.present().presented()).status).toBe('presented');
  await swapchain.configure({ barrier: false });
  expect(await swapchain.acquire()).toMatchObject({ setIndex: null, setTimeNs: null });
});

test("with no listener, 'waiting' is a warning that names the member", async () => {
  const { a, b } = await pair();
  const warned = once(process, 'warning');
  await show(a);
  expect(await warned).toMatchObject([
    { code: 'VKPRESENT_BARRIER', message: expect.stringContaining(b.barrierMember) },
  ]);
});

test('in one device.present(), a held frame delays no other', async () => {
  const { gpu, a, b } = await pair();
  const outsider = await gpu.createSwapchain(await target());
  const [held, free] = gpu.present([await a.acquire(), await outsider.acquire()]);
  await free.presented();
  expect(await isPending(held.queued())).toBe(true);
  await show(b);
  expect((await held.presented()).status).toBe('presented');
});

test("one member's cancel() withdraws the whole set, also after a recreation", async () => {
  const { a, b } = await pair();
  const set = [await show(a, { atNs: inMs(500_000) }), await show(b)];
  await a.configure({ width: 50 });
  expect(await isPending(set[1].queued())).toBe(true);
  set[0].cancel();
  expect(await statusesOf(set)).toEqual(['cancelled', 'cancelled']);
  expect(await statusesOf([await show(a), await show(b)])).toEqual(['presented', 'presented']);
});

test.each([
  ['every member', true, 'replaced'],
  ['only one member', false, 'presented'],
])('when %s has a later frame that is due, the set is settled whole', async (_, both, status) => {
  const { a, b } = await pair();
  const set = [await show(a, { atNs: inMs(500_000) }), await show(b, both ? { atNs: inMs(500_000) } : {})];
  const next = [await show(a, { atNs: inMs(0) }), await show(b, { atNs: inMs(0) })];
  expect(await statusesOf([...set, ...next])).toEqual([status, status, 'presented', 'presented']);
});

test('a frame that was cancelled is not shown when its member leaves', async () => {
  const { a } = await pair();
  const held = await show(a, { atNs: inMs(500_000) });
  held.cancel();
  expect(await isPending(held.queued())).toBe(true);
  await a.configure({ barrier: false });
  expect(await statusesOf([held])).toEqual(['cancelled']);
});

test('a member that closes never shows the frame that it held', async () => {
  const { a } = await pair();
  const held = await show(a);
  await a.close();
  expect([(await held.presented()).status, layer.calls().vkQueuePresentKHR]).toEqual([
    'out-of-date',
    undefined,
  ]);
});

test('leaving frees an earlier configure() that waits behind a held present', async () => {
  const { a } = await pair();
  const held = await show(a);
  const growing = a.configure({ imageCount: a.imageCount + 1 });
  expect(await isPending(growing)).toBe(true);
  await Promise.all([a.configure({ barrier: false }), growing]);
  expect((await held.queued()).status).toBe('ok');
});

test.each(['throws', 'dies'])(
  "if the barrier's worker %s, joining is an error and frames go on",
  async (how) => {
    expect(await scenario('lose the barrier worker', how)).toMatchObject({
      ...CLEAN_EXIT,
      joining: 'ERR_VK_BARRIER',
      status: 'presented',
    });
  },
);

test('a member whose window is lost leaves the group', async () => {
  const { a, b } = await pair();
  layer.fail('vkAcquireNextImageKHR', 'SURFACE_LOST');
  await expect(b.acquire()).rejects.toMatchObject(code('SURFACE_LOST'));
  expect((await (await show(a)).presented()).status).toBe('presented');
});

test('bad barrier options get a clear error that never holds the password', async () => {
  const { swapchain } = await rig();
  const cases = [
    [{ group: '' }, 'for barrier.group'],
    [{ group: '../up' }, 'for barrier.group'],
    [{ group: 'redis://:hunter2@host' }, 'for barrier.group'],
    ['redis://:hunter2@host', 'Use { group } or { url }'],
    [{ url: 'http://:hunter2@host' }, 'another scheme'],
    [{ url: '//:hunter2@' }, 'no URL'],
    [{ url: 'redis://:hunter2@host/wall' }, 'database number'],
    [{ url: 'redis://:hunter2%@host' }, '%25'],
    [{ url: 'redis://:hunter2@host', mechanism: 'hardware' }, "'hardware'"],
    [{ members: 65 }, 'from 1 to 64'],
    [{ timeout: 5 }, "Unknown option 'timeout'"],
  ];
  for (const [barrier, text] of cases) {
    const { message } = await swapchain.configure({ barrier }).catch((error) => error);
    expect([message, message]).toEqual([
      expect.stringContaining(text),
      expect.not.stringContaining('hunter2'),
    ]);
  }
  expect((await (await show(swapchain)).presented()).status).toBe('presented');
});
