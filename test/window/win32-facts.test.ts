// What real Windows does and Wine does not, by posting its messages.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { listeningWindow, xdotool } from '../rigs/desktops';
import { window } from '../rigs/rig';
import { poke } from '../rigs/wine';

const [WM_KEYDOWN, WM_KEYUP, WM_MOUSEMOVE, WM_ENTERSIZEMOVE, WM_EXITSIZEMOVE] = [
  0x100, 0x101, 0x200, 0x231, 0x232,
];
const [VK_PROCESSKEY, VK_W, VK_LWIN] = [0xe5, 0x57, 0x5b];
const keys = (of) => () => of(/key/).map(({ type, code }) => `${type} ${code}`);

test('a letter that an input method has taken is still a key', async () => {
  const { made, of } = await listeningWindow('win32');
  poke(made, WM_KEYDOWN, `${VK_PROCESSKEY}:0x110001`);
  poke(made, WM_KEYUP, `${VK_W}:0xc0110001`);
  await expect.poll(keys(of)).toEqual(['keydown KeyW', 'keyup KeyW']);
});

test("a key is released though no message says so: after a drag, and the Windows key after the shell's shortcuts", async () => {
  const { made, of } = await listeningWindow('win32');
  poke(made, WM_KEYDOWN, `${VK_W}:0x110001`);
  for (const message of [WM_ENTERSIZEMOVE, WM_EXITSIZEMOVE]) poke(made, message, 0);
  await expect.poll(keys(of)).toEqual(['keydown KeyW', 'keyup KeyW']);
  poke(made, WM_KEYDOWN, `${VK_LWIN}:0x15b0001`);
  await expect.poll(() => keys(of)().slice(2)).toEqual(['keydown MetaLeft', 'keyup MetaLeft']);
});

test("a locked pointer's motion is raw input's, and where the cursor lands is none", async () => {
  const { made, of } = await listeningWindow('win32');
  await made.setPointerLock(true);
  poke(made, WM_MOUSEMOVE, '0:0x500050', '0:0x600060');
  xdotool('key', 'F9');
  await expect.poll(() => of(/keyup/)).toHaveLength(1);
  expect(of(/pointermove/)).toEqual([]);
});

test('on a monitor of another scale, the content scales and the frame is added to it', async () => {
  const made = await window({ width: 200, height: 120 });
  expect([144, 192].map((dpi) => poke(made, 'dpi', dpi))).toEqual(['300x180', '400x240']);
});

test('a size waits for fullscreen to end, and it is maximized, minimized and restored', async () => {
  const made = await window({ width: 200, height: 120, keepAwake: true });
  const state = () => [made.fullscreen, made.maximized, made.width];
  await made.setFullscreen(true);
  await made.setSize(150, 90);
  await expect.poll(state).toEqual([true, false, 800]);
  await made.setFullscreen(false);
  await expect.poll(state).toEqual([false, false, 150]);
  await made.maximize();
  await expect.poll(() => made.maximized && made.width > 700).toBe(true);
  await made.restore();
  await expect.poll(state).toEqual([false, false, 150]);
  expect(await Promise.all([once(made, 'visibility'), made.minimize()])).toMatchObject([
    [{ visible: false }],
    undefined,
  ]);
});
