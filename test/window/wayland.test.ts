import { once } from 'node:events';
import { join } from 'node:path';
import koffi from 'koffi';
import { expect, test } from 'vitest';
import { listMonitors } from 'vkpresent';
import { root } from '../rigs/processes';
import { device, display, rig, show, showMany, window } from '../rigs/rig';
import { startSway } from '../rigs/sway';

/** Presents until a frame of this size has been shown. */
async function showsAt(swapchain, width, height) {
  const next = async () => [
    (await (await show(swapchain)).presented()).status,
    swapchain.width,
    swapchain.height,
  ];
  await expect.poll(next).toEqual(['presented', width, height]);
}

async function onSway(options = {}) {
  const sway = await startSway();
  const made = await window({ ...sway.options, width: 200, height: 100, ...options });
  const swapchain = await (await device({ target: made })).createSwapchain(made, { maxFrameLatency: 1 });
  const fallbacks = [];
  swapchain.on('fallback', (fallback) => fallbacks.push(fallback));
  return { sway, made, swapchain, fallbacks };
}

test('a compositor that offers feedback and never gives any, as headless Sway 1.7 does, is a named fallback', async () => {
  const { sway, swapchain, fallbacks } = await onSway();
  await showsAt(swapchain, 200, 100);
  const { source } = await (await show(swapchain)).presented();
  const silent = sway.command('-t', 'get_version').minor <= 7;
  expect([source, swapchain.mechanisms.wait]).toEqual(
    silent ? ['queue', 'queue'] : ['compositor', 'wayland-feedback'],
  );
  expect(fallbacks).toMatchObject(silent ? [{ from: 'wayland-feedback', to: 'queue' }] : []);
});

test.each(['fifo', 'mailbox'])(
  'on nested Sway the last frame of a %s burst settles, on a new swapchain too',
  async (presentMode) => {
    const sway = await startSway((await display('x11')).name);
    const made = await window(sway.options);
    const gpu = await device({ target: made });
    for (const length of [60, 1]) {
      const swapchain = (await gpu.createSwapchain(made, { presentMode })).on('fallback', () => {});
      expect((await (await showMany(swapchain, length)).at(-1).presented()).status).toBe('presented');
      await swapchain.close();
    }
  },
);

test('fullscreen and back, again and again, while presenting', async () => {
  await display('wayland');
  const { where, swapchain } = await rig();
  for (let round = 0; round < 3; round++) {
    await showsAt(swapchain, 64, 48);
    expect(where.fullscreen).toBe(false);
    await where.setFullscreen(true);
    await showsAt(swapchain, 800, 600);
    expect(where.fullscreen).toBe(true);
    await where.setFullscreen(false);
  }
  for (let round = 0; round < 30; round++)
    await Promise.all([where.setFullscreen(round % 2 === 0), show(swapchain)]);
  await showsAt(swapchain, 64, 48);
});

test('a window can open fullscreen', async () => {
  await display('wayland');
  const made = await window({ fullscreen: true });
  expect(made).toMatchObject({ platform: 'wayland', fullscreen: true, width: 800, height: 600, x11Id: null });
  await showsAt(await (await device()).createSwapchain(made), 800, 600);
});

test('on a HiDPI monitor frames have twice the pixels, and sizes stay a multiple of the scale', async () => {
  await display('wayland', { scale: 2 });
  const { where, swapchain } = await rig();
  expect(where.scale).toBe(2);
  await showsAt(swapchain, 128, 96);
  await swapchain.configure({ width: 101, height: 51 });
  await showsAt(swapchain, 102, 52);
});

test("frames reach another toolkit's window, given by pointers, which is left in order", async () => {
  const { name } = await display('wayland');
  const toolkit = koffi.load(join(root, 'build/Release/libwayland_toolkit.so'));
  const pointers = {
    display: BigInt(toolkit.func('uint64_t toolkitConnect(const char *)')(name)),
    surface: BigInt(toolkit.func('uint64_t toolkitOpenWindow()')()),
  };
  const target = { kind: 'wayland', ...pointers, width: 80, height: 60 };
  const swapchain = await (await device({ target })).createSwapchain(target);
  await showsAt(swapchain, 80, 60);
  await swapchain.configure({ width: 0, height: 0 });
  const suspended = swapchain.acquire();
  await swapchain.configure({ width: 90, height: 70 });
  expect(await (await suspended).present().presented()).toMatchObject({
    status: 'presented',
    source: 'compositor',
  });
  await swapchain.close();
  expect(toolkit.func('int toolkitClose()')()).toBe(1);
});

test('the compositor shows the title as typed, in its own decorations, and its Close closes the window', async () => {
  const title = 'Привет 世界 مرحبا 🙂';
  const { sway, made, swapchain } = await onSway({ title });
  await showsAt(swapchain, 200, 100);
  // A floating window that decorates itself has the border 'csd'.
  expect(sway.view()).toMatchObject({ name: title, border: 'normal' });
  const closed = once(made, 'close');
  sway.command('kill');
  for await (const frame of swapchain.frames()) await frame.present().presented({ timeoutMs: 100 });
  expect(await closed).toEqual([undefined]);
});

test("the user's resizing, a chosen monitor and that monitor's scale all reach the frames", async () => {
  const { sway, made, swapchain } = await onSway();
  expect(await listMonitors(sway.options)).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ name: 'HEADLESS-2', width: 640, height: 480, scale: 2 }),
    ]),
  );
  await showsAt(swapchain, 200, 100);
  sway.command('border none; resize set 300 150');
  await showsAt(swapchain, 300, 150);
  await made.setFullscreen(true, { monitor: 'HEADLESS-2' });
  await showsAt(swapchain, 640, 480);
  expect([made.scale, sway.view().rect.x]).toEqual([2, 800]);
});

test('a hidden window reports no frame as shown, and goes on when it is back', async () => {
  const { sway, swapchain } = await onSway();
  await showsAt(swapchain, 200, 100);
  sway.command('move scratchpad');
  let hidden;
  await expect
    .poll(async () => (await (hidden = await show(swapchain)).presented({ timeoutMs: 300 })).status)
    .toBe('timeout');
  sway.command('scratchpad show');
  expect(['presented', 'replaced', 'out-of-date']).toContain((await hidden.presented()).status);
  expect((await (await show(swapchain)).presented()).status).toBe('presented');
});
