// Plays a file, without its sound, in its own shape, colours and timing, and HDR on either kind of screen. It needs ffmpeg.
//   node examples/video.mjs movie.mp4
import { execFileSync, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { openDevice, openWindow } from 'vkpresent';

const file = process.argv[2];
if (!file) {
  console.error('Usage: node examples/video.mjs FILE');
  process.exit(2);
}
const probe = '-v error -select_streams v:0 -show_streams -show_frames -read_intervals %+#8 -of json -i';
const { streams, frames } = JSON.parse(execFileSync('ffprobe', [...probe.split(' '), file]));
const [video] = streams;
if (!video) throw new Error(`${file} has no video`);
// The rotation and HDR's levels are in the container or in the first frame, some as fractions.
const extras = Object.assign({}, ...(video.side_data_list ?? []), ...(frames?.[0]?.side_data_list ?? []));
const ratio = (text = 0) =>
  String(text)
    .split(/[/:]/)
    .reduce((a, b) => a / b) * 1 || 0;
const nits = (name) => Math.min(10_000, ratio(extras[name]));

const { width, height } = video;
const chroma = /422|444/.exec(video.pix_fmt)?.[0] ?? (/rgb|bgr|gbr|pal/.test(video.pix_fmt) ? '444' : '420');
const isDeep = /p(9|1\d)/.test(video.pix_fmt);
const hdrSpace = { smpte2084: 'rec2100-pq', 'arib-std-b67': 'rec2100-hlg' }[video.color_transfer];
// A file that names no matrix is taken to follow the custom for its size.
const standard = /709|2020|170m|470/.exec(video.color_space)?.[0] ?? (height > 576 ? '709' : '601');
const layout = {
  width,
  height,
  format: `i${chroma}${isDeep ? 'p10' : ''}`,
  colorSpace: hdrSpace ?? { bt2020: 'rec2020', smpte432: 'display-p3' }[video.color_primaries] ?? 'srgb',
  matrix: { 709: 'bt709', 2020: 'bt2020' }[standard] ?? 'bt601',
  chromaSiting: { center: 'center', topleft: 'top-left' }[video.chroma_location] ?? 'left',
  rotation: (90 * Math.round((720 - ratio(extras.rotation)) / 90)) % 360,
};
const shape = [Math.round(width * (ratio(video.sample_aspect_ratio) || 1)), height];
const [shownWidth, shownHeight] = layout.rotation % 180 ? shape.reverse() : shape;

/** Each picture with its time in microseconds. A picture lasts until the next is asked for. */
async function* decode() {
  const filters = [
    `scale=in_color_matrix=${layout.matrix}:out_color_matrix=${layout.matrix}:out_range=limited`,
    `format=yuv${chroma}p${isDeep ? '10le' : ''}`,
    // This prints two lines for each picture, and the first has its time.
    "settb=1/1000000,metadata=add:key=shown:value=1,metadata=print:key=shown:direct=1:file='pipe\\:3'",
  ];
  const output = [
    '-map',
    '0:v:0',
    '-vsync',
    'passthrough',
    '-enc_time_base',
    '1/1000000',
    '-vf',
    filters.join(),
    '-f',
    'rawvideo',
    '-',
  ];
  const ffmpeg = spawn('ffmpeg', ['-v', 'error', '-noautorotate', '-i', file, ...output], {
    stdio: ['ignore', 'pipe', 'inherit', 'pipe'],
  });
  process.on('exit', () => ffmpeg.kill('SIGKILL'));
  const lines = createInterface(ffmpeg.stdio[3])[Symbol.asyncIterator]();
  const samples =
    Math.ceil(width / (chroma === '444' ? 1 : 2)) * Math.ceil(height / (chroma === '420' ? 2 : 1));
  const picture = Buffer.alloc((width * height + 2 * samples) * (isDeep ? 2 : 1));
  let filled = 0;
  for await (const piece of ffmpeg.stdout) {
    for (let used = 0; used < piece.length;) {
      const count = piece.copy(picture, filled, used);
      [used, filled] = [used + count, (filled + count) % picture.length];
      if (filled !== 0) continue;
      const [{ value: heading }] = [await lines.next(), await lines.next()];
      yield [picture, BigInt(/pts:(-?\d+)/.exec(heading)[1])];
    }
  }
}

/** The largest rectangle of the film's shape, in the middle of the frame. */
function letterbox(frame) {
  const scale = Math.min(frame.width / shownWidth, frame.height / shownHeight);
  const [width, height] = [shownWidth, shownHeight].map((side) => Math.max(1, Math.round(side * scale)));
  return { x: (frame.width - width) >> 1, y: (frame.height - height) >> 1, width, height };
}

const window = await openWindow({ title: 'Video', width: shownWidth, height: shownHeight });
const device = await openDevice({ target: window });
const hdrMetadata = {
  maxLuminance: nits('max_luminance'),
  minLuminance: nits('min_luminance'),
  maxContentLightLevel: nits('max_content'),
  maxFrameAverageLightLevel: nits('max_average'),
};
const swapchain = await device.createSwapchain(
  window,
  hdrSpace && { colorSpace: ['rec2100-pq', 'srgb'], hdrMetadata },
);

const pictures = decode();
let startNs;
let last;
for await (const frame of swapchain.frames()) {
  const { value: [picture, timeUs] = [] } = await pictures.next();
  if (!picture || window.closed) break;
  startNs ??= process.hrtime.bigint() + 50_000_000n - timeUs * 1000n;
  frame.upload(picture, { ...layout, into: letterbox(frame) });
  last = frame.present({ atNs: startNs + timeUs * 1000n });
}
await last?.presented().catch(() => {});
await device.close();
await window.close();
process.exit();
