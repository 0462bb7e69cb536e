// Running out of descriptors or threads is named as that, and never as a missing device or display.
import { expect, test } from 'vitest';
import { fixture, launch } from '../rigs/processes';
import { display } from '../rigs/rig';

const OUT = 'ERR_VK_OUT_OF_MEMORY';
const outcomeOf = async (...args) =>
  (
    await launch('prlimit', ['--nofile=128', process.execPath, fixture('shortage.mjs'), ...args.map(String)])
      .ended
  ).stdout;

test.each([
  ['listDevices', 'x11'],
  ['startDisplay', 'x11'],
  ['present', 'x11'],
  ['present', 'wayland'],
  ['barrier', 'x11'],
])('%s on %s, with ever more descriptors until it works', async (call, platform) => {
  await display(platform);
  const outcomes = [];
  while (outcomes.at(-1) !== 'works' && outcomes.length < 40)
    outcomes.push(await outcomeOf('descriptors', call, outcomes.length));
  expect([...new Set(outcomes)]).toEqual([OUT, 'works']);
});

test.each(['listDevices', 'openWindow'])('%s with no thread to be had', async (call) => {
  await display('x11');
  expect(await outcomeOf('threads', call)).toBe(OUT);
});
