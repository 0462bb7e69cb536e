// Each format, at several sizes and placements, against ffmpeg's zscale. In a row whose device counts as a GPU, the shader draws.
import { expect, test } from 'vitest';
import { ffmpeg } from '../rigs/colour';
import { encode, fromPlanar, RGB, YUV } from '../rigs/pictures.mjs';
import { capture, rig } from '../rigs/rig';

const [WIDTH, HEIGHT] = [96, 64];
const SIZE = `${WIDTH}x${HEIGHT}`;
const FRAME = { width: 200, height: 150 };
const waves = (x, y) => [
  0.5 + 0.3 * Math.sin(x / 3),
  0.5 + 0.15 * Math.sin((x + y) / 5),
  0.5 + 0.3 * Math.cos(y / 3),
];
const colours = Array.from({ length: WIDTH * HEIGHT }, (_, at) =>
  waves((at % WIDTH) + 0.5, Math.floor(at / WIDTH) + 0.5),
);
const planarRgb = Float32Array.from([1, 2, 0].flatMap((part) => colours.map((rgb) => rgb[part])));

const WHOLE = { x: 0, y: 0, width: WIDTH, height: HEIGHT };
const PART = { x: 10, y: 6, width: 60, height: 44 };
const PLACED = [
  [WHOLE, 0, { x: 0, y: 0, width: 96, height: 64 }],
  [WHOLE, 0, { x: 0, y: 0, width: 200, height: 150 }],
  [WHOLE, 180, { x: 7, y: 9, width: 37, height: 21 }],
  [PART, 90, { x: 30, y: 1, width: 88, height: 90 }],
  [PART, 270, { x: 3, y: 5, width: 30, height: 60 }],
];
const TURNS = { 0: 'null', 90: 'transpose=clock', 180: 'hflip,vflip', 270: 'transpose=cclock' };

/** Between two functions of a pixel's column, row and part. */
function psnr({ width, height }, a, b) {
  let sum = 0;
  for (let at = 0; at < 3 * width * height; at++) {
    const place = [Math.floor(at / 3) % width, Math.floor(at / 3 / width), at % 3];
    sum += (a(...place) - b(...place)) ** 2;
  }
  return 10 * Math.log10((255 ** 2 * 3 * width * height) / sum);
}

function sourceOf(format) {
  if (!YUV[format]) return { data: encode(format, colours), planar: planarRgb, name: 'gbrpf32le', tags: '' };
  const bytes = Uint8Array.from(
    ffmpeg(planarRgb, SIZE, 'gbrpf32le', YUV[format], 'zscale=m=709:r=limited:c=left:f=spline36'),
  );
  const planar = format.includes('10') ? new Uint16Array(bytes.buffer) : bytes;
  return {
    data: fromPlanar(format, planar, WIDTH, HEIGHT),
    planar,
    name: YUV[format],
    tags: ':min=709:rin=limited:cin=left',
  };
}

test.each([...RGB, ...Object.keys(YUV)])(
  "%s is within 3 dB of zscale's bilinear result, and close to its pixels",
  async (format) => {
    const { swapchain } = await rig(FRAME);
    const { data, planar, name, tags } = sourceOf(format);
    const dither = /10|16/.test(format) ? 'ordered' : 'none';
    for (const [crop, rotation, into] of PLACED) {
      const [width, height] = rotation % 180 ? [into.height, into.width] : [into.width, into.height];
      const filters = `crop=${crop.width}:${crop.height}:${crop.x}:${crop.y},zscale=w=${width}:h=${height}${tags}:r=full:f=bilinear:d=${dither},format=gbrp,${TURNS[rotation]}`;
      const scaled = ffmpeg(planar, SIZE, name, 'rgb24', filters);
      const pixels = await capture(swapchain, (frame) =>
        frame.upload(data, { width: WIDTH, height: HEIGHT, format, crop, rotation, into }),
      );
      const ours = (x, y, part) => pixels.data[4 * ((into.y + y) * pixels.width + into.x + x) + part];
      const theirs = (x, y, part) => scaled[3 * (y * into.width + x) + part];
      const truth = (x, y, part) => {
        const [right, down] = [(x + 0.5) / into.width, (y + 0.5) / into.height];
        const [u, v] = {
          0: [right, down],
          90: [down, 1 - right],
          180: [1 - right, 1 - down],
          270: [1 - down, right],
        }[rotation];
        return 255 * waves(crop.x + u * crop.width, crop.y + v * crop.height)[part];
      };
      const label = JSON.stringify({ crop, rotation, into });
      expect(psnr(into, ours, truth), label).toBeGreaterThan(psnr(into, theirs, truth) - 3);
      expect(psnr(into, ours, theirs), label).toBeGreaterThan(48);
    }
  },
);
