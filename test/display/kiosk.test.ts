// Connectors, hotplug, rotation and power, on the modelled card. test/system/kernel.test.ts has the pixels.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { listDirectDisplays } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { node } from '../rigs/processes';
import { code, device, inMs, isPending, rig, row, shared, show, statusesOf } from '../rigs/rig';

const on = (display, more = {}) => ({ kind: 'display', display, ...more });
const connectors = (displays) => displays.map(({ connector }) => connector);
const status = async (swapchain) => (await (await show(swapchain)).presented()).status;
const script = (text, env = {}) =>
  node(['--input-type=module', '-e', `import { openDevice } from 'vkpresent';\n${text}`], { env });

test('a connector leads to its display, whichever others are off', async () => {
  shared.card.fail('off-1');
  expect(connectors(await listDirectDisplays())).toEqual(['DP-1', 'DP-3', 'DP-4']);
  const gpu = await device({ target: on('DP-3') });
  await status(await gpu.createSwapchain(on('DP-3')));
  expect(shared.card.log('mode')).toMatchObject([{ output: 2n }]);
  await expect(gpu.createSwapchain(on('DP-2'))).rejects.toThrow(/no display "DP-2".*'DP-3'/);
});

test("'displays' follows plugging and unplugging, and a swapchain goes on when its display is back", async () => {
  shared.card.fail('off-3');
  const { gpu, swapchain } = await rig();
  await status(swapchain);
  const plug = async (output, isConnected) => {
    shared.card.plug(output, isConnected);
    return connectors((await once(gpu, 'displays'))[0]);
  };
  expect(await plug(3, true)).toEqual(['DP-1', 'DP-2', 'DP-3', 'DP-4']);
  expect(await status(await gpu.createSwapchain(on('DP-4')))).toBe('presented');
  expect(await plug(0, false)).toEqual(['DP-2', 'DP-3', 'DP-4']);
  await status(swapchain);
  expect(await plug(0, true)).toEqual(connectors(await listDirectDisplays()));
  expect(await status(swapchain)).toBe('presented');
});

test('a swapchain that fails while its display is unplugged waits for it, and keeps its colours', async () => {
  const { child, ended, output } = script(
    `const target = { kind: 'display' };
    const device = await openDevice({ target });
    const swapchain = await device.createSwapchain(target, { colorSpace: ['rec2100-pq', 'srgb'] });
    device.on('displays', ({ length }) => console.log(length));
    process.on('SIGINT', () => console.log(swapchain.colorSpace) ?? device.close());
    for await (const frame of swapchain.frames()) frame.present();`,
    { KMS_HDR: '1' },
  );
  const count = (kind) => shared.card.log(kind).length;
  await expect.poll(() => count('flip'), { timeout: 60_000 }).toBeGreaterThan(2);
  shared.card.plug(0, false);
  await expect.poll(() => output.stdout).toBe('3\n');
  shared.card.fail('reject');
  await expect.poll(() => count('refused')).toBeGreaterThan(0);
  shared.card.heal();
  shared.card.fail('off-0');
  await isPending(ended, 500);
  shared.card.plug(0, true);
  await expect.poll(() => output.stdout).toBe('3\n4\n');
  const before = count('flip');
  await expect.poll(() => count('flip')).toBeGreaterThan(before + 2);
  child.kill('SIGINT');
  // Mesa 25 has no HDR on a direct display.
  const space = row.driver.startsWith('forky') ? 'rec2100-pq' : 'srgb';
  expect(await ended).toMatchObject({ code: 0, stdout: `3\n4\n${space}\n` });
});

test('a GPU that cannot list displays has none, which is no error', async () => {
  layer.fail('vkGetPhysicalDeviceDisplayPropertiesKHR', 'OUT_OF_HOST_MEMORY', { times: Infinity });
  expect(await listDirectDisplays()).toEqual([]);
});

