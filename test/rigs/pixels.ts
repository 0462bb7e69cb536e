import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCanvas, ImageData } from '@napi-rs/canvas';
import { host } from './host.mjs';
import { tempFolder } from './processes';

/** Opaque RGBA in which every byte value occurs, so that any conversion would show. */
export function pattern(width, height) {
  return Uint8Array.from({ length: width * height * 4 }, (_, at) =>
    at % 4 === 3 ? 255 : (at * 37 + (at >> 8) * 11) & 255,
  );
}

export function solid(width, height, rgba) {
  return Uint8Array.from({ length: width * height * 4 }, (_, at) => rgba[at % 4]);
}

/** The same picture in another layout. Padding is filled with a value that must never show. */
export function arrange(rgba, width, { format = 'rgba8', stride = width * 4 }) {
  const height = rgba.length / 4 / width;
  const bytes = new Uint8Array(stride * (height - 1) + width * 4).fill(0xee);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [r, g, b, a] = rgba.subarray(pixel * 4);
    bytes.set(
      format === 'rgba8' ? [r, g, b, a] : [b, g, r, a],
      Math.floor(pixel / width) * stride + (pixel % width) * 4,
    );
  }
  return bytes;
}

export const pixelAt = ({ width, data }, x, y) => [
  ...data.subarray((y * width + x) * 4, (y * width + x) * 4 + 4),
];

/** The largest difference between two bytes in the same place. */
export function difference(a, b) {
  return a.length === b.length
    ? a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0)
    : Infinity;
}

/** A window's pixels as the X server has them, or with no id the whole screen's. */
export function screenshot(id = undefined) {
  const dump = host.run('xwd', ['-silent', '-nobdrs', ...(id ? ['-id', id] : ['-root'])]);
  const [headerBytes, width, height, stride, colours] = [0, 4, 5, 12, 19].map((word) =>
    dump.readUInt32BE(word * 4),
  );
  const start = headerBytes + colours * 12;
  const data = new Uint8Array(width * height * 4);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const at = start + Math.floor(pixel / width) * stride + (pixel % width) * 4;
    data.set([dump[at + 2], dump[at + 1], dump[at], 255], pixel * 4);
  }
  return { width, height, data };
}

export function compile(glsl, stage = 'frag', ...flags) {
  const path = join(tempFolder(), 'shader.spv');
  host.run('glslangValidator', ['-V', '--stdin', '-S', stage, ...flags, '-o', path], glsl);
  return readFileSync(path);
}

/** With VKPRESENT_SCREENSHOTS=FOLDER, saves a picture there. */
export function keep(name, { width, height, data }) {
  if (!process.env.VKPRESENT_SCREENSHOTS) return;
  const canvas = createCanvas(width, height);
  canvas.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
  writeFileSync(join(process.env.VKPRESENT_SCREENSHOTS, `${name}.png`), canvas.toBuffer('image/png'));
}
