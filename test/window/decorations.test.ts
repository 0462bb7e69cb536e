// Decorations, and what else the desktop is told of a window.
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DESKTOPS, xdotool } from '../rigs/desktops';
import { contentBox, DESKTOP_COLOUR, nested, shown } from '../rigs/nested';
import { node, output, tempFolder } from '../rigs/processes';
import { code, device, show, window } from '../rigs/rig';
import { CLEAN_EXIT, scenario } from '../rigs/scenario';
import { startSway } from '../rigs/sway';

test('with decorations: false it has none', async () => {
  await nested('weston');
  await shown({ decorations: false });
  await expect.poll(() => contentBox().above).toBe(DESKTOP_COLOUR);
});

test.each([
  ['open and close', 0],
  ['exit', 3],
  ['workers', 0],
  ['terminate', 0],
])("with decorated windows, the scenario '%s' ends cleanly", async (name, exitCode) => {
  await nested('weston');
  expect(await scenario(name)).toMatchObject({ ...CLEAN_EXIT, code: exitCode });
});

test('a decorated window closes while its compositor is stopped, and tells of its death', async () => {
  const weston = await nested('weston');
  const [first, second] = [await shown(), await shown({}, false)];
  process.kill(weston.pid, 'SIGSTOP');
  await first.made.close();
  const closed = once(second.made, 'close');
  process.kill(weston.pid, 'SIGKILL');
  expect(await closed).toMatchObject([code('SURFACE_LOST')]);
});

test('without cairo and libxkbcommon a window opens, says what it lacks, and still has key codes', async () => {
  await nested('weston');
  const folder = tempFolder();
  for (const name of ['libcairo.so.2', 'libxkbcommon.so.0']) writeFileSync(join(folder, name), '');
  const script = `require('vkpresent').openWindow().then(async (window) => {
    window.on('keydown', ({ key, code }) => console.log(code, key));
    for await (const frame of (await (await require('vkpresent').openDevice()).createSwapchain(window)).frames()) frame.present();
  })`;
  const child = node(['-e', script], { env: { LD_LIBRARY_PATH: folder } });
  await child.printed(/without titles.*libcairo2[^]*without keyboard layouts.*libxkbcommon0/);
  await expect
    .poll(() => xdotool('mousemove', 400, 300, 'key', 'a', 'Up') + child.output.stdout)
    .toContain('KeyA Unidentified\nArrowUp ArrowUp');
});

test('X11 is told of appId, resizable, decorations and the place of the content', async () => {
  await DESKTOPS.x11(1);
  const made = await window({ appId: 'org.example.App', resizable: false, x: 150, y: 90 });
  const plain = await window({ decorations: false });
  const told = (...words) => output(...words, '-id', made.x11Id);
  expect(told('xprop')).toMatch(/WM_CLASS.* = "org.example.App", "org.example.App"/);
  expect(told('xwininfo')).toMatch(/Absolute upper-left X: +150\n.*Y: +90/);
  expect(output('xprop', '-id', plain.x11Id, '_NET_FRAME_EXTENTS')).toContain('0, 0, 0, 0');
  await made.setFullscreen(true);
  await expect.poll(() => made.width).toBe(800);
  await made.setFullscreen(false);
  await expect.poll(() => made.width).toBe(64);
  await made.setSize(120, 80);
  await expect.poll(() => made.width).toBe(120);
  expect(told('xprop')).toMatch(/minimum size: 120 by 80\s+.*maximum size: 120 by 80/);
});

test('Wayland is told of appId and resizable', async () => {
  const sway = await startSway();
  const made = await window({ ...sway.options, appId: 'org.example.App', resizable: false, x: 5 });
  await show((await (await device({ target: made })).createSwapchain(made)).on('fallback', () => {}));
  // Sway floats a window whose size is fixed.
  await expect.poll(() => sway.view('org.example.App')).toMatchObject({ type: 'floating_con' });
});

test.each(['x11', 'wayland'])(
  'on %s, input wakes no thread of a window that has no listener for it',
  async (platform) => {
    const { options, place } = await DESKTOPS[platform](1);
    const made = await window({ ...options, width: 320, height: 240 });
    await show((await (await device({ target: made })).createSwapchain(made)).on('fallback', () => {}));
    await place();
    const switches = () =>
      readdirSync('/proc/self/task')
        .map((task) => readFileSync(`/proc/self/task/${task}/status`, 'utf8'))
        .filter((status) => status.startsWith('Name:\tvkp-window'))
        .map((status) => status.match(/^voluntary_ctxt_switches:.*/m)[0])
        .join();
    const isWoken = () =>
      switches() !==
      xdotool('mousemove', 250, 150, 'key', 'a', 'mousemove', 260, 160, 'sleep', 0.1) + switches();
    await expect.poll(isWoken).toBe(false);
    made.removeAllListeners().on('keydown', () => {});
    await expect.poll(isWoken).toBe(true);
  },
);
