// Frames that stay on the GPU against those that pass through memory, on surfaces that pace nothing.
//   npm run bench:webgpu -- [--rounds 5] [--scale 1]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startDisplay } from 'vkpresent/testing';
import { median, onDriver, printTable, root, withRange } from './support.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, scale: { type: 'string', default: '1' } },
});
const scaled = (frames) => Math.ceil(frames * Number(values.scale));
const node = (variables, script, ...args) =>
  onDriver('lavapipe', process.execPath, '--expose-gc', join(root, `bench/loops/${script}.mjs`), ...args, {
    variables,
  });
const READING_BACK = { VKPRESENT_DISABLE: 'sharedImage' };
// A stand-in for /dev/udmabuf, with which a memfd is a dma-buf.
const UDMABUF = { LD_PRELOAD: join(root, 'build/Release/libudmabuf.so') };

const JOBS = {
  shared: () => node({}, 'sharing', 'canvas', scaled(100)),
  read: () => node(READING_BACK, 'sharing', 'canvas', scaled(100)),
  imported: () => node(UDMABUF, 'sharing', 'image', scaled(100)),
  uploaded: () => node(UDMABUF, 'sharing', 'upload', scaled(100)),
  sharedShader: () => node({}, 'canvas', 'canvas', scaled(100)),
  readShader: () => node(READING_BACK, 'canvas', 'canvas', scaled(100)),
  image: () => node({}, 'canvas', 'image', scaled(30)),
  texture: () => node({}, 'canvas', 'texture', scaled(30)),
};

const display = await startDisplay({ platform: 'x11' });
const rounds = Array.from({ length: Number(values.rounds) }, () => ({}));
for (const round of rounds) for (const [name, job] of Object.entries(JOBS)) round[name] = await job();
const soaks = await node({}, 'canvas', 'soak', scaled(10_000));
await display.close();
if (rounds.some(({ shared }) => shared.route !== 'shared-image'))
  throw new Error('The canvas fell back to reading its frames back');

function row(figure, ours, name, theirs, measure = undefined) {
  const of = (job) => rounds.map((round) => (measure ? round[job][measure] : round[job]));
  const ms = (job) => `${median(of(job)).toFixed(1)} ms`;
  return [
    figure,
    ms(ours),
    `${name} ${ms(theirs)}`,
    withRange(of(ours).map((value, at) => value / of(theirs)[at])),
  ];
}
const soak = (figure, [before, after], unit) => [
  `${figure} in 10,000 frames and 200 resizes`,
  `${after.toFixed(0)}${unit}`,
  `${before.toFixed(0)}${unit} in as many before`,
  (after / before).toFixed(2),
];
printTable(
  ['Figure', 'vkpresent', 'Against', 'Ratio (range)'],
  [
    row("A cleared 4K canvas: JavaScript's thread", 'shared', 'readback', 'read', 'thread'),
    row("The same: the whole process's processor time", 'shared', 'readback', 'read', 'process'),
    row('A shader on a 1080p canvas: a frame', 'sharedShader', 'readback', 'readShader'),
    row("An imported 4K image: JavaScript's thread", 'imported', 'upload', 'uploaded', 'thread'),
    row('Copying a 2048x2048 image to a texture, flipped', 'image', 'writeTexture', 'texture'),
    soak('Memory', soaks[0], ' MB'),
    soak('Descriptors', soaks[1], ''),
  ],
);
