// A canvas's frame against its two halves, on Xvfb, which paces nothing.
//   npm run bench:webgpu -- [--rounds 5] [--scale 1]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startDisplay } from 'vkpresent/testing';
import { median, onDriver, printTable, root, withRange } from './support.mjs';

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
    image: await run('image', 30),
    texture: await run('texture', 30),
  });
const [before, after] = await run('soak', 10_000);
await display.close();

const ms = (name) => `${median(rounds.map((round) => round[name])).toFixed(1)} ms`;
const ratios = rounds.map(({ canvas, readback, upload }) => canvas / (readback + upload));
printTable(
  ['Figure', 'Canvas', 'Against', 'Ratio (range)'],
  [
    ['1080p frame', ms('canvas'), `readback ${ms('readback')} and upload ${ms('upload')}`, withRange(ratios)],
    [
      'Copying a 2048x2048 image, flipped',
      ms('image'),
      `writeTexture ${ms('texture')}`,
      withRange(rounds.map(({ image, texture }) => image / texture)),
    ],
    [
      'Memory in 10,000 frames and 200 resizes',
      `${after.toFixed(0)} MB`,
      `${before.toFixed(0)} MB in as many before`,
      (after / before).toFixed(2),
    ],
  ],
);
