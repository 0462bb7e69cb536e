// A canvas's frame against its two halves, on Xvfb, which paces nothing.
//   npm run bench:webgpu -- [--rounds 5] [--scale 1]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startDisplay } from 'vkpresent/testing';
import { median, onDriver, printTable, root, verdict, withRange } from './support.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, scale: { type: 'string', default: '1' } },
});
const run = (loop, frames) =>
  onDriver(
    'lavapipe',
    process.execPath,
    '--expose-gc',
    join(root, 'bench/loops/canvas.mjs'),
    loop,
    Math.ceil(frames * Number(values.scale)),
  );

const display = await startDisplay({ platform: 'x11' });
const rounds = [];
while (rounds.length < Number(values.rounds))
  rounds.push({
    canvas: await run('canvas', 100),
    readback: await run('readback', 100),
    upload: await run('upload', 100),
  });
const [before, after] = await run('soak', 10_000);
await display.close();

const ms = (name) => `${median(rounds.map((round) => round[name])).toFixed(1)} ms`;
const ratios = rounds.map(({ canvas, readback, upload }) => canvas / (readback + upload));
printTable(
  ['Figure', 'Canvas', 'Against', 'Ratio (range)', 'Target'],
  [
    [
      '1080p frame',
      ms('canvas'),
      `readback ${ms('readback')} and upload ${ms('upload')}`,
      withRange(ratios),
      verdict(median(ratios), 1.05),
    ],
    [
      'Memory in 10,000 frames and 200 resizes',
      `${after.toFixed(0)} MB`,
      `${before.toFixed(0)} MB in as many before`,
      (after / before).toFixed(2),
      verdict(after / before, 1.02, 'no growth'),
    ],
  ],
);
