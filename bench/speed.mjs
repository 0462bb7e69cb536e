// The library against plain C and the npm package nvk, in turn and in one run.
//   npm run bench -- [--rounds 7] [--scale 1]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startDisplay } from 'vkpresent/testing';
import { median, onDriver, printTable, root, withRange } from './support.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '7' }, scale: { type: 'string', default: '1' } },
});
const scaled = (...counts) => counts.map((count) => Math.ceil(count * Number(values.scale)));

const c = (driver, ...args) => onDriver(driver, join(root, 'build/c_loop'), ...args);
const script =
  (name) =>
  (driver, ...args) =>
    onDriver(driver, process.execPath, '--expose-gc', join(root, `bench/loops/${name}.mjs`), ...args);
const [library, wakeUp] = [script('library'), script('wake-up')];

let whyNoNvk;
async function nvk(...args) {
  try {
    return await script('nvk')(...args);
  } catch (error) {
    whyNoNvk = error.signal ?? (/^\w*Error.*/m.exec(error.stderr)?.[0] || error.message);
    return { frameUs: NaN };
  }
}

const LARGE = [1920, 1080, ...scaled(100, 500)];
const SMALL = [64, 64, ...scaled(10_000, 20_000)];
const PACED = [64, 64, ...scaled(60, 180)];
const JOBS = {
  cUpload: () => c('lavapipe', 'headless', 'upload', ...LARGE),
  upload: () => library('lavapipe', 'headless', 'upload', ...LARGE),
  map: () => library('lavapipe', 'headless', 'map', ...LARGE),
  nvkUpload: () => nvk('lavapipe', 'headless', 'upload', ...LARGE),
  cClear: () => c('lavapipe', 'headless', 'clear', ...SMALL),
  clear: () => library('lavapipe', 'headless', 'clear', ...SMALL),
  nvkClear: () => nvk('lavapipe', 'headless', 'clear', ...SMALL),
  sixteen: () => library('lavapipe', 'headless', 'clear', 64, 64, ...scaled(600, 1200), 16),
  bareQuick: () => wakeUp('lavapipe', ...scaled(20_000), 1),
  cPaced: () => c('nvk', 'wayland', 'clear', ...PACED),
  paced: () => library('nvk', 'wayland', 'clear', ...PACED),
  bare: () => wakeUp('nvk', ...scaled(180), 17_000),
};

const display = await startDisplay({ platform: 'wayland' });
const rounds = Array.from({ length: Number(values.rounds) }, () => ({}));
for (const [index, round] of rounds.entries()) {
  console.error(`round ${index + 1} of ${rounds.length}`);
  for (const [name, job] of Object.entries(JOBS)) round[name] = await job();
}
await display.close();
const memoryAfter = async (frames) =>
  (await library('lavapipe', 'headless', 'clear', 64, 64, ...scaled(20_000, frames))).rssMb;
const [fewer, more] = [await memoryAfter(10_000), await memoryAfter(100_000)];

/** Ratios are taken within each round, since the machine's speed drifts between rounds. */
function row(figure, ours, theirs, name, target, third) {
  const of = (path) => rounds.map((round) => path.split('.').reduce((value, key) => value[key], round));
  const us = (path) => `${median(of(path)).toFixed(0)} µs`;
  const ratios = of(ours).map((value, round) => value / of(theirs)[round]);
  return [
    figure,
    us(ours),
    `${name} ${us(theirs)}`,
    third ? (whyNoNvk ? 'failed' : us(third)) : '',
    withRange(ratios),
    `${target}: ${median(ratios) <= target ? 'met' : 'missed'}`,
  ];
}

printTable(
  ['Figure', 'vkpresent', 'Against', 'nvk', 'Ratio (range)', 'Target'],
  [
    row(
      'Time per frame, 1920x1080 upload',
      'upload.frameUs',
      'cUpload.frameUs',
      'C',
      1.1,
      'nvkUpload.frameUs',
    ),
    row('The same with `map`', 'map.frameUs', 'cUpload.frameUs', 'C', 1),
    row('Time per frame, 64x64 clear', 'clear.frameUs', 'cClear.frameUs', 'C', 1.5, 'nvkClear.frameUs'),
    row('Driver wait returns, to the JS continuation', 'paced.wakeUs', 'bare.wakeUs', 'bare wake-up', 2),
    row('Present to presented under FIFO', 'paced.latencyUs', 'cPaced.latencyUs', 'C', 1.02),
    row(
      'JS-thread time per cleared frame',
      'clear.threadUs',
      'cClear.frameUs',
      "C's frame",
      0.25,
      'nvkClear.frameUs',
    ),
    row('16 swapchains against 1', 'sixteen.frameUs', 'clear.frameUs', 'one', 16),
    [
      'Memory, 100,000 frames against 10,000',
      `${more.toFixed(1)} MB`,
      `${fewer.toFixed(1)} MB`,
      '',
      `${(more - fewer).toFixed(1)} MB more`,
      `5 MB: ${more - fewer <= 5 ? 'met' : 'missed'}`,
    ],
  ],
);
console.log(
  `\nOf the JS thread's time per frame, a bare wake-up alone costs ${median(rounds.map(({ bareQuick }) => bareQuick.threadUs)).toFixed(0)} µs.`,
);
if (whyNoNvk) console.log(`\nnvk's loop could not run: ${whyNoNvk}`);
