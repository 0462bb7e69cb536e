// What a window says of itself follows the desktop.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { DESKTOPS } from '../rigs/desktops';
import { nested, shown } from '../rigs/nested';
import { screenshot } from '../rigs/pixels';
import { launch, output, tempFolder } from '../rigs/processes';
import { device, display, show, warnings, whileServerIsStopped, window } from '../rigs/rig';
import { startSway } from '../rigs/sway';
import { windowManager, windowManagerCaughtUp } from '../rigs/x11';

const MANAGERS = {
  Openbox: () => display('x11').then(windowManager),
  async Mutter() {
    await display('x11');
    const folder = tempFolder();
    const env = {
      HOME: folder,
      XDG_RUNTIME_DIR: folder,
      GSETTINGS_BACKEND: 'memory',
      DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    };
    const mutter = launch('mutter', ['--x11', '--sm-disable'], { env: { ...env, VK_LAYER_PATH: undefined } });
    await expect.poll(() => output('wmctrl', '-m')).toMatch(/mutter/i);
    // It gives its name before it listens for requests.
    await windowManagerCaughtUp();
    return mutter;
  },
};
const becomes = (made, state) =>
  expect.poll(() => Object.fromEntries(Object.keys(state).map((name) => [name, made[name]]))).toEqual(state);

describe.each(Object.keys(MANAGERS))('on X11 with %s', (name) => {
  test('it is maximized, minimized and restored', async () => {
    await MANAGERS[name]();
    const made = await window({ width: 200, height: 100 });
    const seen = [];
    made.on('visibility', ({ visible }) => seen.push(visible));
    await made.maximize();
    await becomes(made, { maximized: true, width: 800 });
    await made.minimize();
    await expect.poll(() => seen.at(-1)).toBe(false);
    await made.restore();
    await becomes(made, { maximized: false, width: 200, height: 100 });
    await expect.poll(() => seen.at(-1)).toBe(true);
  });

  test.each(['after', 'before'])(
    'a size that is set %s it is seen to be maximized is the one it is restored to',
    async (when) => {
      await MANAGERS[name]();
      const made = await window({ width: 200, height: 100 });
      const maximizing = made.maximize();
      if (when === 'after') await becomes(made, { maximized: true, width: 800 });
      await Promise.all([maximizing, made.setSize(150, 90)]);
      await becomes(made, { maximized: true, width: 800 });
      await made.restore();
      await becomes(made, { maximized: false, width: 150, height: 90 });
    },
  );

  test.each([true, false])(
    'one that opens in fullscreen leaves it with its own size (resizable: %s)',
    async (resizable) => {
      await MANAGERS[name]();
      const made = await window({ width: 200, height: 100, resizable, fullscreen: true });
      await becomes(made, { fullscreen: true, width: 800, height: 600 });
      await made.setFullscreen(false);
      await becomes(made, { fullscreen: false, width: 200, height: 100 });
    },
  );

  test.each([true, false])(
    'quick changes end as the last says, and a size waits for fullscreen to end (resizable: %s)',
    async (resizable) => {
      await MANAGERS[name]();
      const made = await window({ width: 200, height: 100, resizable });
      for (let turn = 0; turn < 10; turn++) await made.setFullscreen(turn % 2 === 0);
      await becomes(made, { fullscreen: false, width: 200, height: 100 });
      await made.setFullscreen(true);
      await made.setSize(150, 90);
      await becomes(made, { fullscreen: true, width: 800, height: 600 });
      await made.setFullscreen(false);
      await becomes(made, { fullscreen: false, width: 150, height: 90 });
    },
  );

  test.each([true, false])(
    'fullscreen comes though the manager stalls (resizable: %s)',
    async (resizable) => {
      const { child } = await MANAGERS[name]();
      const made = await window({ width: 200, height: 100, resizable });
      // Openbox grabs the server as it takes a window on. To stop it then would stop the server too.
      if (name === 'Openbox') await windowManagerCaughtUp();
      await whileServerIsStopped(async () => {
        for (const on of [true, false, true]) await made.setFullscreen(on);
        await made.setSize(150, 90);
        await sleep(1200);
      }, child);
      await becomes(made, { fullscreen: true, width: 800, height: 600 });
      await made.setFullscreen(false);
      await becomes(made, { fullscreen: false, width: 150, height: 90 });
    },
  );
});

test('on X11 the scale follows Xft.dpi, and the window keeps its size in units', async () => {
  await DESKTOPS.x11(1);
  const made = await window({ width: 200, height: 100 });
  await windowManagerCaughtUp();
  output('xprop', '-root', '-f', 'RESOURCE_MANAGER', '8s', '-set', 'RESOURCE_MANAGER', 'Xft.dpi:\t192\n');
  await becomes(made, { scale: 2, width: 400, height: 200 });
});

test('with no window manager too, a size waits for fullscreen to end', async () => {
  await display('x11');
  const made = await window({ fullscreen: true });
  await made.setSize(150, 90);
  expect(made).toMatchObject({ fullscreen: true, width: 800 });
  await made.setFullscreen(false);
  await becomes(made, { fullscreen: false, width: 150, height: 90 });
});

test.each(['weston', 'mutter'])('on %s it is maximized, restored and minimized', async (name) => {
  await nested(name);
  const { made, swapchain, showsAt } = await shown({ decorations: false });
  await made.maximize();
  await showsAt(800, 600);
  expect([made.maximized, made.fullscreen]).toEqual([true, false]);
  await made.restore();
  await showsAt(300, 200);
  let visible = true;
  made.on('visibility', (event) => (visible = event.visible));
  await made.minimize();
  await expect
    .poll(
      async () =>
        (await swapchain.acquire({ timeoutMs: 50 }).then((frame) => frame.present(), String)) && visible,
    )
    .toBe(false);
});

test("on X11, keepAwake counts as the user's activity", async () => {
  await display('x11');
  const made = await window({ width: 800, height: 600 });
  const swapchain = await (await device({ target: made })).createSwapchain(made);
  const isSeen = async () => (await show(swapchain)) && screenshot().data[2] === 255;
  await expect.poll(isSeen).toBe(true);
  output('xset', 's', 'noblank', 's', 'expose', 's', 'activate');
  await expect.poll(isSeen).toBe(false);
  await made.setKeepAwake(true);
  await expect.poll(isSeen).toBe(true);
});

test('on Wayland, keepAwake inhibits idling, or a warning says that it cannot', async () => {
  const sway = await startSway();
  const made = await window({ ...sway.options, keepAwake: true });
  await show((await (await device({ target: made })).createSwapchain(made)).on('fallback', () => {}));
  await expect.poll(() => sway.view()?.inhibit_idle).toBe(true);
  await made.setKeepAwake(false);
  await expect.poll(() => sway.view().inhibit_idle).toBe(false);
  await expect(made.setKeepAwake(1)).rejects.toThrow(TypeError);

  await display('wayland');
  const [[{ message }]] = await Promise.all([once(process, 'warning'), window({ keepAwake: true })]);
  expect([message, warnings.splice(0)]).toEqual([
    expect.stringContaining('idle-inhibit'),
    ['VKPRESENT_FALLBACK'],
  ]);
});
