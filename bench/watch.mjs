// What the layer behind `vkpresent watch` costs a program: the C loop, with and without it.
//   npm run bench:watch -- [--rounds 5] [--scale 1]
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { startDisplay } from 'vkpresent/testing';
import { median, printTable, root, withRange } from './support.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, scale: { type: 'string', default: '1' } },
});
const FRAME_US = 1e6 / 60;
const frames = [30, 150].map((count) => String(Math.ceil(count * Number(values.scale))));
const loop = [
  join(root, 'scripts/lab.sh'),
  'run',
  'nvk',
  join(root, 'build/c_loop'),
  'wayland',
  'clear',
  '64',
  '64',
  ...frames,
];
const run = async ([program, ...args]) => JSON.parse((await promisify(execFile)(program, args)).stdout);

const display = await startDisplay({ platform: 'wayland' });
const rounds = [];
while (rounds.length < Number(values.rounds))
  rounds.push([
    await run(loop),
    await run([process.execPath, join(root, 'dist/cli/main.js'), 'watch', '--', ...loop]),
  ]);
await display.close();

const us = (name) =>
  [0, 1].map((side) => `${median(rounds.map((round) => round[side][name])).toFixed(0)} µs`);
const shares = rounds.map(([plain, watched]) => (100 * (watched.presentUs - plain.presentUs)) / FRAME_US);
const ratios = rounds.map(([plain, watched]) => watched.latencyUs / plain.latencyUs);
printTable(
  ['Per frame', 'Alone', 'Watched', 'Change (range)'],
  [
    ['In `vkQueuePresentKHR`', ...us('presentUs'), `${withRange(shares)}% of a frame`],
    ['Present to presented, in FIFO', ...us('latencyUs'), `${withRange(ratios)} times`],
  ],
);