test('the card is given the progressive one of two modes that look alike to Vulkan', async () => {
  const { ended } = script(
    `const target = { kind: 'display', display: 'DP-2', refreshHz: 25 };
    await (await (await (await openDevice({ target })).createSwapchain(target)).acquire()).present().presented();`,
    { KMS_MODES: '640x360@60|640x360@60 640x360i50 640x360@25|320x200@60' },
  );
  expect([(await ended).code, shared.card.log('mode')], (await ended).stderr).toMatchObject([
    0,
    [{ output: 1n, period: 40_000_000n, interlaced: 0n }],
  ]);
});

test.each([90, 180, 270])(
  'with a rotation of %i frames are turned, and the mode is not',
  async (rotation) => {
    const swapchain = await (await device()).createSwapchain(on(0, { rotation }));
    const size = rotation === 180 ? { width: 640, height: 360 } : { width: 360, height: 640 };
    const frame = await swapchain.acquire();
    expect([swapchain, frame, { length: frame.map().length }]).toMatchObject([
      size,
      size,
      { length: 640 * 360 * 4 },
    ]);
    expect(await frame.present({ capture: true }).pixels()).toMatchObject(size);
    await swapchain.configure({ imageCount: 3 });
    expect([await status(swapchain), shared.card.log('mode')[0].width]).toEqual(['presented', 640n]);
  },
);

test('a display that can turn the picture does, and no image stands in', async () => {
  layer.set('turning-displays', 'log');
  const gpu = await device();
  const outcomes = [];
  for (const rotation of [180, 90]) {
    const before = layer.live().Image ?? 0;
    const swapchain = await gpu.createSwapchain(on(0, { rotation }));
    await status(swapchain);
    outcomes.push([
      layer.log('vkCreateDisplayPlaneSurfaceKHR').at(-1).transform,
      (layer.live().Image ?? 0) > before,
    ]);
    await swapchain.close();
  }
  expect(outcomes).toEqual([
    [4n, false],
    [1n, true],
  ]);
});

test('a display stays off whatever the program presents, and frames go on once it is on', async () => {
  const { swapchain } = await rig({ imageCount: 5, maxFrameLatency: 4 });
  await status(swapchain);
  const [held, last] = [await swapchain.acquire(), await show(swapchain)];
  const timed = await show(swapchain, { atNs: inMs(5000) });
  await Promise.all([swapchain.setDisplayPower(false), swapchain.setDisplayPower(false)]);
  timed.cancel();
  await swapchain.configure({ imageCount: 4 });
  const waiting = show(swapchain);
  expect([await isPending(waiting), (await statusesOf([held.present(), last]))[0]]).toEqual([
    true,
    'out-of-date',
  ]);
  expect(shared.card.log('power', 'refused')).toMatchObject([{ output: 0n, on: 0n }]);
  await swapchain.setDisplayPower(true);
  expect((await (await waiting).presented()).status).toBe('presented');
  expect(shared.card.log('power', 'refused', 'blank')).toMatchObject([{ on: 0n }, { on: 1n }]);
});

test('a display that was closed while off comes on for the next swapchain', async () => {
  const { gpu, where, swapchain } = await rig();
  await status(swapchain);
  await swapchain.setDisplayPower(false);
  const waiting = expect(swapchain.acquire()).rejects.toMatchObject(code('CLOSED'));
  await Promise.all([swapchain.close(), waiting]);
  expect(await status(await gpu.createSwapchain(where))).toBe('presented');
  expect(shared.card.log('power').at(-1).on).toBe(1n);
});

test('bad rotations and power settings get a clear error', async () => {
  layer.hide('VK_EXT_display_control');
  const { gpu, swapchain } = await rig();
  await expect(gpu.createSwapchain(on(1, { rotation: 45 }))).rejects.toThrow(
    '0, 90, 180 or 270 for target.rotation',
  );
  await expect(swapchain.setDisplayPower('off')).rejects.toThrow(TypeError);
  await expect(swapchain.setDisplayPower(false)).rejects.toThrow('lacks VK_EXT_display_control');
  expect(await status(swapchain)).toBe('presented');
});
