// The VK_NV_present_barrier path, against the test layer's implementation of it.
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { memberElsewhere, memberHere, newGroup } from '../rigs/barrier';
import { layer } from '../rigs/layer.mjs';
import { tempFolder } from '../rigs/processes';
import { code, device, isPending, rig, show, showMany, stubEnv, target } from '../rigs/rig';
import { barrierSuite } from '../rigs/barrier-suite';

barrierSuite(
  async () => {
    // These tests use the group of all the user's swapchains, so they get a folder of their own.
    stubEnv('VKPRESENT_BARRIER_DIR', tempFolder());
    layer.set('barrier', 'log');
    const gpu = await device();
    return (options) => memberHere(options, gpu);
  },
  { hardware: true },
);

const chained = () => layer.log('vkCreateSwapchainKHR').map(({ barrier }) => barrier === 1n);

test('the feature is enabled, and the struct is chained at each recreation until the swapchain leaves', async () => {
  const { swapchain } = await rig({ barrier: true });
  expect(layer.log('vkCreateDevice').at(-1)).toMatchObject({
    barrierFeature: 1n,
    extensions: expect.stringContaining('VK_NV_present_barrier'),
  });
  layer.fail('vkAcquireNextImageKHR', 'OUT_OF_DATE');
  await (await show(swapchain)).presented();
  await swapchain.configure({ barrier: false });
  await swapchain.configure({ barrier: true });
  expect(chained()).toEqual([true, true, false, true]);
});

test('a named group, a timeout or `disable` means software, unless mechanism says otherwise', async () => {
  const mechanismOf = async (barrier, disable = []) => {
    const { swapchain } = await rig({ barrier, disable });
    return [swapchain.mechanisms.barrier, await swapchain.close()][0];
  };
  expect(await mechanismOf({ group: newGroup() })).toBe('software');
  expect(await mechanismOf({ timeoutMs: 100 })).toBe('software');
  expect(await mechanismOf(true, ['presentBarrier'])).toBe('software');
  expect(chained()).not.toContain(true);
  expect(await mechanismOf({ group: newGroup(), mechanism: 'auto' })).toBe('VK_NV_present_barrier');
});

test.each(['no-barrier-feature', 'no-barrier-surface'])(
  'with %s, true is software and hardware is an error',
  async (lack) => {
    layer.set(lack);
    const { swapchain } = await rig({ barrier: true });
    await expect(swapchain.configure({ barrier: { mechanism: 'hardware' } })).rejects.toMatchObject(
      code('BARRIER'),
    );
    expect(swapchain.mechanisms.barrier).toBe('software');
  },
);

test("with 'hardware' or `require`, a member that the driver refuses is an error, never a silent drop", async () => {
  layer.set('refuse-barrier');
  const { gpu, swapchain } = await rig();
  const refused = { ...code('BARRIER'), result: 'VK_ERROR_INITIALIZATION_FAILED' };
  const [barrier, strict] = [{ mechanism: 'hardware' }, await device({ require: ['presentBarrier'] })];
  await expect(gpu.createSwapchain(await target(), { barrier })).rejects.toMatchObject(refused);
  await expect(strict.createSwapchain(await target(), { barrier: true })).rejects.toMatchObject(refused);
  await expect(swapchain.configure({ barrier })).rejects.toMatchObject(refused);
  expect([swapchain.mechanisms.barrier, (await (await show(swapchain)).presented()).status]).toEqual([
    null,
    'presented',
  ]);
});

test.each([
  ['is made', () => {}],
  ['joins', (swapchain) => swapchain.configure({ barrier: true })],
  ['is configured', (swapchain) => swapchain.configure({ imageCount: swapchain.imageCount + 1 })],
  [
    'is configured with an acquire waiting',
    async (swapchain) => {
      const configured = swapchain.configure({ imageCount: swapchain.imageCount + 1 });
      const [frame] = await Promise.all([setImmediate().then(() => swapchain.acquire()), configured]);
      frame.discard();
    },
  ],
  [
    'is out of date',
    (swapchain) =>
      layer.fail('vkAcquireNextImageKHR', 'OUT_OF_DATE') ??
      swapchain.acquire().then((frame) => frame.discard()),
  ],
])(
  "with 'auto', a member that the driver refuses as it %s moves its group to software, by name",
  async (when, refuse) => {
    const fallbacks = [];
    const listened = (swapchain) => swapchain.on('fallback', (fallback) => fallbacks.push(fallback));
    const { gpu, swapchain: first } = await rig({ barrier: true });
    listened(first);
    if (when === 'is made') layer.set('refuse-barrier');
    const second = listened(await gpu.createSwapchain(await target(), { barrier: when !== 'joins' }));
    layer.set('refuse-barrier');
    await refuse(second);
    const moved = { job: 'barrier', from: 'VK_NV_present_barrier', to: 'software' };
    await expect.poll(() => fallbacks).toMatchObject([moved, moved]);
    expect([first, second].map(({ mechanisms }) => mechanisms.barrier)).toEqual(['software', 'software']);

    const held = await show(first);
    expect(await isPending(held.queued())).toBe(true);
    await show(second);
    expect((await held.presented()).status).toBe('presented');
  },
);

test('a member that would use another mechanism gets ERR_VK_BARRIER, in this process or another, and harms nobody', async () => {
  const { swapchain } = await rig({ barrier: true });
  const mismatch = { ...code('BARRIER'), message: expect.stringContaining('uses the hardware barrier') };
  await expect(rig({ barrier: { mechanism: 'software' } })).rejects.toMatchObject(mismatch);
  await expect(memberElsewhere(true)).rejects.toMatchObject(mismatch);
  expect((await (await show(swapchain)).presented()).status).toBe('presented');

  await swapchain.configure({ barrier: { mechanism: 'software' } });
  await expect(rig({ barrier: true })).rejects.toThrow('uses the software barrier');
});

test("without a sync board, the first present's failure moves every member to the software barrier, by name", async () => {
  layer.set('no-sync-board');
  const gpu = await device();
  const swapchains = [];
  const fallbacks = [];
  while (swapchains.length < 2) {
    const swapchain = await gpu.createSwapchain(await target(), { barrier: true });
    swapchains.push(swapchain.on('fallback', (fallback) => fallbacks.push(fallback)));
  }
  const [first, second] = swapchains;
  expect((await (await show(first)).presented()).status).toBe('out-of-date');
  await expect.poll(() => fallbacks).toHaveLength(2);
  for (const fallback of fallbacks)
    expect(fallback).toMatchObject({ job: 'barrier', from: 'VK_NV_present_barrier', to: 'software' });
  expect(swapchains.map(({ mechanisms }) => mechanisms.barrier)).toEqual(['software', 'software']);

  const held = await show(first);
  expect(await isPending(held.queued())).toBe(true);
  await show(second);
  expect((await held.presented()).status).toBe('presented');
});

test("without a sync board, mechanism: 'hardware' is an error, and leaving the barrier cures it", async () => {
  layer.set('no-sync-board');
  const { swapchain } = await rig({ barrier: { mechanism: 'hardware' } });
  await expect(showMany(swapchain, 5)).rejects.toMatchObject({
    ...code('BARRIER'),
    message: expect.stringContaining('sync board'),
  });
  await swapchain.configure({ barrier: false });
  expect((await (await show(swapchain)).presented()).status).toBe('presented');
});
