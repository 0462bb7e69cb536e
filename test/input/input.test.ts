// One suite for all window systems. Keys are given by their X11 codes, which name places and not letters.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { listeningWindow, xdotool } from '../rigs/desktops';
import { host, underWine } from '../rigs/host.mjs';
import { row, show, window } from '../rigs/rig';

const KEY = {
  minus: 20,
  equal: 21,
  q: 24,
  e: 26,
  y: 29,
  enter: 36,
  control: 37,
  a: 38,
  shift: 50,
  altRight: 108,
  left: 113,
};
const tap = (...names) =>
  xdotool(
    'key',
    ...names.map((name) =>
      name
        .split('+')
        .map((each) => KEY[each])
        .join('+'),
    ),
  );
const near = (x, y) => ({ x: expect.closeTo(x, 0), y: expect.closeTo(y, 0) });
const typed = (of) => () =>
  of(/text/)
    .map(({ text }) => text)
    .join('');

const TIME_SOURCE = underWine ? 'arrival' : 'server';

describe.each(underWine ? ['win32'] : ['x11', 'wayland'])('on %s', (platform) => {
  test.each(underWine ? [row.scale] : [1, 1.25])(
    "at scale %d the pointer is in the frame's pixels, and a drag goes on outside",
    async (scale) => {
      const { made, of, moveTo } = await listeningWindow(platform, scale);
      expect([made.scale, made.width]).toEqual([scale, 320 * scale]);
      const before = process.hrtime.bigint();
      moveTo(100, 50);
      xdotool('mousedown', 1, 'click', 3);
      moveTo(500, -40);
      xdotool('mouseup', 1);
      moveTo(505, -40);
      await expect
        .poll(() => of(/pointer/))
        .toMatchObject([
          { type: 'pointermove', ...near(100, 50), movementX: expect.closeTo(90, 0), button: -1, buttons: 0 },
          {
            type: 'pointerdown',
            ...near(100, 50),
            button: 0,
            buttons: 1,
            pointerId: 1,
            pointerType: 'mouse',
          },
          { type: 'pointerdown', button: 2, buttons: 3 },
          { type: 'pointerup', button: 2, buttons: 1 },
          { type: 'pointermove', ...near(500, -40), buttons: 1 },
          { type: 'pointerup', button: 0, buttons: 0 },
          { type: 'pointerleave' },
        ]);
      const [{ timeNs, timeSource }] = of(/pointerdown/);
      expect([timeSource, timeNs > before - 20_000_000n, timeNs < process.hrtime.bigint()]).toEqual([
        TIME_SOURCE,
        true,
        true,
      ]);
    },
  );

  test('a notch of the wheel is 120, where the pointer is', async () => {
    const { of } = await listeningWindow(platform);
    xdotool('click', 5, 'keydown', KEY.control, 'click', 4, 'keyup', KEY.control);
    await expect
      .poll(() => of(/wheel/))
      .toMatchObject([
        { ...near(10, 10), deltaX: 0, deltaY: 120, ctrlKey: false },
        { deltaY: -120, ctrlKey: true },
      ]);
  });

  test("keys have the DOM's names, modifiers and text", async () => {
    const { of } = await listeningWindow(platform);
    tap('y', 'shift+a', 'control+q', 'enter', 'left');
    await expect
      .poll(() => of(/keydown|text/))
      .toMatchObject([
        { key: 'y', code: 'KeyY', repeat: false, shiftKey: false, timeSource: TIME_SOURCE },
        { text: 'y' },
        { key: 'Shift', code: 'ShiftLeft', shiftKey: true },
        { key: 'A', code: 'KeyA', shiftKey: true },
        { text: 'A' },
        { key: 'Control', ctrlKey: true },
        { key: 'q', ctrlKey: true },
        { key: 'Enter', code: 'Enter', ctrlKey: false },
        { key: 'ArrowLeft', code: 'ArrowLeft' },
      ]);
    expect(of(/keyup/).find(({ key }) => key === 'Shift')).toMatchObject({ shiftKey: false });
  });

  test('a change of layout changes `key` and not `code`, and dead keys compose', async () => {
    const { of, setLayout } = await listeningWindow(platform);
    setLayout('de');
    tap('y', 'minus', 'equal', 'e', 'altRight+q');
    await expect.poll(typed(of)).toBe('zßé@');
    const keys = of(/keydown/).map(({ key, code }) => `${code} ${key}`);
    // Wine composes by itself, and guesses the places of keys that are not ASCII.
    if (underWine) expect([keys[0], keys.at(-1)]).toEqual(['KeyY z', 'KeyQ @']);
    else expect(keys).toEqual(['KeyY z', 'Minus ß', 'Equal Dead', 'KeyE é', 'AltRight AltGraph', 'KeyQ @']);
    setLayout('ru');
    tap('q');
    await expect.poll(typed(of)).toBe('zßé@й');
    // Wine keeps its table of keys for later windows, and hears of a change only while one is open.
    setLayout('us');
    tap('q');
    await expect.poll(typed(of)).toBe('zßé@йq');
  });

  test('a held key repeats, and losing the focus releases what was held', async () => {
    const { of, options, gpu, events } = await listeningWindow(platform);
    xdotool('keydown', KEY.a);
    await expect.poll(() => of(/keydown/).length).toBeGreaterThan(2);
    expect([
      of(/keydown/)
        .slice(0, 3)
        .map(({ repeat }) => repeat),
      of(/keyup/),
    ]).toEqual([[false, true, true], []]);
    await show((await gpu.createSwapchain(await window(options))).on('fallback', () => {}));
    await expect
      .poll(() => of(/keyup|blur/))
      .toMatchObject([{ type: 'keyup', code: 'KeyA' }, { type: 'blur' }]);
    events.length = 0;
    await sleep(200);
    expect(of(/key/)).toEqual([]);
  });

  test('a flood of moves during busy JavaScript loses no key, and is delivered before acquire ends', async () => {
    const { of, swapchain, events } = await listeningWindow(platform);
    const moves = row.sanitizer ? 100 : 1000;
    const round = `${'mousemove_relative 1 0\nmousemove_relative -- -1 0\n'.repeat(moves / 2)}key --delay 0 ${KEY.a}\n`;
    host.run('xdotool', ['-'], round.repeat(100));
    host.run('sleep', [1]);
    await swapchain.acquire();
    expect(of(/keydown/).length).toBeGreaterThan(0);
    await expect.poll(() => of(/keyup/)).toHaveLength(100);
    expect(typed(of)()).toBe('a'.repeat(100));
    expect(events.length).toBeLessThan(moves * 10);
  });

  test('a locked pointer moves without bound, and stays where it is', async () => {
    const { made, of, events } = await listeningWindow(platform);
    await made.setCursor('pointer');
    await made.setPointerLock(true);
    const travelled = () => of(/pointermove/).reduce((sum, { movementX }) => sum + movementX, 0);
    await expect.poll(() => xdotool('mousemove_relative', 30, 0) + travelled() > 500).toBe(true);
    expect(of(/pointer/).filter(({ type, x }) => type !== 'pointermove' || Math.round(x) !== 10)).toEqual([]);
    await made.setPointerLock(false);
    await made.setCursor('none');
    events.length = 0;
    await expect.poll(() => xdotool('mousemove_relative', 30, 0) + of(/pointerleave/).length).toBe('1');
    await expect(made.setCursor('hand')).rejects.toThrow("'pointer'");
  });

  test("'visibility' tells of hiding, and a close request can be refused", async () => {
    const { made, swapchain, of, hide, reveal, askToClose } = await listeningWindow(platform);
    hide(made);
    // Sway 1.7 tells it only by not using a frame.
    await show(swapchain);
    await expect.poll(() => of(/visibility/)).toMatchObject([{ visible: false }]);
    reveal(made);
    await expect.poll(() => of(/visibility/)).toMatchObject([{ visible: false }, { visible: true }]);

    made.once('closerequest', (request) => request.preventDefault());
    await Promise.all([once(made, 'closerequest'), askToClose(made)]);
    await show(swapchain);
    expect(made.closed).toBe(false);
    await Promise.all([once(made, 'close'), askToClose(made)]);
  });
});
