// On Mesa's real display code and the modelled card, whose log has the true time of each flip.
import { expect, test } from 'vitest';
import { listDevices, listDirectDisplays } from 'vkpresent';
import { Recorder } from 'vkpresent/bench';
import { newGroup } from '../rigs/barrier';
import { layer } from '../rigs/layer.mjs';
import { tempFolder } from '../rigs/processes';
import { code, device, isPending, rig, row, shared, show, showMany, stubEnv, target } from '../rigs/rig';

const hasTiming = Boolean(row.schedule);
const flips = (output = 0) => shared.card.log('flip').filter((flip) => flip.output === BigInt(output));
const shown = (presentations) => Promise.all(presentations.map((each) => each.presented()));

/** Mesa 25 shows a swapchain's first frame by setting the mode, which is no flip. */
async function warm(options = {}) {
  const parts = await rig(options);
  await (await show(parts.swapchain)).presented();
  return { ...parts, before: flips().length };
}

test('displays are listed with their modes, and neither that nor any other use keeps the card', async () => {
  const [{ name: gpu }] = (await listDevices()).filter(({ type }) => type !== 'software');
  await (await device({ target: undefined, select: 'hardware' })).close();
  // NVK opens the card for every instance, whatever that asks for.
  if (!row.driver.endsWith('nvk')) expect(shared.card.log('open')).toEqual([]);

  const [displays, again] = await Promise.all([listDirectDisplays(), listDirectDisplays()]);
  const modes = [
    [640, 360, 60],
    [320, 200, 60],
    [320, 200, 120],
  ].map(([width, height, refreshHz]) => ({ width, height, refreshHz }));
  expect(displays).toEqual(
    [0, 1, 2, 3].map((index) => ({
      index,
      connector: `DP-${index + 1}`,
      name: expect.any(String),
      device: gpu,
      modes,
    })),
  );
  expect([new Set(displays.map(({ name }) => name)).size, again, shared.card.isOpen()]).toEqual([
    4,
    displays,
    false,
  ]);
});

test('a named display gets the mode that is asked for, and closing gives it back', async () => {
  const { name } = (await listDirectDisplays())[2];
  const where = { kind: 'display', display: name, width: 320, refreshHz: 120 };
  const gpu = await device({ target: where });
  const swapchain = await gpu.createSwapchain(where);
  await (await show(swapchain)).presented();
  expect(swapchain).toMatchObject({ surface: 'display', width: 320, height: 200, presentModes: ['fifo'] });
  expect(1e9 / Number(swapchain.refreshNs)).toBeCloseTo(120);
  expect(shared.card.log('mode')).toMatchObject([{ output: 2n, width: 320n, period: 8_333_333n }]);
  expect(await listDirectDisplays()).toHaveLength(4);

  await swapchain.close();
  expect(shared.card.log('blank')).toMatchObject([{ output: 2n }]);
  const other = await gpu.createSwapchain({ kind: 'display', display: 2 });
  expect([(await (await show(other)).presented()).status, other.width]).toEqual(['presented', 640]);
  await gpu.close();
  expect(shared.card.isOpen()).toBe(false);
});

test("the driver's own mechanisms are used", async () => {
  const { swapchain } = await rig();
  expect(swapchain.mechanisms).toMatchObject({
    id: row.id,
    wait: row.wait,
    fence: expect.stringMatching(/^VK_/),
    schedule: row.schedule ?? 'timer',
  });
});

test.each(hasTiming ? [[[]], [['presentWait2']], [['presentId2']]] : [[[]]])(
  'each frame has a flip of its own, and its time is true to its source (%j disabled)',
  async (disable) => {
    const { swapchain, before } = await warm({ disable });
    const presentations = await showMany(swapchain, 20);
    const results = await shown(presentations);
    await presentations.at(-1).released();
    const truth = flips().slice(before);
    expect(truth).toHaveLength(20);
    const exact = hasTiming && !disable.includes('presentId2');
    for (const [index, { status, source, timeNs }] of results.entries()) {
      expect([status, source]).toEqual(['presented', exact ? 'present-timing' : 'present-wait']);
      const error = Number(timeNs - truth[index].ns);
      expect(exact ? Math.abs(error) : -error).toBeLessThan(exact ? 10_000 : 0);
    }
  },
);

test('with no wait and no fence, the fallbacks are named, and no display time is claimed', async () => {
  const { swapchain } = await rig({ disable: ['presentId', 'presentId2', 'presentFence'] });
  const recorder = new Recorder(swapchain);
  for (let count = 0; count < 12; count++) recorder.track(await show(swapchain));
  expect(await recorder.finish()).toMatchObject({
    surface: 'display',
    mechanisms: { wait: 'queue', fence: 'reacquire' },
    statistics: { untilDisplayed: null },
  });
});

test.each([
  [{ imageCount: 2 }, []],
  [{ imageCount: 3, maxFrameLatency: 8 }, []],
  [{ imageCount: 3 }, ['presentId', 'presentId2']],
])('with %j and %j disabled every image is busy, and still every frame flips', async (options, disable) => {
  const { swapchain } = await rig({ ...options, disable });
  // Those with no id are not waited for in the driver.
  for (let count = 0; count < 15; count++) await show(swapchain, count % 5 === 3 ? { id: 0 } : {});
  await (await show(swapchain)).presented();
  await swapchain.close();
  expect([flips().length, layer.calls().vkCreateSwapchainKHR]).toEqual([hasTiming ? 16 : 15, 1]);
});

