// Deep uploads against plain C, and the conversion of HDR10 video against ffmpeg, in turn and in one run.
//   npm run bench:colour -- [--rounds 5] [--scale 1]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { median, onDriver, printTable, root, withRange } from './support.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, scale: { type: 'string', default: '1' } },
});
const frames = Math.ceil(60 * Number(values.scale));
const library = (...args) =>
  onDriver('lavapipe', process.execPath, join(root, 'bench/loops/colour.mjs'), frames, ...args);
const c = async (content) =>
  (await onDriver('lavapipe', join(root, 'build/c_loop'), 'headless', content, 1920, 1080, 10, frames, 2))
    .frameUs / 1e3;

/** Milliseconds for each frame that `filters` add to a run that only repeats a P010 picture. */
function ffmpeg(filters) {
  const time = (chain) => {
    const source = `testsrc2=size=1920x1080,format=p010le,setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc=smpte2084:range=tv,loop=-1:1`;
    const start = performance.now();
    execFileSync('ffmpeg', [
      '-v',
      'error',
      '-filter_complex_threads',
      '1',
      '-filter_complex',
      `${source},${chain}`,
      '-frames:v',
      String(Math.ceil(frames / 3)),
      '-f',
      'null',
      '-',
    ]);
    return performance.now() - start;
  };
  return (time(filters) - time('null')) / Math.ceil(frames / 3);
}

const ROWS = {
  '10-bit upload': [() => library('rgb10a2', 'srgb'), 'C', () => c('rgb10a2')],
  'Half-float upload': [() => library('rgba16float', 'srgb'), 'C', () => c('rgba16float')],
  'P010 to HDR10': [
    () => library('p010', 'rec2100-pq'),
    'ffmpeg',
    () => ffmpeg('zscale=filter=point,format=gbrp10le'),
  ],
  'P010 to sRGB, tone-mapped': [
    () => library('p010', 'srgb'),
    'ffmpeg',
    () =>
      ffmpeg(
        'zscale=t=linear:p=bt709:npl=203:filter=point,format=gbrpf32le,tonemap=hable:desat=0,zscale=t=iec61966-2-1,format=gbrp',
      ),
  ],
};

// With a compositor, its own copy of each frame would hide the difference.
Object.assign(process.env, {
  VK_LAYER_PATH: join(root, 'build/layer'),
  VK_INSTANCE_LAYERS: 'VK_LAYER_VKPRESENT_test',
  VKPRESENT_TEST_COMMANDS: 'set deep-formats',
});
const rows = [];
for (const [figure, [ours, name, theirs]] of Object.entries(ROWS)) {
  const rounds = [];
  while (rounds.length < Number(values.rounds)) rounds.push([await ours(), await theirs()]);
  const ms = (side) => `${median(rounds.map((round) => round[side])).toFixed(1)} ms`;
  rows.push([figure, ms(0), `${name} ${ms(1)}`, withRange(rounds.map(([a, b]) => a / b))]);
}
printTable(['Per 1080p frame', 'vkpresent', 'Against', 'Ratio (range)'], rows);
