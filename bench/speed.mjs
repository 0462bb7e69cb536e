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
    onDriver(driver, process.execPath, join(root, `bench/loops/${name}.mjs`), ...args);
const library = script('library');

let whyNoNvk;
async function nvk(...args) {
  try {
    return await script('nvk')(...args);
  } catch (error) {
    whyNoNvk = error.signal ?? (/^\w*Error.*/m.exec(error.stderr)?.[0] || error.message);
    return { frameUs: NaN };
  }
}

const FULL_HD = [1920, 1080, ...scaled(100, 400)];
const ULTRA_HD = [3840, 2160, ...scaled(20, 80)];
const SMALL = [64, 64, ...scaled(10_000, 10_000)];
const PACED = [64, 64, ...scaled(60, 180)];
const JOBS = {
  cUpload: () => c('lavapipe', 'headless', 'upload', ...FULL_HD, 2),
  upload: () => library('lavapipe', 'headless', 'upload', ...FULL_HD),
  cUpload1: () => c('lavapipe', 'headless', 'upload', ...FULL_HD, 1),
  upload1: () => library('lavapipe', 'headless', 'upload', ...FULL_HD, 1),
  scaled: () => library('lavapipe', 'headless', 'scaled', ...FULL_HD),
  nvkUpload: () => nvk('lavapipe', 'headless', 'upload', ...FULL_HD),
  cUpload4k: () => c('lavapipe', 'headless', 'upload', ...ULTRA_HD, 2),
  upload4k: () => library('lavapipe', 'headless', 'upload', ...ULTRA_HD),
  nvkUpload4k: () => nvk('lavapipe', 'headless', 'upload', ...ULTRA_HD),
  cClear: () => c('lavapipe', 'headless', 'clear', ...SMALL, 2),
  clear: () => library('lavapipe', 'headless', 'clear', ...SMALL),
  cClear1: () => c('lavapipe', 'headless', 'clear', ...SMALL, 1),
  clear1: () => library('lavapipe', 'headless', 'clear', ...SMALL, 1),
  cPaced: () => c('nvk', 'wayland', 'clear', ...PACED, 2),
  paced: () => library('nvk', 'wayland', 'clear', ...PACED),
};

const display = await startDisplay({ platform: 'wayland' });
const rounds = Array.from({ length: Number(values.rounds) }, () => ({}));
for (const [index, round] of rounds.entries()) {
  console.error(`round ${index + 1} of ${rounds.length}`);
  for (const [name, job] of Object.entries(JOBS)) round[name] = await job();
}
await display.close();

const of = (job, measure) => rounds.map((round) => round[job][measure]);

/** Ratios are taken within each round, since the machine's speed drifts between rounds. */
function row(figure, ours, name, theirs, measure = 'frameUs') {
  const us = (job) => `${median(of(job, measure)).toFixed(0)} µs`;
  const ratios = rounds.map((round) => round[ours][measure] / round[theirs][measure]);
  return [figure, us(ours), `${name} ${us(theirs)}`, withRange(ratios)];
}

const [wakeUps, cWakeUps] = ['paced', 'cPaced'].map((job) => median(of(job, 'wakeUps')));
printTable(
  ['Per frame', 'vkpresent', 'Against', 'Ratio (range)'],
  [
    row('1080p RGBA upload', 'upload', 'C', 'cUpload'),
    row('1080p RGBA upload, one in flight', 'upload1', 'C', 'cUpload1'),
    row('4K RGBA upload', 'upload4k', 'C', 'cUpload4k'),
    row('1080p RGBA upload', 'upload', 'nvk', 'nvkUpload'),
    row('4K RGBA upload', 'upload4k', 'nvk', 'nvkUpload4k'),
    row('720p scaled to 1080p', 'scaled', 'unscaled', 'upload'),
    row('64x64 clear', 'clear', 'C', 'cClear'),
    row('64x64 clear, one in flight', 'clear1', 'C', 'cClear1'),
    row('Processor time at 60 Hz', 'paced', 'C', 'cPaced', 'cpuUs'),
    ['Wake-ups at 60 Hz', wakeUps.toFixed(1), `C ${cWakeUps.toFixed(1)}`, ''],
  ],
);
if (whyNoNvk) console.log(`\nnvk's loop could not run: ${whyNoNvk}`);