test('recreation keeps the picture up', async () => {
  const { swapchain } = await warm();
  for (const imageCount of [2, 5, 3]) {
    const pending = await show(swapchain);
    await swapchain.configure({ imageCount });
    (await swapchain.acquire()).discard();
    expect((await shown([pending, ...(await showMany(swapchain, 4))])).at(-1).status).toBe('presented');
  }
  await expect.poll(() => layer.live().SwapchainKHR).toBe(1);
  expect(shared.card.log('blank', 'refused')).toEqual([]);
});

test('latency pacing foresees refreshes of the true grid', async () => {
  const { swapchain } = await warm({ pacing: 'latency' });
  await shown(await showMany(swapchain, 12));
  const { expectedNs } = await swapchain.acquire();
  expect(expectedNs).toBeGreaterThan(flips().at(-1).ns);
  const refreshes = Number(expectedNs - flips().at(-1).ns) / Number(swapchain.refreshNs);
  if (hasTiming) expect(refreshes).toBeCloseTo(Math.round(refreshes), 2);
});

test.each(hasTiming ? [[[]], [['presentTiming']]] : [[[]]])(
  'no timed frame flips before its nearest refresh (%j disabled)',
  async (disable) => {
    const exact = hasTiming && disable.length === 0;
    const gaps = [8.45, 8.55, 9.1, 15.9];
    // What is learnt from waits depends on how late they return, so there each frame has a swapchain of its own.
    for (const run of exact ? [gaps] : gaps.map((gap) => [gap])) {
      const { where, swapchain } = await warm({ disable });
      const after = (time, refreshes) => time + BigInt(Math.round(refreshes * Number(swapchain.refreshNs)));
      let { timeNs } = await (await show(swapchain)).presented();
      for (const gap of run) {
        const shownNext = await (await show(swapchain, { atNs: after(timeNs, gap) })).presented();
        // Clear of the refresh before, as far as the last frame's time tells where that is.
        expect(flips(where.display).at(-1).ns).toBeGreaterThan(after(timeNs, Math.round(gap) - 1 + 1 / 64));
        ({ timeNs } = shownNext);
      }
    }
  },
);

test('one call presents to four displays', async () => {
  const gpu = await device();
  const wall = [];
  while (wall.length < 4) wall.push(await gpu.createSwapchain(await target()));
  layer.set('log');
  for (let count = 0; count < 5; count++)
    await shown(gpu.present(await Promise.all(wall.map((each) => each.acquire()))));
  expect(layer.log('vkQueuePresentKHR').map(({ count }) => count)).toEqual(Array(20).fill(4n));
  expect([0, 1, 2, 3].map((output) => flips(output).length)).toEqual(Array(4).fill(hasTiming ? 5 : 4));
});

test('two devices drive displays of one card, and it is held until both have closed', async () => {
  const [a, b] = await Promise.all([rig(), rig()]);
  await expect(b.gpu.createSwapchain(a.where)).rejects.toMatchObject(code('INVALID_STATE'));
  await a.gpu.close();
  expect([(await (await show(b.swapchain)).presented()).status, shared.card.isOpen()]).toEqual([
    'presented',
    true,
  ]);
});

test('devices that open at once, on a card that nobody has asked about yet, all find its formats', async () => {
  for (let round = 0; round < 40; round++) {
    const opened = await Promise.allSettled(Array.from({ length: 4 }, () => device()));
    await Promise.all(opened.map(({ value }) => value?.close()));
    expect(opened.flatMap(({ reason }) => reason ?? [])).toEqual([]);
  }
});

test.each(['software', 'VK_NV_present_barrier'])(
  'the %s barrier holds a set of displays',
  async (mechanism) => {
    const hardware = mechanism !== 'software';
    stubEnv('VKPRESENT_BARRIER_DIR', tempFolder());
    layer.set('log', ...(hardware ? ['barrier'] : []));
    const barrier = { group: newGroup(), mechanism: 'auto' };
    // The layer's barrier passes on no timing.
    const { gpu, swapchain: a } = await rig({ barrier, disable: hardware ? ['presentTiming'] : [] });
    const b = await gpu.createSwapchain(await target(), { barrier });
    expect([
      a.mechanisms.barrier,
      layer.log('vkCreateSwapchainKHR').map((made) => made.barrier === 1n),
    ]).toEqual([mechanism, [hardware, hardware]]);
    for (let count = 0; count < 3; count++) {
      const before = shared.card.log('mode', 'flip');
      const first = await show(a);
      expect([await isPending(first.presented()), shared.card.log('mode', 'flip')]).toEqual([true, before]);
      expect(await shown([first, await show(b)])).toMatchObject([
        { status: 'presented' },
        { status: 'presented' },
      ]);
    }
  },
);

test.each([
  ['configure', (swapchain) => swapchain.configure({ barrier: false })],
  ['close', (swapchain) => swapchain.close()],
])('%s leaves the hardware barrier while that holds a present', async (_, leave) => {
  stubEnv('VKPRESENT_BARRIER_DIR', tempFolder());
  layer.set('barrier');
  const options = { barrier: { group: newGroup(), mechanism: 'hardware' }, imageCount: 2 };
  const { gpu, swapchain: a } = await rig({ ...options, disable: ['presentTiming'] });
  const b = await gpu.createSwapchain(await target(), options);
  for (let count = 0; count < 2; count++) await shown([await show(a), await show(b)]);
  await (await show(a)).queued();
  await leave(a);
  expect((await (await show(b)).presented()).status).toBe('presented');
});

test('a swapchain may be closed straight after its only present, which no wait follows', async () => {
  const { gpu, swapchain } = await rig();
  await (await swapchain.acquire()).present({ id: 0 }).queued();
  await swapchain.close();
  const next = await gpu.createSwapchain(await target());
  expect((await (await show(next)).presented()).status).toBe('presented');
});
