import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { limits, openDevice, openWindow, VulkanError } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { runNode, tempFolder } from '../rigs/processes';
import { code, device, display, rig, show, window } from '../rigs/rig';
import { foreignWindow } from '../rigs/x11';

/** Evaluates an expression on the package in a child process, and returns its value or its error. */
async function evaluate(expression, env) {
  const script = `Promise.resolve(require('vkpresent')).then((vk) => ${expression}).catch(({ code, message }) => ({ code, message })).then((value) => console.log(JSON.stringify(value)))`;
  return JSON.parse((await runNode(['-e', script], { env })).stdout);
}

/** Makes the dynamic linker find an unusable file first for each of these libraries. */
function without(...libraries) {
  const folder = tempFolder();
  for (const name of libraries) writeFileSync(join(folder, name), '');
  return { LD_LIBRARY_PATH: folder, DISPLAY: ':0', WAYLAND_DISPLAY: 'wayland-0' };
}

const explains = (name, text) => ({ code: `ERR_VK_${name}`, message: expect.stringMatching(text) });

test('with no Vulkan, X11 or Wayland library the package imports, and each use says what to install', async () => {
  const env = without('libvulkan.so.1', 'libxcb.so.1', 'libwayland-client.so.0');
  expect(await evaluate('vk.openDevice()', env)).toEqual(explains('NO_LOADER', /apt-get install libvulkan1/));
  expect(await evaluate('vk.listDevices()', env)).toEqual(explains('NO_LOADER', /libvulkan\.so\.1/));
  expect(await evaluate('vk.openWindow()', env)).toEqual(
    explains('NO_DISPLAY', /libwayland-client0[^]*libxcb1/),
  );
});

test('with no driver the list is empty, and opening says what to install', async () => {
  const env = { VK_DRIVER_FILES: join(tempFolder(), 'none.json') };
  expect(await evaluate('vk.listDevices()', env)).toEqual([]);
  expect(await evaluate('vk.openDevice()', env)).toEqual(explains('NO_DEVICE', /mesa-vulkan-drivers/));
});

test('with no validation layer, asking for it says what to install', async () => {
  expect(await evaluate('vk.openDevice({ validation: true })', { VK_LAYER_PATH: tempFolder() })).toEqual(
    explains('UNSUPPORTED', /vulkan-validationlayers/),
  );
});

test('with no addon, the error names the command and the packages that build one', async () => {
  expect(await evaluate('vk.listDevices()', { VKPRESENT_ADDON: join(tempFolder(), 'none.node') })).toEqual(
    explains('NO_ADDON', /libvulkan-dev[^]*node-gyp rebuild/),
  );
});

test('with no display, the error gives the reason for each platform', async () => {
  await expect(openWindow()).rejects.toMatchObject(
    explains('NO_DISPLAY', /WAYLAND_DISPLAY is not set[^]*DISPLAY is not set[^]*vkpresent run/),
  );
  await expect(
    openWindow({ platform: 'wayland', display: join(tempFolder(), 'gone') }),
  ).rejects.toMatchObject(explains('NO_DISPLAY', /No Wayland compositor/));
});

test('a compositor that is gone gives way to X11, and one that is frozen to an error', async () => {
  const weston = await display('wayland');
  await display('x11');
  process.env.WAYLAND_DISPLAY = join(tempFolder(), 'gone');
  expect((await window()).platform).toBe('x11');
  process.kill(weston.pid, 'SIGSTOP');
  await expect(openWindow({ platform: 'wayland', display: weston.name })).rejects.toMatchObject(
    explains('NO_DISPLAY', /has not answered/),
  );
});

test('when no device fits, the error says why each was rejected, with the stack of the caller', async () => {
  const error = await (async function myOwnFunction() {
    await openDevice({ select: 'hardware' });
  })().catch((each) => each);
  expect(error).toBeInstanceOf(VulkanError);
  expect(error).toMatchObject(explains('NO_DEVICE', /0: llvmpipe.*: it is a software device/));
  await expect(openDevice({ select: 7 })).rejects.toThrow('it is not device 7');
  await expect(openDevice({ select: { name: 'Radeon' } })).rejects.toThrow("does not contain 'Radeon'");
  expect(error.stack).toContain('myOwnFunction');
});

