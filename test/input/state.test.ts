// Input's order, and what is held.
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { DESKTOPS, listeningWindow, xdotool } from '../rigs/desktops';
import { node, output } from '../rigs/processes';
import { windowManagerCaughtUp } from '../rigs/x11';

describe.each(['x11', 'wayland'])('on %s', (platform) => {
  test('while JavaScript is busy, each event keeps its own position', async () => {
    const { of, moveTo } = await listeningWindow(platform);
    for (const [x, button] of [
      [100, 5],
      [150, 5],
      [200, 1],
    ]) {
      moveTo(x, 50);
      xdotool('click', button);
    }
    moveTo(250, 60);
    await expect.poll(() => of(/wheel|pointerdown/).map(({ x }) => Math.round(x))).toEqual([100, 150, 200]);
  });

  test('a release comes though nobody was listening in between', async () => {
    const { made } = await listeningWindow(platform);
    made.removeAllListeners();
    for (const [event, command, what] of [
      ['key', 'key', 'Shift_L'],
      ['pointer', 'mouse', 1],
    ]) {
      await Promise.all([once(made, `${event}down`), xdotool(`${command}down`, what)]);
      const [[released]] = await Promise.all([once(made, `${event}up`), xdotool(`${command}up`, what)]);
      expect(released.type).toBe(`${event}up`);
    }
  });
});

test("a window manager's shortcut is no loss of the focus, and a key that is let go during it is released", async () => {
  const { of } = await listeningWindow('x11');
  // Openbox grabs the keyboard for this, and has no other window to go to.
  xdotool('keydown', 'w', 'keydown', 'e', 'keydown', 'alt', 'key', 'Tab');
  await windowManagerCaughtUp();
  xdotool('keyup', 'e', 'keyup', 'alt');
  await expect
    .poll(() => of(/keyup/).map(({ code }) => code))
    .toEqual(expect.arrayContaining(['KeyE', 'AltLeft']));
  expect([of(/blur/), of(/keyup/).filter(({ code }) => code === 'KeyW')]).toEqual([[], []]);
  xdotool('keyup', 'w');
  await expect.poll(() => of(/keyup/).at(-1).code).toBe('KeyW');
});

test('a seat that comes later is heard too', async () => {
  const { of, command } = await listeningWindow('wayland');
  command('seat seat0 fallback false; seat desk attach *; seat desk fallback true');
  expect(command('-t', 'get_seats').find(({ name }) => name === 'desk').devices).not.toEqual([]);
  expect(command('-t', 'get_seats').find(({ name }) => name === 'seat0').devices).toEqual([]);
  // Sway tells a new keyboard of the focus only when that changes.
  const heard = () =>
    xdotool('mousemove', 900, 700, 'click', 1, 'mousemove', 250, 150, 'click', 1, 'key', 'F8') +
    [of(/keydown/), of(/pointerdown/)].every(({ length }) => length > 0);
  await expect.poll(heard).toBe('true');
});

test('in a locale that names no encoding, dead keys compose and nothing is written to standard error', async () => {
  await DESKTOPS.x11(1);
  output('setxkbmap', 'fr');
  const script = `require('vkpresent').openWindow().then((window) => {
    window.on('focus', () => console.log('ready')).on('text', ({ text }) => [console.log(text), window.close()]);
  })`;
  const child = node(['-e', script], { env: { LC_ALL: '', LC_CTYPE: '', LANG: 'en_IN' } });
  await child.printed('ready');
  xdotool('key', 34, 26);
  expect(await child.ended).toMatchObject({ stdout: 'ready\nê\n', stderr: '' });
});
