import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { listMonitors } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { arrange, pattern, pixelAt, screenshot } from '../rigs/pixels';
import { output } from '../rigs/processes';
import { code, device, display, isPending, rig, show, showMany, window } from '../rigs/rig';
import { CLEAN_EXIT, scenario } from '../rigs/scenario';
import { foreignWindow, windowManager } from '../rigs/x11';

const TITLE = 'Привет 世界 مرحبا 🙂';
const shownTitle = ({ x11Id }) => output('xprop', '-id', x11Id, '_NET_WM_VISIBLE_NAME');

beforeEach(async () => {
  await display('x11');
});

test.each(['rgba8', 'bgra8'])(
  "the X server's pixels equal a %s upload with an odd width and a padded stride",
  async (format) => {
    const { where, swapchain } = await rig({ width: 101, height: 57 });
    const image = pattern(101, 57);
    const frame = await swapchain.acquire();
    frame.upload(arrange(image, 101, { format, stride: 431 }), { format, stride: 431 });
    await frame.present().presented();
    await expect.poll(() => Buffer.compare(screenshot(where.x11Id).data, image)).toBe(0);
  },
);

test('500 rapid resizes while presenting lose no promise and leave no object behind', async () => {
  const { where, swapchain } = await rig();
  const settle = async (width, height) => {
    await where.setSize(width, height);
    for (let count = 0; count < 8; count++) await (await show(swapchain)).released();
    await expect.poll(() => layer.live().SwapchainKHR).toBe(1);
    return Object.values(layer.live()).reduce((sum, count) => sum + count);
  };
  const before = await settle(64, 48);

  let resizing = true;
  const waits = [];
  const loop = (async () => {
    while (resizing) {
      const presentation = await show(swapchain);
      waits.push(presentation.queued(), presentation.released(), swapchain.waitForPresent(presentation.id));
    }
  })();
  for (let count = 0; count < 500; count++) {
    const width = 40 + ((count * 7) % 200);
    await where.setSize(width, 30 + ((count * 13) % 150));
    await sleep(count % 4);
    // Most sizes race the frames. Every fifth must reach the swapchain, however slowly frames come.
    while (count % 5 === 4 && swapchain.width !== width)
      await Promise.race([once(swapchain, 'resize'), loop]);
  }
  resizing = false;
  await Promise.all([loop, ...waits]);
  expect(layer.calls().vkCreateSwapchainKHR).toBeGreaterThan(100);
  // How many frames are in use at once depends on timing, and each has five objects.
  expect(await settle(65, 48)).toBeLessThanOrEqual(before + 3 * 5);
  expect(screenshot(where.x11Id)).toMatchObject({ width: swapchain.width, height: swapchain.height });
});

test("a resize by another program fires 'resize' on the window and the swapchain", async () => {
  const { where, swapchain } = await rig();
  await show(swapchain);
  const resized = [once(where, 'resize'), once(swapchain, 'resize')];
  output('xdotool', 'windowsize', where.x11Id, 200, 100);
  expect(await resized[0]).toEqual([{ width: 200, height: 100, scale: 1 }]);
  expect(await swapchain.acquire()).toMatchObject({ width: 200, height: 100 });
  expect(await resized[1]).toEqual([{ width: 200, height: 100 }]);
});

test('a title in any script is shown as typed', async () => {
  await windowManager();
  const made = await window({ title: TITLE });
  await expect.poll(() => shownTitle(made)).toContain(TITLE);
  await made.setTitle('二');
  await expect.poll(() => shownTitle(made)).toContain('"二"');
});

test("the user's Close ends frames() after the frame in hand, and fires 'close'", async () => {
  await windowManager();
  const { where, swapchain } = await rig();
  await expect.poll(() => shownTitle(where)).toContain('vkpresent');
  const closed = once(where, 'close');
  let count = 0;
  for await (const frame of swapchain.frames()) {
    if (++count === 3) output('wmctrl', '-i', '-c', where.x11Id);
    await sleep(20);
    frame.clear([1, 0, 0, 1]);
    await frame.present().presented();
  }
  expect(await closed).toEqual([undefined]);
  expect(swapchain.closed).toBe(true);
});

test.each([true, false])(
  'fullscreen fills the chosen monitor, and ends (window manager: %s)',
  async (managed) => {
    output('xrandr', '--setmonitor', 'left', '500/100x600/100+0+0', 'screen');
    output('xrandr', '--setmonitor', 'right', '300/100x400/100+500+0', 'none');
    if (managed) await windowManager();
    expect(await listMonitors()).toMatchObject([
      { name: 'left' },
      { name: 'right', x: 500, y: 0, width: 300, height: 400 },
    ]);
    const made = await window({ monitor: 'right' });
    const state = () => [made.fullscreen, made.width, made.height];
    await expect.poll(state).toEqual([true, 300, 400]);
    expect(output('xwininfo', '-id', made.x11Id)).toMatch(/Absolute upper-left X: +500/);
    await made.setFullscreen(true, { monitor: 0 });
    await expect.poll(state).toEqual([true, 500, 600]);
    await made.setFullscreen(false);
    await expect.poll(state).toEqual([false, 64, 48]);
    await expect(made.setFullscreen(true, { monitor: 'middle' })).rejects.toThrow(
      "0 or 'left', 1 or 'right'",
    );
  },
);

