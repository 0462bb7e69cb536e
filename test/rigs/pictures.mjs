// Pictures in every format that an upload takes, and ways to place them. The layouts are written apart from the library's.

/** ffmpeg's name for each, which for YUV gives its subsampling and its bits. */
export const YUV = {
  i420: 'yuv420p',
  i422: 'yuv422p',
  i444: 'yuv444p',
  nv12: 'yuv420p',
  i420p10: 'yuv420p10le',
  i422p10: 'yuv422p10le',
  i444p10: 'yuv444p10le',
  p010: 'yuv420p10le',
};
export const RGB = ['rgba8', 'bgra8', 'rgb10a2', 'bgr10a2', 'rgba16float'];

export function toHalf(value) {
  if (value === 0) return 0;
  const exponent = Math.max(-14, Math.floor(Math.log2(Math.abs(value))));
  return (
    (value < 0 ? 0x8000 : 0) + ((exponent + 14) << 10) + Math.round(Math.abs(value) * 2 ** (10 - exponent))
  );
}

/** Pixels from their red, green, blue and alpha, which is 1 if it is left out. */
export function encode(format, colours) {
  if (format === 'rgba16float')
    return Uint16Array.from(colours.flatMap(([r, g, b, a = 1]) => [r, g, b, a].map(toHalf)));
  const bits = format.endsWith('8') ? 8 : 10;
  const inOrder = ([r, g, b, a = 1]) => (format.startsWith('bgr') ? [b, g, r, a] : [r, g, b, a]);
  const most = (at) => 2 ** (at === 3 ? 32 - 3 * bits : bits) - 1;
  return Uint32Array.from(colours, (rgba) =>
    inOrder(rgba).reduce((word, part, at) => word | (Math.round(part * most(at)) << (bits * at)), 0),
  );
}

/** The samples of planar YUV, as `format` has them. */
export function fromPlanar(format, samples, width, height) {
  if (format !== 'nv12' && format !== 'p010') return samples;
  const [area, scale] = [width * height, format === 'p010' ? 64 : 1];
  const each = (samples.length - area) / 2;
  return samples.map((sample, at) =>
    at < area ? sample * scale : samples[area + ((at - area) % 2) * each + ((at - area) >> 1)] * scale,
  );
}

export function randomFrom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** A picture with no two neighbours alike, and any alpha. */
export function noise(format, width, height) {
  const random = randomFrom(width + height);
  if (!YUV[format])
    return encode(
      format,
      Array.from({ length: width * height }, () => [random(), random(), random(), random()]),
    );
  const [across, down] = { 420: [2, 2], 422: [2, 1], 444: [1, 1] }[YUV[format].slice(3, 6)];
  const length = width * height + 2 * Math.ceil(width / across) * Math.ceil(height / down);
  const [Samples, most] = format.includes('10') ? [Uint16Array, 1024] : [Uint8Array, 256];
  return fromPlanar(
    format,
    Samples.from({ length }, () => most * random()),
    width,
    height,
  );
}

/** For a picture of 67x35, in a frame of at least 160x120. */
export const PLACEMENTS = [
  {},
  { into: { x: 3, y: 2, width: 67, height: 35 } },
  { into: { x: 5, y: 7, width: 20, height: 11 }, fit: 'contain' },
  { into: { x: 9, y: 9, width: 3, height: 2 } },
  { into: { x: -31, y: -17, width: 300, height: 40 }, rotation: 180 },
  { crop: { x: 5, y: 3, width: 41, height: 30 }, rotation: 90, into: { x: 1, y: 0, width: 30, height: 41 } },
  { crop: { x: 66, y: 1, width: 1, height: 33 }, rotation: 270 },
  { crop: { x: 2, y: 4, width: 50, height: 21 }, filter: 'nearest', rotation: 270 },
  { into: { x: 0, y: 0, width: 31, height: 17 }, filter: 'nearest' },
  { blend: 'straight' },
  { blend: 'premultiplied', into: { x: 100, y: 100, width: 67, height: 35 } },
  { blend: 'straight', colorSpace: 'display-p3', fit: 'contain' },
  { colorSpace: 'rec2020' },
  { colorSpace: 'rec2100-hlg' },
  { colorSpace: 'rec2100-pq', rotation: 90 },
];
