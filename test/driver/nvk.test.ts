// What only a driver with ids, waits and timing can show.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import {
  code,
  device,
  display,
  rig,
  show,
  showMany,
  stubEnv,
  validationMessages,
  warnings,
  window,
} from '../rigs/rig';
import { submitMessage } from '../rigs/vulkan.mjs';

test('disabling a feature disables what needs it, from the option or from VKPRESENT_DISABLE', async () => {
  stubEnv('VKPRESENT_DISABLE', 'presentId2, presentFence');
  expect((await device()).info.features).toEqual({
    presentId: true,
    presentWait: true,
    presentId2: false,
    presentWait2: false,
    presentTiming: false,
    presentFence: false,
    presentBarrier: false,
  });
  await expect(device({ disable: ['presentId'], require: ['presentWait'] })).rejects.toThrow(
    'presentWait (disabled)',
  );
});

test.each([
  ['VK_KHR_present_wait2', 'VK_KHR_present_wait'],
  ['vkWaitForPresent2KHR', 'VK_KHR_present_wait'],
  ['VK_KHR_present_wait2 vkWaitForPresentKHR', 'wayland-feedback'],
])('a feature whose %s is missing gives way to %s', async (names, wait) => {
  layer.hide(...names.split(' '));
  const { swapchain } = await rig();
  expect([swapchain.mechanisms.wait, (await (await show(swapchain)).presented()).status]).toEqual([
    wait,
    'presented',
  ]);
});

test('a headless surface does not get the id2 that it never claimed', async () => {
  const swapchain = await (await device()).createSwapchain({ kind: 'headless', width: 8, height: 8 });
  expect(swapchain.mechanisms).toMatchObject({ id: 'VK_KHR_present_id', wait: 'VK_KHR_present_wait' });
  expect(await (await show(swapchain)).presented()).toMatchObject({
    status: 'presented',
    source: 'present-wait',
  });
});

test('swapchains with different id structs are presented in separate calls', async () => {
  const { gpu, swapchain } = await rig();
  const headless = await gpu.createSwapchain({ kind: 'headless', width: 8, height: 8 });
  layer.set('log');
  await Promise.all(
    gpu.present([await swapchain.acquire(), await headless.acquire()]).map((each) => each.presented()),
  );
  expect(layer.log('vkQueuePresentKHR').map(({ count, id, id2 }) => [count, id, id2])).toEqual([
    [1n, undefined, 1n],
    [1n, 1n, undefined],
  ]);
});

test.each([[[]], [['presentWait2']]])(
  "under Xvfb, Mesa's wait says DEVICE_LOST and never ends; a plain loop falls back and says so (%j disabled)",
  async (disable) => {
    await display('x11');
    const gpu = await device({ disable });
    const swapchain = await gpu.createSwapchain(await window());
    const from = swapchain.mechanisms.wait;
    const fellBack = once(swapchain, 'fallback');
    layer.set('log');
    const presentations = await showMany(swapchain, 50);
    for (const each of presentations)
      expect(await each.presented()).toMatchObject({ status: 'presented', source: 'queue' });
    expect(await fellBack).toMatchObject([{ job: 'wait', from, to: 'queue' }]);
    expect([from, swapchain.mechanisms.wait, gpu.lost]).toEqual([
      expect.stringMatching(/^VK_/),
      'queue',
      false,
    ]);
    expect(
      layer.log('vkWaitForPresentKHR', 'vkWaitForPresent2KHR').filter(({ succeeded }) => succeeded),
    ).toEqual([]);
  },
);

test('that fallback is a warning when nobody listens, and an error when the wait was required', async () => {
  await display('x11');
  await showMany(await (await device()).createSwapchain(await window()), 5);
  await expect.poll(() => warnings).toEqual(['VKPRESENT_FALLBACK']);
  warnings.length = 0;
  const strict = await (await device({ require: ['presentWait2'] })).createSwapchain(await window());
  await expect(showMany(strict, 5)).rejects.toMatchObject(code('UNSUPPORTED'));
});

test('DEVICE_LOST from a wait is not believed until another call confirms it', async () => {
  const { gpu, swapchain } = await rig();
  layer.fail('vkWaitForPresent2KHR', 'DEVICE_LOST', { times: 3 });
  expect([(await (await show(swapchain)).presented()).status, gpu.lost, layer.calls().faults]).toEqual([
    'presented',
    false,
    3,
  ]);
});

