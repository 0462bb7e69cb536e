// A locked pointer's motion is whole and true. Sway inside Xvfb has no true relative motion, so it is left out.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import koffi from 'koffi';
import { expect, test } from 'vitest';
import { DESKTOPS, listeningWindow, xdotool } from '../rigs/desktops';
import { node, tempFolder } from '../rigs/processes';
import { window } from '../rigs/rig';

/** Moves far past any edge, and returns the moves that were told. A key shows that all have come. */
async function sweep({ of, events }) {
  events.length = 0;
  xdotool(...Array(10).fill(['mousemove_relative', '--', 300, -70]).flat(), 'key', 'F9');
  await expect.poll(() => of(/keyup/)).toHaveLength(1);
  const moves = of(/pointermove/);
  const total = (axis) => moves.reduce((sum, move) => sum + move[axis], 0);
  return { x: total('movementX'), y: total('movementY'), places: new Set(moves.map(({ x }) => x)).size };
}
const WHOLE = { x: 3000, y: -700, places: 1 };

test('while a button is held, whose release still comes', async () => {
  const desktop = await listeningWindow('x11');
  xdotool('mousedown', 3);
  await expect.poll(() => desktop.of(/pointerdown/)).toHaveLength(1);
  await desktop.made.setPointerLock(true);
  expect(await sweep(desktop)).toEqual(WHOLE);
  xdotool('mouseup', 3);
  await expect.poll(() => desktop.of(/pointerup/)).toMatchObject([{ button: 2, x: 10, y: 10 }]);
});

test('in a window that is mostly off the screen, and the pointer is back where it was afterwards', async () => {
  const desktop = await listeningWindow('x11');
  xdotool('windowmove', '--sync', desktop.made.x11Id, 740, 500, 'mousemove', 770, 550);
  await desktop.made.setPointerLock(true);
  await sweep(desktop);
  expect(await sweep(desktop)).toEqual(WHOLE);
  await desktop.made.setPointerLock(false);
  expect(xdotool('getmouselocation')).toContain('x:770 y:550');
});

test('as the focus goes and comes back', async () => {
  const desktop = await listeningWindow('x11');
  const { made, of, events } = desktop;
  await made.setPointerLock(true);
  const other = await window({ x: 600, y: 400 });
  await expect.poll(() => of(/blur/)).toHaveLength(1);
  await expect.poll(() => xdotool('mousemove', 700, 20, 'getmouselocation')).toContain('x:700 y:20');
  events.length = 0;
  xdotool('mousemove_relative', 30, 0);
  await other.close();
  await expect.poll(() => of(/focus/)).toHaveLength(1);
  await made.setPointerLock(true);
  expect(of(/pointermove/)).toEqual([]);
  expect(await sweep(desktop)).toEqual(WHOLE);
});

/** As a VNC server does: XTEST's motion to a place, from a device that calls itself relative. */
function sendPlaces(...places) {
  const [xlib, xtest] = ['libX11.so.6', 'libXtst.so.6'].map((name) => koffi.load(name));
  const connection = xlib.func('void *XOpenDisplay(const char *)')(process.env.DISPLAY);
  const move = xtest.func('int XTestFakeMotionEvent(void *, int, int, int, unsigned long)');
  for (const [x, y] of places) move(connection, 0, x, y, 0);
  xlib.func('int XCloseDisplay(void *)')(connection);
}

test("from a remote desktop's places, also past the window's edge, and from a mouse in between", async () => {
  const desktop = await listeningWindow('x11');
  const { made, of, events } = desktop;
  await made.setPointerLock(true);
  const total = (axis) => of(/pointermove/).reduce((sum, move) => sum + move[axis], 0);
  // The pointer is at 210, 130, and the window ends at 520, 360.
  sendPlaces([213, 130], [216, 128], [600, 200], [700, 500], [790, 590], [300, 200]);
  await expect.poll(() => [total('movementX'), total('movementY')]).toEqual([90, 70]);
  events.length = 0;
  xdotool('mousemove_relative', 5, 7);
  sendPlaces([306, 208]);
  await expect.poll(() => [total('movementX'), total('movementY')]).toEqual([6, 8]);
  expect(await sweep(desktop)).toEqual(WHOLE);
});

test('without XInput it is measured from a place on the screen', async () => {
  await DESKTOPS.x11(1);
  const folder = tempFolder();
  writeFileSync(join(folder, 'libxcb-xinput.so.0'), '');
  const script = `require('vkpresent').openWindow({ x: 700, y: 100 }).then(async (window) => {
    let total = 0;
    await new Promise((resolve) => window.on('focus', resolve));
    await window.setPointerLock(true);
    window.on('pointermove', ({ movementX }) => console.log('moved', (total += movementX)));
    console.log('locked');
  })`;
  const child = node(['-e', script], { env: { LD_LIBRARY_PATH: folder } });
  await child.printed('locked');
  for (let step = 1; step <= 8; step++) {
    xdotool('mousemove_relative', 20, 0);
    await child.printed(`moved ${20 * step}\n`);
  }
});
