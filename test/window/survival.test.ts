// What must never end a window's connection to its compositor.
import { expect, test } from 'vitest';
import { listeningWindow, xdotool } from '../rigs/desktops';
import { nested, shown } from '../rigs/nested';
import { whileServerIsStopped } from '../rigs/rig';

test('a seat that takes the devices and then goes away', async () => {
  const { made, command, of, events } = await listeningWindow('wayland');
  const seats = () => command('-t', 'get_seats').map(({ name, devices }) => `${name} ${devices.length > 0}`);
  command('seat seat0 fallback false; seat away keyboard_grouping none; seat away attach *');
  await expect.poll(seats).toContain('away true');
  const heardKey = () => xdotool('click', 1, 'key', 'a') + of(/keydown/).length;
  await expect.poll(() => of(/blur/)).not.toEqual([]);
  command('seat seat0 attach *');
  command('reload');
  await expect.poll(seats).toEqual(['seat0 true']);
  events.length = 0;
  await expect.poll(heardKey).not.toBe('0');
  expect(made.closed).toBe(false);
});

const FLOODS = {
  titles: (made, turn) => made.setTitle(`Loading file ${turn}`),
  sizes: (made, turn) => made.setSize(300 - (turn % 2), 200),
  cursors: (made, turn) => made.setCursor(turn % 2 ? 'wait' : 'text'),
  locks: (made, turn) => made.setPointerLock(turn % 2 === 1),
  fullscreen: (made, turn) => made.setFullscreen(turn % 2 === 1),
};

test.each(Object.keys(FLOODS))(
  'a flood of %s, to a compositor that is stopped and to one that runs',
  async (kind) => {
    const compositor = await nested('weston');
    const { made, showsAt } = await shown({ resizable: false });
    xdotool('mousemove', 0, 0, 'mousemove', 799, 599, 'mousemove', 400, 300);
    await whileServerIsStopped(async () => {
      for (let turn = 0; turn <= 5000; turn++) await FLOODS[kind](made, turn);
    }, compositor);
    await Promise.all(Array.from({ length: 2001 }, (_, turn) => FLOODS[kind](made, turn)));
    await showsAt(300, 200);
    expect(made.closed).toBe(false);
  },
);