test("a wait that never ends can be timed out, and recreation or closing ends it as 'out-of-date'", async () => {
  // Only a required wait with no compositor beside it is never given up.
  const gpu = await device({ require: ['presentWait'] });
  const swapchain = await gpu.createSwapchain({ kind: 'headless', width: 8, height: 8 });
  await (await show(swapchain)).presented();
  layer.fail('vkWaitForPresentKHR', 'TIMEOUT', { times: Infinity });
  const first = await show(swapchain);
  expect((await first.presented({ timeoutMs: 100 })).status).toBe('timeout');
  await first.released();
  await swapchain.configure({ width: 20 });
  const second = await show(swapchain);
  await swapchain.close();
  expect([(await first.presented()).status, (await second.presented()).status]).toEqual([
    'out-of-date',
    'out-of-date',
  ]);
});

test('a fence that a failed present never signals does not hold up later releases', async () => {
  const { swapchain } = await rig();
  const frame = await swapchain.acquire();
  layer.fail('vkQueuePresentKHR', 'OUT_OF_DATE');
  layer.fail('vkWaitForFences', 'TIMEOUT', { times: Infinity });
  const failed = frame.present();
  await failed.released();
  expect(failed.times.releasedNs).toBeNull();
  layer.heal();
  await (await show(swapchain)).released();
});

test('waits that overlap acquires and presents raise no threading message, and timing results never pile up', async () => {
  const { swapchain } = await rig({ presentMode: 'mailbox' });
  await Promise.all((await showMany(swapchain, 1500)).map((each) => each.presented()));
  // A frame of the burst goes untimed when the driver's queue of results is full. After it, there is room.
  await expect.poll(async () => (await (await show(swapchain)).presented()).source).toBe('present-timing');
});

test.each([
  ['one by one', 12, 1],
  ['in a burst that fills their queue', 1, 600],
])('timing results that are missed %s are used again once they come', async (_, rounds, burst) => {
  const { swapchain } = await rig({ presentMode: 'mailbox' });
  layer.fail('vkGetPastPresentationTimingEXT', 'OUT_OF_HOST_MEMORY', { times: Infinity });
  for (let round = 0; round < rounds; round++) {
    const results = await Promise.all((await showMany(swapchain, burst)).map((each) => each.presented()));
    expect(results.map(({ source }) => source)).not.toContain('present-timing');
  }
  layer.heal();
  await expect.poll(async () => (await (await show(swapchain)).presented()).source).toBe('present-timing');
});

test("the validation layer's threading error about a wait2 is filtered, and no other message is", async () => {
  const { gpu, swapchain } = await rig();
  const threading = 'UNASSIGNED-Threading-MultipleThreads-Write';
  layer.hang('vkWaitForPresent2KHR');
  const presentation = await show(swapchain);
  await expect.poll(() => layer.calls().faults).toBe(1);
  const about = (call, type) => `${call}(): THREADING ERROR : object of type ${type} is simultaneously used`;
  const falseAlarm = about('vkQueuePresentKHR', 'VkSwapchainKHR');
  const others = [about('vkQueuePresentKHR', 'VkQueue'), about('vkDestroySwapchainKHR', 'VkSwapchainKHR')];
  for (const message of [falseAlarm, ...others]) submitMessage(gpu, threading, message);
  submitMessage(gpu, 'VUID-other', `other ${falseAlarm}`);
  layer.heal();
  await presentation.presented();
  submitMessage(gpu, threading, `after ${falseAlarm}`);
  await gpu.close();
  expect(validationMessages.splice(0).map(({ message }) => message)).toEqual([
    ...others,
    `other ${falseAlarm}`,
    `after ${falseAlarm}`,
  ]);
});

test("without present timing the time is the compositor's", async () => {
  const { swapchain } = await rig({ disable: ['presentTiming'] });
  const presentation = await show(swapchain);
  const { source, timeNs } = await presentation.presented();
  expect([swapchain.mechanisms.wait, source]).toEqual(['VK_KHR_present_wait2', 'compositor']);
  expect(timeNs).toBeLessThan(presentation.times.waitReturnedNs);
});
