import { expect, test } from 'vitest';
import { listDirectDisplays } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { code, device, rig, shared, stubEnv } from '../rigs/rig';

const DISPLAY = { kind: 'display' };
const explains = (name, text) => ({ ...code(name), message: expect.stringMatching(text) });

test.each([
  ['unplug', /^No display is connected to \/dev\/dri\/card0\. Connect one/],
  ['forbidden', /^This user has no permission to open \/dev\/dri\/card0\. .*video/],
  ['held', /^A desktop or another process holds \/dev\/dri\/card0\. Stop/],
])(
  'with the fault %s none is listed, the error has the cause and the cure, and that cures it',
  async (fault, text) => {
    shared.card.fail(fault);
    expect(await listDirectDisplays()).toEqual([]);
    await expect(device()).rejects.toMatchObject(explains('NO_DISPLAY', text));
    shared.card.heal();
    expect((await rig()).swapchain.surface).toBe('display');
  },
);

test('lavapipe has none', async () => {
  stubEnv('VK_DRIVER_FILES', process.env.VK_DRIVER_FILES.split(':')[1]);
  expect(await listDirectDisplays()).toEqual([]);
  await expect(device()).rejects.toMatchObject(
    explains('UNSUPPORTED', /VK_KHR_display, and lavapipe has none/),
  );
});

test('a display or a mode that is not there is an error that lists those that are', async () => {
  const gpu = await device();
  for (const open of [(target) => device({ target }), (target) => gpu.createSwapchain(target)]) {
    await expect(open({ ...DISPLAY, display: 4 })).rejects.toMatchObject(
      explains('NO_DISPLAY', /no display 4.*0 or '.*3 or '/),
    );
    await expect(open({ ...DISPLAY, width: 640, refreshHz: 120 })).rejects.toMatchObject(
      explains('UNSUPPORTED', /640x\* at 120 Hz.*640x360 at 60 Hz, 320x200 at 60 Hz, 320x200 at 120 Hz/),
    );
  }
});

test('a device that cannot drive the display says which can', async () => {
  await expect(device({ select: 'software' })).rejects.toMatchObject(code('NO_DEVICE'));
  await expect(
    (await device({ target: undefined, select: 'hardware' })).createSwapchain(DISPLAY),
  ).rejects.toMatchObject(explains('UNSUPPORTED', /openDevice\(\{ target: \{ kind: 'display' \} \}\)/));
});

test.each(['INITIALIZATION_FAILED', 'DEVICE_LOST'])(
  'a first swapchain that is refused with %s spares the device, and frees the display',
  async (result) => {
    const gpu = await device();
    layer.fail('vkCreateSwapchainKHR', result);
    await expect(gpu.createSwapchain(DISPLAY)).rejects.toMatchObject(
      explains('NO_DISPLAY', /cannot take the display/),
    );
    expect([gpu.lost, (await gpu.createSwapchain(DISPLAY)).width]).toEqual([false, 640]);
  },
);

test('bad targets and settings get a clear error', async () => {
  const { gpu, swapchain } = await rig();
  for (const [wrong, text] of [
    [{ display: true }, 'for target.display'],
    [{ display: -1 }, 'for target.display'],
    [{ refreshHz: '60' }, 'for target.refreshHz'],
    [{ hz: 60 }, "Unknown option 'hz'"],
  ])
    await expect(gpu.createSwapchain({ ...DISPLAY, ...wrong })).rejects.toThrow(text);
  await expect(gpu.createSwapchain(DISPLAY)).rejects.toMatchObject(
    explains('INVALID_STATE', /has a swapchain already/),
  );
  await expect(swapchain.configure({ width: 320 })).rejects.toMatchObject(
    explains('UNSUPPORTED', /another mode/),
  );
  await expect(swapchain.configure({ presentMode: 'mailbox' })).rejects.toMatchObject(
    explains('UNSUPPORTED', /it has: fifo/),
  );
});
