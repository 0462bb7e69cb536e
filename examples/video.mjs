// Plays a file, without its sound, at its own size and rate, and HDR10 on either kind of screen. It needs ffmpeg.
//   node examples/video.mjs movie.mp4
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDevice, openWindow } from 'vkpresent';

const file = process.argv[2];
if (!file) {
  console.error('Usage: node examples/video.mjs FILE');
  process.exit(2);
}
const probe = [
  '-v',
  'error',
  '-select_streams',
  'v:0',
  '-show_streams',
  '-show_frames',
  '-read_intervals',
  '%+#8',
];
const {
  streams: [video],
  frames: [first] = [],
} = JSON.parse(execFileSync('ffprobe', [...probe, '-of', 'json', '-i', file]));
if (!video) throw new Error(`${file} has no video`);
const [frames, seconds] = (video.avg_frame_rate === '0/0' ? video.r_frame_rate : video.avg_frame_rate)
  .split('/')
  .map(BigInt);
const sideways = video.side_data_list?.some(({ rotation }) => Math.abs(rotation) % 180 === 90);
const [width, height] = sideways ? [video.height, video.width] : [video.width, video.height];
// A file that names no matrix is taken to follow the custom for its size.
const matrix = /709|2020|170m|470/.exec(video.color_space)?.[0] ?? (video.height > 576 ? '709' : '601');
const isHdr = video.color_transfer === 'smpte2084';
// The levels are in the container or in the first frame, some as fractions.
const levels = Object.assign({}, ...(video.side_data_list ?? []), ...(first?.side_data_list ?? []));
const nits = (name) =>
  Math.min(
    10_000,
    String(levels[name] ?? 0)
      .split('/')
      .reduce((a, b) => a / b),
  );
const hdr = {
  colorSpace: ['rec2100-pq', 'srgb'],
  hdrMetadata: {
    maxLuminance: nits('max_luminance'),
    minLuminance: nits('min_luminance'),
    maxContentLightLevel: nits('max_content'),
    maxFrameAverageLightLevel: nits('max_average'),
  },
};
const layout = {
  width,
  height,
  format: isHdr ? 'i420p10' : 'i420',
  colorSpace: isHdr ? 'rec2100-pq' : 'srgb',
  fit: 'contain',
  matrix: { 709: 'bt709', 2020: 'bt2020' }[matrix] ?? 'bt601',
  range: 'limited',
};

/** Runs ffmpeg, and returns what gives its next picture, or nothing at the end. A picture lasts until the next call. */
async function decode() {
  const picture = Buffer.alloc(
    (width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2)) * (isHdr ? 2 : 1),
  );
  let filled = 0;
  let deliver;
  // With `onread` the bytes land in the picture. A child's stdout would allocate and copy each piece.
  const socket = new Socket({
    onread: {
      buffer: () => picture.subarray(filled),
      callback(count) {
        filled = (filled + count) % picture.length;
        if (filled === 0) deliver(picture);
        return filled !== 0;
      },
    },
  });
  const folder = mkdtempSync(join(tmpdir(), 'video-')); // which no other user can enter
  const server = createServer({ pauseOnConnect: true }).listen(join(folder, 'socket'));
  socket.pause().connect(server.address());
  const [theirs] = await once(server, 'connection');
  server.close();
  rmSync(folder, { recursive: true });

  const output = [
    '-r',
    `${frames}/${seconds}`,
    '-vf',
    'scale=out_range=limited',
    '-pix_fmt',
    isHdr ? 'yuv420p10le' : 'yuv420p',
    '-f',
    'rawvideo',
    '-',
  ];
  const ffmpeg = spawn('ffmpeg', ['-v', 'error', '-i', file, '-map', '0:v:0', ...output], {
    stdio: ['ignore', theirs, 'inherit'],
  });
  theirs.destroy();
  process.on('exit', () => ffmpeg.kill('SIGKILL'));
  socket.on('close', () => deliver());
  return () => (socket.destroyed ? undefined : new Promise((resolve) => socket.resume((deliver = resolve))));
}

const window = await openWindow({ title: 'Video', width, height });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window, isHdr ? hdr : {});
const next = await decode();

let startNs;
let count = 0n;
let last;
for await (const frame of swapchain.frames()) {
  const picture = await next();
  if (!picture || window.closed) break;
  startNs ??= process.hrtime.bigint() + 50_000_000n;
  frame.upload(picture, layout);
  last = frame.present({ atNs: startNs + (count++ * seconds * 1_000_000_000n) / frames });
}
await last?.presented().catch(() => {});
await device.close();
await window.close();
process.exit();
