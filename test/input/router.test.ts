import { expect, test } from 'vitest';
import { Router } from '../../dist/input/router.js';
import { InputKind } from '../../dist/native/numbers.js';

const display = (connector, rotation = 0) => ({
  connector,
  name: 'Lab',
  rotation,
  size: { width: 200, height: 400 },
});
const raw = (kind, x = 0, y = 0, text = '') => ({ kind: InputKind[kind], x, y, text, code: 0, down: true });

test.each([
  [0, 50, 50],
  [90, 25, 300],
  [180, 150, 350],
  [270, 175, 100],
])('with a rotation of %i, a touch and an absolute pointer are turned', (rotation, x, y) => {
  for (const kind of ['Touch', 'TouchMove', 'Move'])
    expect(new Router().route(raw(kind, 0.25, 0.125), [display('DP-1', rotation)])[1]).toMatchObject({
      x,
      y,
    });
});

test('a touch on the very edge, or one that a calibration puts outside, is in the frame', () => {
  expect(new Router().route(raw('Touch', 0, -0.1), [display('DP-1', 90)])[1]).toMatchObject({ x: 0, y: 399 });
});

test('a mouse starts in the middle, is not turned, stops at the edge, and clicks where it is', () => {
  const [router, displays] = [new Router(), [display('DP-1', 90)]];
  expect(
    [raw('Nudge', 10, 0), raw('Nudge', 500, -5), raw('Button'), raw('Wheel', 0, 120)].map(
      (each) => router.route(each, displays)[1],
    ),
  ).toMatchObject([
    raw('Move', 110, 200),
    raw('Move', 199, 195),
    raw('Button', 199, 195),
    raw('Wheel', 0, 120),
  ]);
});

test('what udev ties to a connector goes there or nowhere, and all else to the first display', () => {
  const [router, displays] = [new Router(), [display('DP-1'), display('HDMI-A-2')]];
  const events = [
    raw('Touch'),
    raw('Touch', 0, 0, 'hdmi-a-2'),
    raw('Touch', 0, 0, 'DP-9'),
    raw('Key', 0, 0, 'a'),
    raw('Move', 0, 0, 'HDMI-A-2'),
    raw('Button'),
  ];
  expect(events.map((each) => router.route(each, displays)?.[0].connector)).toEqual([
    'DP-1',
    'HDMI-A-2',
    undefined,
    'DP-1',
    'HDMI-A-2',
    'HDMI-A-2',
  ]);
  expect(router.route(raw('Button'), displays.slice(0, 1))[0].connector).toBe('DP-1');
});

test('a button comes up on the display where it went down', () => {
  const [router, displays] = [new Router(), [display('DP-1'), display('DP-2')]];
  for (const each of [raw('Button'), raw('Move', 0, 0, 'DP-2')]) router.route(each, displays);
  expect(router.route({ ...raw('Button'), down: false }, displays)[0].connector).toBe('DP-1');
});
