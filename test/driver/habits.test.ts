// What users of other projects report of real drivers, acted out by the test layer.
import { expect, test } from 'vitest';
import { listDevices } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { code, device, rig, show, showMany, stubEnv, target, warnings } from '../rigs/rig';

const NVIDIA = 4;
const WAIT2 = 'VK_KHR_present_wait2';
const showOne = async (swapchain) => (await show(swapchain)).presented();

async function withFallbacks(swapchain) {
  const changes = [];
  swapchain.on('fallback', ({ to }) => changes.push(to));
  await showOne(swapchain);
  return changes;
}

test.each([
  ['times out', () => layer.fail('vkWaitForPresent2KHR', 'TIMEOUT', { times: Infinity })],
  ['never returns', () => layer.hang('vkWaitForPresent2KHR')],
])("a wait that %s gives way to the compositor's word, and is taken up again", async (_, strike) => {
  const { swapchain } = await rig({ disable: ['presentTiming'] });
  const changes = await withFallbacks(swapchain);
  strike();
  expect(await showOne(swapchain)).toMatchObject({ status: 'presented', source: 'compositor' });
  await swapchain.configure({ width: 40 });
  await Promise.all((await showMany(swapchain, 10)).map((each) => each.presented()));
  expect([changes, swapchain.mechanisms.wait]).toEqual([['wayland-feedback'], 'wayland-feedback']);

  layer.heal();
  await expect.poll(() => showOne(swapchain).then(() => changes)).toEqual(['wayland-feedback', WAIT2]);
  expect(swapchain.mechanisms.wait).toBe(WAIT2);
});

test('a wait that has only ever passed its probes is given up again', async () => {
  const { swapchain } = await rig({ disable: ['presentTiming'] });
  const changes = [];
  swapchain.on('fallback', ({ to }) => changes.push(to));
  layer.fail('vkWaitForPresent2KHR', 'TIMEOUT', { times: Infinity });
  await showOne(swapchain);
  layer.heal();
  await expect.poll(() => showOne(swapchain).then(() => changes.length)).toBe(2);
  layer.fail('vkWaitForPresent2KHR', 'TIMEOUT', { times: Infinity });
  await showOne(swapchain);
  await expect.poll(() => changes).toEqual(['wayland-feedback', WAIT2, 'wayland-feedback']);
});

test("with no compositor to ask it gives way to 'queue', and only that change is a warning", async () => {
  const swapchain = await (await device()).createSwapchain({ kind: 'headless', width: 8, height: 8 });
  await showOne(swapchain);
  layer.fail('vkWaitForPresentKHR', 'TIMEOUT', { times: Infinity });
  expect(await showOne(swapchain)).toMatchObject({ status: 'presented', source: 'queue' });
  layer.heal();
  await expect.poll(async () => (await showOne(swapchain)).source).toBe('present-wait');
  expect(warnings.splice(0)).toEqual(['VKPRESENT_FALLBACK']);
});

test('a required wait that misses frames which the compositor has shown is an error', async () => {
  const swapchain = await (await device({ require: ['presentWait2'] })).createSwapchain(await target());
  await showOne(swapchain);
  layer.fail('vkWaitForPresent2KHR', 'TIMEOUT', { times: Infinity });
  await expect(showMany(swapchain, 5)).rejects.toMatchObject(code('UNSUPPORTED'));
});

test.each([
  ['530.41.03', ['presentId2', 'presentWait', 'presentWait2', 'presentFence', 'presentTiming']],
  ['590.48.01', ['presentId2', 'presentWait2', 'presentFence', 'presentTiming']],
  ['595.45', []],
])("NVIDIA's driver %s does without %j, and `info` says why", async (version, off) => {
  layer.pretendDriver(NVIDIA, version);
  const { features, withheld } = (await device()).info;
  expect(Object.keys(withheld)).toEqual(off);
  expect(Object.keys(features).filter((name) => !features[name] && name !== 'presentBarrier')).toEqual(off);
  for (const reason of Object.values(withheld)) expect(reason).toMatch(/before 5\d5.*vkd3d-proton/);
});

test('`require` turns a withheld feature on, with what it needs', async () => {
  layer.pretendDriver(NVIDIA, '590.48.01');
  const { features, withheld } = (await device({ require: ['presentWait2'] })).info;
  expect([features.presentId2, features.presentWait2, Object.keys(withheld)]).toEqual([
    true,
    true,
    ['presentFence', 'presentTiming'],
  ]);
});

test.each([
  ['550.40.07', true],
  ['550.54.14', false],
])('on %s, whether an old swapchain is destroyed only on an idle queue is %s', async (version, idles) => {
  layer.pretendDriver(NVIDIA, version);
  const swapchain = await (await device({ require: ['presentFence'] })).createSwapchain(await target());
  await showOne(swapchain);
  await swapchain.close();
  expect('vkQueueWaitIdle' in layer.calls()).toBe(idles);
});

test('devices share an instance, but not across a change of variables or the loss of a device', async () => {
  layer.goAlone();
  const open = async () => device({ validation: false });
  const first = await open();
  await listDevices();
  expect([(await open()).handles.instance, layer.calls().vkCreateInstance]).toEqual([
    first.handles.instance,
    1,
  ]);

  stubEnv('VK_LOADER_DEBUG', 'none');
  const second = await open();
  const swapchain = await second.createSwapchain(await target());
  layer.lose('vkQueueSubmit');
  await expect(showMany(swapchain, 5)).rejects.toMatchObject(code('DEVICE_LOST'));
  await open();
  expect(layer.calls().vkCreateInstance).toBe(3);
});

test('timing results that come late are not waited for, and are never given to another frame', async () => {
  const { swapchain } = await rig();
  layer.set('results-late-ms:600000');
  for (let count = 0; count < 3; count++) await showOne(swapchain);
  const looks = () => layer.calls().vkGetPastPresentationTimingEXT;
  const before = looks();
  for (let count = 0; count < 10; count++) expect((await showOne(swapchain)).source).toBe('compositor');
  expect(looks() - before).toBeLessThanOrEqual(10);

  layer.unset('results-late-ms:600000');
  let last;
  await expect
    .poll(async () => (await (last = await show(swapchain)).presented()).source)
    .toBe('present-timing');
  expect((await last.presented()).timeNs).toBeGreaterThan(last.times.startNs);
});

test('a refresh period that changes unannounced is followed', async () => {
  const { swapchain } = await rig();
  await showOne(swapchain);
  layer.set('refresh-ns:6944444');
  await expect.poll(() => showOne(swapchain).then(() => swapchain.refreshNs)).toBe(6_944_444n);
});

test('frames that the driver keeps after they are rendered keep no staging memory', async () => {
  const { swapchain } = await rig({ presentMode: 'mailbox', disable: ['presentTiming'] });
  swapchain.on('fallback', () => {});
  layer.fail('vkWaitForPresent2KHR', 'TIMEOUT', { times: Infinity });
  const picture = new Uint8Array(64 * 48 * 4);
  for (let count = 0; count < 200; count++) {
    const frame = await swapchain.acquire();
    frame.upload(picture, { width: 64, height: 48 });
    frame.present();
  }
  // Two are outstanding, one is being drawn, and one is acquired ahead.
  expect(layer.calls().vkAllocateMemory).toBeLessThanOrEqual(swapchain.maxFrameLatency + 2);
});