test('a later call is not overtaken by one that had to look for its monitor', async () => {
  const made = await window();
  await Promise.all([made.setFullscreen(true, { monitor: 0 }), made.setFullscreen(false)]);
  // Its answer comes after the news of those.
  await made.setTitle('later');
  expect(made).toMatchObject({ fullscreen: false, width: 64, height: 48 });
});

test('a window that went fullscreen before its window manager started comes back', async () => {
  const made = await window({ fullscreen: true });
  await windowManager();
  await made.setFullscreen(false);
  await expect.poll(() => [made.fullscreen, made.width, made.height]).toEqual([false, 64, 48]);
});

test('Xft.dpi sets the scale', async () => {
  output('xprop', '-root', '-f', 'RESOURCE_MANAGER', '8s', '-set', 'RESOURCE_MANAGER', 'Xft.dpi:\t192\n');
  expect(await window()).toMatchObject({ width: 128, height: 96, scale: 2 });
});

test.each(['x11', 'wayland'])('an idle %s window and its swapchain never wake a thread', async (platform) => {
  if (platform === 'wayland') await display(platform);
  const { swapchain } = await rig();
  await (await showMany(swapchain, 3))[2].presented();
  const switches = () =>
    readdirSync('/proc/self/task')
      .map((task) => readFileSync(`/proc/self/task/${task}/status`, 'utf8'))
      .filter((status) => status.startsWith('Name:\tvkp-'))
      .map((status) => status.match(/^(State|.*ctxt_switches):.*/gm).join());
  const quiet = async () => JSON.stringify(switches()) === JSON.stringify(await sleep(400).then(switches));
  await expect.poll(quiet).toBe(true);
  expect(switches().length).toBeGreaterThanOrEqual(5);
});

test('presents to a window that is unmapped still settle, and show once it is back', async () => {
  const { where, swapchain } = await rig();
  output('xdotool', 'windowunmap', '--sync', where.x11Id);
  expect(await (await showMany(swapchain, 10))[9].presented()).toMatchObject({ source: 'queue' });
  output('xdotool', 'windowmap', '--sync', where.x11Id);
  await show(swapchain);
  await expect.poll(() => pixelAt(screenshot(where.x11Id), 0, 0)[2]).toBe(255);
});

test.each([
  ['an id', (id) => id],
  ['4 bytes', (id) => Buffer.from(Uint32Array.of(0, id).buffer, 4)],
  ['8 bytes', (id) => Buffer.from(BigUint64Array.of(BigInt(id)).buffer)],
])("frames appear in another program's window, given as %s, and follow its size", async (_, handle) => {
  const { id } = await foreignWindow(120, 90);
  const target = { kind: 'x11', window: handle(id) };
  const swapchain = await (await device({ target })).createSwapchain(target);
  const frame = await swapchain.acquire();
  frame.clear([1, 0, 1, 1]);
  await frame.present().presented();
  await expect.poll(() => pixelAt(screenshot(id), 119, 89)).toEqual([255, 0, 255, 255]);

  output('xdotool', 'windowsize', '--sync', id, 150, 70);
  await expect.poll(() => show(swapchain).then(() => [swapchain.width, swapchain.height])).toEqual([150, 70]);
  await expect(swapchain.configure({ width: 10 })).rejects.toMatchObject(code('UNSUPPORTED'));
  await swapchain.close();
  expect(output('xwininfo', '-id', id)).toContain('IsViewable');
});

test('a window id that does not exist is a clear error', async () => {
  const gpu = await device();
  await expect(gpu.createSwapchain({ kind: 'x11', window: 123456 })).rejects.toMatchObject({
    ...code('SURFACE_LOST'),
    message: expect.stringContaining('no window with id 123456'),
  });
  await expect(gpu.createSwapchain({ kind: 'x11', window: Buffer.alloc(3) })).rejects.toThrow('4 or 8 bytes');
});

test('a foreign window that is destroyed in mid-present is ERR_VK_SURFACE_LOST', async () => {
  const { id, program } = await foreignWindow(120, 90);
  const swapchain = await (await device()).createSwapchain({ kind: 'x11', window: id });
  const loop = showMany(swapchain, Infinity);
  expect(await isPending(loop)).toBe(true);
  program.child.kill();
  await expect(loop).rejects.toMatchObject(code('SURFACE_LOST'));
});

test('only pending work keeps a process alive: no swapchain, barrier, held frame or wait for a future id', async () => {
  expect(await scenario('forget a swapchain', (await foreignWindow(32, 32)).id)).toMatchObject({
    ...CLEAN_EXIT,
    status: 'presented',
  });
});