test("a wait's error has the stack of its caller", async () => {
  await display('x11');
  const { swapchain } = await rig();
  layer.lose('vkQueuePresentKHR');
  const error = await (async function myOwnFunction() {
    await (await show(swapchain)).queued();
  })().catch((each) => each);
  expect(error).toMatchObject({ ...code('DEVICE_LOST'), stack: expect.stringContaining('myOwnFunction') });
});

test('a wrong or misspelt option says what was expected, for what, and what came', async () => {
  await display('x11');
  const { gpu, where, swapchain } = await rig();
  const cases = [
    [
      () => openDevice({ validaton: true }),
      TypeError,
      "Unknown option 'validaton' in the device options. The options are select,",
    ],
    [
      () => openDevice('software'),
      TypeError,
      "Expected an object for the device options, but received 'software'",
    ],
    [() => openDevice({ select: 'gpu' }), TypeError, "for select, but received 'gpu'"],
    [() => openDevice({ disable: ['presentwait'] }), TypeError, "for disable[0], but received 'presentwait'"],
    [
      () => openWindow({ width: 0 }),
      RangeError,
      'Expected an integer from 1 to 16384 for width, but received 0',
    ],
    [() => openWindow({ height: '360' }), TypeError, "for height, but received '360'"],
    [() => openWindow({ title: 'x'.repeat(limits.titleBytes + 1) }), RangeError, 'for title'],
    [() => gpu.createSwapchain(), TypeError, 'for target, but received undefined'],
    [() => gpu.createSwapchain({ kind: 'headless', width: 1e6, height: 1 }), RangeError, 'for target.width'],
    [
      () => gpu.createSwapchain({ kind: 'wayland', display: 0n, surface: 0n, width: 1, height: 1 }),
      RangeError,
      'for target.display',
    ],
    [
      () => gpu.createSwapchain(where, { presentMode: 'vsync' }),
      TypeError,
      "'immediate' for presentMode, but received 'vsync'",
    ],
    [() => swapchain.configure({ maxFrameLatency: 0 }), RangeError, 'for maxFrameLatency'],
    [() => swapchain.configure({ imageCount: limits.imageCount + 1 }), RangeError, 'for imageCount'],
    [() => swapchain.acquire({ timeout: 5 }), TypeError, "Unknown option 'timeout'"],
    [() => swapchain.acquire({ timeoutMs: -1 }), RangeError, 'for timeoutMs'],
    [() => swapchain.waitForPresent(1, { signal: {} }), TypeError, 'an AbortSignal'],
  ];
  for (const [action, kind, text] of cases) {
    expect(await action().catch((error) => error)).toMatchObject({
      name: kind.name,
      message: expect.stringContaining(text),
    });
  }
  expect(await evaluate('vk.openDevice()', { VKPRESENT_DISABLE: 'wait' })).toEqual({
    message: expect.stringContaining('VKPRESENT_DISABLE[0]'),
  });
});

test('the swapchain past the limit is refused', async () => {
  await display('x11');
  const gpu = await device();
  for (let count = 0; count < limits.swapchainsPerDevice; count++)
    await gpu.createSwapchain(await window({ width: 4, height: 4 }));
  await expect(gpu.createSwapchain({ kind: 'x11', window: (await foreignWindow(8, 8)).id })).rejects.toThrow(
    `at most ${limits.swapchainsPerDevice} swapchains`,
  );
});

test('a URL with a password is refused wherever it does not belong, and no message has the password', async () => {
  await display('x11');
  const { gpu, swapchain } = await rig();
  const url = `redis://:${'sesame'.repeat(20)}\x1b@127.0.0.1:1`;
  const places = [
    (value) => swapchain.configure({ barrier: value }),
    (value) => swapchain.configure({ barrier: { group: value } }),
    (value) => swapchain.configure({ barrier: { mechanism: value } }),
    (value) => swapchain.configure({ barrier: { members: value } }),
    (value) => swapchain.configure({ barrier: { [value]: 1 } }),
    (value) => swapchain.configure(value),
    (value) => gpu.createSwapchain(value),
    (value) => openDevice({ select: { name: value } }),
    (value) => openWindow({ platform: 'wayland', display: value }),
  ];
  for (const place of places)
    for (const value of [url, new URL(url), [url], [new URL(url)], { password: 'sesame' }])
      await expect(place(value)).rejects.toThrow(/^(?![^]*(sesame|[^\P{Cc}\n]))/u);
});
