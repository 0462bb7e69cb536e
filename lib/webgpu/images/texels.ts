// Rows of RGBA bytes in the formats of textures.
import { changePrimaries } from './pixels';

type Pack = (values: Float32Array) => ArrayBufferView;

/** Of a value from 0 to 1. */
function toHalf(value: number): number {
  const exponent = Math.max(Math.floor(Math.log2(value)), -14);
  return value > 0 ? (exponent + 14) * 1024 + Math.round(value * 2 ** (10 - exponent)) : 0;
}

function packing(
  Kind: new (length: number) => ArrayBufferView & Record<number, number>,
  channels: number[],
  code: (value: number) => number,
): Pack {
  return (values) => {
    const packed = new Kind((values.length / 4) * channels.length);
    for (let from = 0, to = 0; from < values.length; from += 4)
      for (const channel of channels) packed[to++] = code(values[from + channel]!);
    return packed;
  };
}

const PACKS: Partial<Record<string, Pack>> = {
  bgra8unorm: packing(Uint8ClampedArray, [2, 1, 0, 3], (value) => value * 255),
  rgb10a2unorm: (values) =>
    Uint32Array.from({ length: values.length / 4 }, (_, at) => {
      const part = (channel: number, most: number): number =>
        Math.round(Math.max(values[4 * at + channel]!, 0) * most) << (10 * channel);
      return part(0, 1023) | part(1, 1023) | part(2, 1023) | part(3, 3);
    }),
};
for (const name of ['r', 'rg', 'rgba']) {
  const channels = [0, 1, 2, 3].slice(0, name.length);
  PACKS[`${name}8unorm`] = packing(Uint8ClampedArray, channels, (value) => value * 255);
  PACKS[`${name}16float`] = packing(Uint16Array, channels, toHalf);
  PACKS[`${name}32float`] = packing(Float32Array, channels, (value) => value);
}

export const TEXEL_FORMATS = Object.keys(PACKS);

function premultiply(words: Int32Array): void {
  for (let at = 0; at < words.length; at++) {
    const word = words[at]!;
    const alpha = word >>> 24;
    if (alpha === 255) continue;
    // Red and blue at once. Adding the high byte makes the shift a division by 255.
    const outer = (Math.imul(word & 0xff00ff, alpha) + 0x800080) | 0;
    const green = Math.imul(word & 0xff00, alpha) + 0x8000;
    words[at] =
      (word & 0xff000000) |
      (((outer + ((outer >>> 8) & 0xff00ff)) >>> 8) & 0xff00ff) |
      (((green + ((green >>> 8) & 0xff00)) >>> 8) & 0xff00);
  }
}

function swapRedAndBlue(words: Int32Array): void {
  for (let at = 0; at < words.length; at++) {
    const word = words[at]!;
    words[at] = (word & 0xff00ff00) | ((word >>> 16) & 0xff) | ((word & 0xff) << 16);
  }
}

/** It may change `bytes`, and give them back. */
export function toTexels(
  bytes: Uint8Array,
  format: string,
  premultiplied: boolean,
  from: PredefinedColorSpace,
  to: PredefinedColorSpace,
): ArrayBufferView {
  if (from === to && /^(rgba|bgra)8/.test(format)) {
    const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    if (premultiplied) premultiply(words);
    if (format === 'bgra8unorm') swapRedAndBlue(words);
    return bytes;
  }
  const values = new Float32Array(bytes).map((byte) => byte / 255);
  changePrimaries(values, from, to);
  if (premultiplied)
    for (let at = 0; at < values.length; at++) if (at % 4 < 3) values[at]! *= values[at | 3]!;
  return PACKS[format]!(values);
}
