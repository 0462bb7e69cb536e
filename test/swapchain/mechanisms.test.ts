import { expect, test } from 'vitest';
import { listDevices } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { code, device, hasDisplayTime, rig, row, show, showMany, target } from '../rigs/rig';

const FALLBACK_WAIT = hasDisplayTime ? 'wayland-feedback' : 'queue';
const WAIT_CALLS = {
  VK_KHR_present_wait2: 'vkWaitForPresent2KHR',
  VK_KHR_present_wait: 'vkWaitForPresentKHR',
};

test('mechanisms names what this driver and surface should get', async () => {
  const { gpu, swapchain } = await rig();
  // The KHR extension needs its counterpart on the instance, which the machine's own loader may not pass on.
  const suffixes = row.icd ? ['EXT'] : ['KHR', 'EXT'];
  const fence = suffixes
    .map((suffix) => `VK_${suffix}_swapchain_maintenance1`)
    .find((name) => gpu.info.extensions.includes(name));
  expect(swapchain.mechanisms).toEqual({
    id: row.id ?? 'library',
    wait: row.wait ?? FALLBACK_WAIT,
    fence: fence ?? 'reacquire',
    barrier: null,
    schedule: row.schedule ?? 'timer',
  });
  expect(swapchain.surface).toBe(row.surface);
});

test("what mechanisms names reaches the driver, with the caller's ids, and nothing else does", async () => {
  const { swapchain } = await rig();
  layer.set('log');
  const ids = [7n, 2n ** 40n + 1n, 2n ** 64n - 1n];
  for (const id of ids) await (await show(swapchain, { id })).presented();

  const presents = layer.log('vkQueuePresentKHR');
  const carried = (mechanism) => (row.id === mechanism ? ids : ids.map(() => undefined));
  expect(presents.map(({ id2 }) => id2)).toEqual(carried('VK_KHR_present_id2'));
  expect(presents.map(({ id }) => id)).toEqual(carried('VK_KHR_present_id'));
  expect(presents.map(({ fence }) => Boolean(fence))).toEqual(
    ids.map(() => swapchain.mechanisms.fence !== 'reacquire'),
  );
  const waits = layer.log(...Object.values(WAIT_CALLS)).filter(({ succeeded }) => succeeded);
  expect(waits.map(({ call, id }) => [call, id])).toEqual(
    row.wait ? ids.map((id) => [WAIT_CALLS[row.wait], id]) : [],
  );
});

test('with every feature disabled the fallbacks are used, and named', async () => {
  layer.set('log');
  const { gpu, swapchain } = await rig({ disable: ['presentId', 'presentId2', 'presentFence'] });
  expect(Object.values(gpu.info.features)).not.toContain(true);
  expect(swapchain.mechanisms).toEqual({
    id: 'library',
    schedule: 'timer',
    wait: FALLBACK_WAIT,
    fence: 'reacquire',
    barrier: null,
  });

  const presentation = await show(swapchain, { id: 5 });
  expect(await presentation.presented()).toMatchObject({
    id: 5n,
    status: 'presented',
    source: hasDisplayTime ? 'compositor' : 'queue',
  });
  await presentation.released();
  // HDR metadata and the sharing of images are no features: they do nothing until they are used.
  const isInert = (name) =>
    /_(hdr_metadata|external_memory_\w+|image_(drm_format_modifier|format_list)|queue_family_foreign)$/.test(
      name,
    );
  const enabled = layer.log('vkCreateDevice')[0].extensions.trim().split(' ');
  expect(enabled.filter((name) => !isInert(name))).toEqual(['VK_KHR_swapchain']);
  expect(Object.keys(layer.log('vkQueuePresentKHR')[0]).filter((key) => /id|fence/.test(key))).toEqual([]);
  expect(layer.log(...Object.values(WAIT_CALLS))).toEqual([]);
});

test('presents and waits are made off the JS thread', async () => {
  const { swapchain } = await rig();
  layer.set('log');
  await (await showMany(swapchain, 3))[2].presented();
  expect(layer.log('vkQueuePresentKHR')).toHaveLength(3);
  expect(layer.log().filter(({ onMainThread }) => onMainThread)).toEqual([]);
});

test('the three moments come in order, on the clock of hrtime, and name their source', async () => {
  const { gpu, swapchain } = await rig();
  const frame = await swapchain.acquire();
  const before = process.hrtime.bigint();
  const presentation = frame.present();
  const [queued, presented] = await Promise.all([
    presentation.queued(),
    presentation.presented(),
    presentation.released(),
  ]);
  const { presentNs, driverNs, queuedNs, releasedNs } = presentation.times;
  const after = process.hrtime.bigint();

  const sorted = (times) => times.toSorted((a, b) => Number(a - b));
  for (const times of [
    [before, presentNs, driverNs, queuedNs, releasedNs, after],
    [driverNs, presented.timeNs, after],
  ])
    expect(times).toEqual(sorted(times));
  expect(queued).toEqual({ status: 'ok', timeNs: queuedNs });
  const onWayland = gpu.info.features.presentTiming ? 'present-timing' : 'compositor';
  expect(presented.source).toBe(hasDisplayTime ? onWayland : row.wait ? 'present-wait' : 'queue');
});

test('require turns a fallback into an error that names the device and the feature', async () => {
  const [{ name }] = await listDevices();
  const error = await device({ require: ['presentBarrier'], target: await target() }).catch((each) => each);
  expect(error).toMatchObject(code('UNSUPPORTED'));
  expect(error.message).toContain(`${name}: it lacks presentBarrier`);
});

test('each present mode that the surface has presents, and another is refused by name', async () => {
  const { swapchain } = await rig();
  const all = ['fifo', 'fifo-relaxed', 'mailbox', 'immediate'];
  expect(swapchain.presentModes).toEqual(
    row.surface === 'x11' ? all : expect.arrayContaining(['fifo', 'mailbox']),
  );
  for (const presentMode of all) {
    if (swapchain.presentModes.includes(presentMode)) {
      await swapchain.configure({ presentMode });
      expect([swapchain.presentMode, (await (await show(swapchain)).presented()).status]).toEqual([
        presentMode,
        'presented',
      ]);
    } else {
      await expect(swapchain.configure({ presentMode })).rejects.toMatchObject({
        ...code('UNSUPPORTED'),
        message: expect.stringContaining(presentMode),
      });
      await swapchain.configure({ presentMode: [presentMode, 'fifo'] });
      expect(swapchain.presentMode).toBe('fifo');
    }
  }
});
