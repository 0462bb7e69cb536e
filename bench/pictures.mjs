// Deep uploads against plain C, and the scaling and conversion of video against ffmpeg, in turn and in one run.
//   npm run bench:pictures -- [--rounds 5] [--scale 1]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { median, onDriver, printTable, root, withRange } from './support.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, scale: { type: 'string', default: '1' } },
});
const frames = Math.ceil(60 * Number(values.scale));
const library =
  (...args) =>
  () =>
    onDriver(
      'lavapipe',
      process.execPath,
      join(root, 'bench/loops/pictures.mjs'),
      frames,
      ...args.map((each) => JSON.stringify(each)),
    );
const c = (content) => async () =>
  (await onDriver('lavapipe', join(root, 'build/c_loop'), 'headless', content, 1920, 1080, 10, frames, 2))
    .frameUs / 1e3;

/** Milliseconds for each frame that `filters` add to a run that only repeats a picture. */
const ffmpeg = (picture, filters) => () => {
  const time = (chain) => {
    const graph = [
      '-filter_complex_threads',
      '1',
      '-filter_complex',
      `testsrc2=${picture},loop=-1:1,${chain}`,
    ];
    const start = performance.now();
    execFileSync('ffmpeg', ['-v', 'error', ...graph, '-frames:v', String(frames), '-f', 'null', '-']);
    return performance.now() - start;
  };
  return (time(filters) - time('null')) / frames;
};

const sdr = (size) => `size=${size},format=yuv420p,setparams=colorspace=bt709:range=tv`;
const HDR =
  'size=1920x1080,format=p010le,setparams=colorspace=bt2020nc:color_primaries=bt2020:color_trc=smpte2084:range=tv';
const ZSCALE = 'zscale=w=1920:h=1080:filter=bilinear,format=gbrp';
const SWSCALE = 'scale=1920:1080:flags=bilinear,format=bgra';
const TONE_MAP =
  'zscale=t=linear:p=bt709:npl=203,format=gbrpf32le,tonemap=hable:desat=0,zscale=t=iec61966-2-1:dither=ordered,format=gbrp';
const I420 = { format: 'i420' };
const I420_4K = { ...I420, width: 3840, height: 2160 };
const P010 = { format: 'p010', colorSpace: 'rec2100-pq' };
const SUBTITLES = {
  width: 1920,
  height: 200,
  into: { x: 0, y: 880, width: 1920, height: 200 },
  blend: 'straight',
};

const ROWS = [
  ['I420', library({}, I420), 'zscale', ffmpeg(sdr('1920x1080'), ZSCALE)],
  ['I420', library({}, I420), 'swscale', ffmpeg(sdr('1920x1080'), SWSCALE)],
  ['4K I420, shrunk', library({}, I420_4K), 'zscale', ffmpeg(sdr('3840x2160'), ZSCALE)],
  ['4K I420, shrunk', library({}, I420_4K), 'swscale', ffmpeg(sdr('3840x2160'), SWSCALE)],
  [
    'P010 to HDR10',
    library({ colorSpace: 'rec2100-pq' }, P010),
    'zscale',
    ffmpeg(HDR, 'zscale,format=gbrp10le'),
  ],
  ['P010 to sRGB, tone-mapped', library({}, P010), 'zscale', ffmpeg(HDR, TONE_MAP)],
  ['10-bit upload', library({ bitDepth: 10 }, { format: 'rgb10a2' }), 'C', c('rgb10a2')],
  ['Half-float upload', library({ bitDepth: 16 }, { format: 'rgba16float' }), 'C', c('rgba16float')],
  [
    'RGBA, turned by 90°',
    library({}, { width: 1080, height: 1920, rotation: 90 }),
    'unturned',
    library({}, {}),
  ],
  ['I420 under 200 rows of subtitles', library({}, I420, SUBTITLES), 'without', library({}, I420)],
];

// With a compositor, its own copy of each frame would hide the difference.
Object.assign(process.env, {
  VK_LAYER_PATH: join(root, 'build/layer'),
  VK_INSTANCE_LAYERS: 'VK_LAYER_VKPRESENT_test',
  VKPRESENT_TEST_COMMANDS: 'set deep-formats',
});
const rows = [];
for (const [figure, ours, name, theirs] of ROWS) {
  const rounds = [];
  while (rounds.length < Number(values.rounds)) rounds.push([await ours(), await theirs()]);
  const ms = (side) => `${median(rounds.map((round) => round[side])).toFixed(1)} ms`;
  rows.push([figure, ms(0), `${name} ${ms(1)}`, withRange(rounds.map(([a, b]) => a / b))]);
}
printTable(['Per 1080p frame', 'vkpresent', 'Against', 'Ratio (range)'], rows);
