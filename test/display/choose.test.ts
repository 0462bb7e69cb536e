import { expect, test } from 'vitest';
import { chooseDisplay, chooseMode, nameDisplays, publicPart } from '../../dist/display/choose.js';

const report = (name, ...modes) => ({
  name,
  width: 1920,
  height: 1080,
  modes: modes.map(([width, height, millihertz]) => ({ width, height, millihertz })),
});
const TV = report(
  'TV ',
  [3840, 2160, 30_000],
  [1920, 1080, 59_940],
  [1920, 1080, 59_940],
  [1920, 1080, 50_000],
  [1920, 1080, 60_000],
  [1280, 720, 144_000],
);
const ALL = nameDisplays([
  { name: 'GPU A', reports: [TV, report('Dead')] },
  { name: 'lavapipe', reports: [] },
  { name: 'GPU B', reports: [report('', [800, 600, 60_000]), TV] },
]);
const spelt = ({ width, height, refreshHz }) => `${width}x${height}@${refreshHz}`;

test("displays are numbered across devices, get names that differ, and list their panel's size first", () => {
  expect(ALL.map(publicPart).map(({ index, name, device }) => [index, name, device])).toEqual([
    [0, 'TV', 'GPU A'],
    [1, 'Display', 'GPU B'],
    [2, 'TV #2', 'GPU B'],
  ]);
  expect(ALL[0].modes.map(spelt)).toEqual([
    '1920x1080@59.94',
    '1920x1080@50',
    '1920x1080@60',
    '3840x2160@30',
    '1280x720@144',
  ]);
});

test("a display is chosen by index or by name in any case, and by default is the device's first", () => {
  const onB = ({ adapter }) => adapter === 2;
  expect([2, 'tv #2', 'TV', undefined].map((display) => chooseDisplay(ALL, { display }, onB).index)).toEqual([
    2, 2, 0, 1,
  ]);
  expect(() => chooseDisplay(ALL, { display: 'Dead' }, onB)).toThrow(
    "0 or 'TV', 1 or 'Display', 2 or 'TV #2'",
  );
});

test.each([
  [{}, '1920x1080@59.94'],
  [{ refreshHz: 60 }, '1920x1080@60'],
  [{ refreshHz: 59.94 }, '1920x1080@59.94'],
  [{ refreshHz: 143.9 }, '1280x720@144'],
  [{ height: 2160 }, '3840x2160@30'],
])('%j is the mode %s', (wish, mode) => {
  expect(spelt(chooseMode(ALL[0], wish))).toBe(mode);
});

const onConnector = (kernel, handles = kernel.map((_, index) => index)) => ({
  ...report('TV'),
  modes: handles.map((handle, index) => ({ ...kernel[index], interlaced: undefined, handle })),
  connector: { type: 11, number: 2, modes: kernel },
});
const hd = (millihertz, interlaced = false) => ({ width: 1920, height: 1080, millihertz, interlaced });
const only = (each, known) => nameDisplays([{ name: 'GPU', reports: [each] }], known)[0];

test("a connector has the kernel's name, or the one in NVIDIA's name for the display, or none", () => {
  const reports = [
    onConnector([hd(60_000)]),
    { ...TV, name: 'DELL U2720Q (DP-0.1)' },
    { ...TV, name: 'TV (new)' },
  ];
  const all = nameDisplays([{ name: 'GPU', reports }]);
  expect(all.map(({ connector }) => connector)).toEqual(['HDMI-A-2', 'DP-0.1', null]);
  expect(chooseDisplay(all, { display: 'dp-0.1' }).index).toBe(1);
});

test('a progressive mode wins over an interlaced one that is nearer in rate, or in size', () => {
  const tv = only(
    onConnector([
      hd(30_000, true),
      hd(25_000, true),
      hd(29_970),
      { ...hd(60_000), width: 1280, height: 720 },
    ]),
  );
  const chosen = [{ refreshHz: 30 }, { refreshHz: 25 }, { refreshHz: 60 }].map((each) =>
    chooseMode(tv, each),
  );
  expect(chosen.map(({ handle, interlaced }) => [handle, interlaced])).toEqual([
    [2, undefined],
    [1, true],
    [3, undefined],
  ]);
  const old = only(onConnector([hd(30_000, true), { ...hd(60_000), width: 1280, height: 720 }]));
  expect(chooseMode(old, {}).width).toBe(1280);
});

test("modes that the driver has kept from an earlier monitor are not mistaken for the new one's", () => {
  const known = new Map();
  only(onConnector([hd(25_000)]), known);
  expect(chooseMode(only(onConnector([hd(25_000, true), hd(25_000)]), known), {}).handle).toBe(0);
});
