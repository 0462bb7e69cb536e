// How pictures lie in memory, and the ways from a frame's bytes to numbers.
import type { VkFormat } from '../native/vulkan';
import type { Size } from '../support/size';

/**
 * How a pixel lies in memory. `'rgba8'` and `'bgra8'` name the order of its four bytes. `'rgb10a2'` is a little-endian
 * word with red in its lowest ten bits, and `'bgr10a2'` has blue there. `'rgba16float'` is four half floats.
 */
export type PixelFormat = 'rgba8' | 'bgra8' | 'rgb10a2' | 'bgr10a2' | 'rgba16float';

/** Bits for each colour. 16 is half floats. */
export type BitDepth = 8 | 10 | 16;

/**
 * Video's layouts, which start with a plane of luma. `'i420'`, `'i422'` and `'i444'` then have a plane each of U and V,
 * and `'nv12'` has one of pairs, for 4:2:0. The rest have ten bits in two little-endian bytes, as ffmpeg's `yuv420p10le`,
 * `yuv422p10le`, `yuv444p10le` and `p010le`.
 */
export type YuvFormat = 'i420' | 'i422' | 'i444' | 'nv12' | 'i420p10' | 'i422p10' | 'i444p10' | 'p010';

/** @internal */
export type PictureFormat = PixelFormat | YuvFormat;

/** @internal */
export type Texel = keyof typeof VkFormat;

interface FormatRow {
  planes: readonly Texel[];
  bits: BitDepth;
  /** How many pixels share a chroma sample, across and down. Only YUV has it. */
  subsampling?: readonly [number, number];
  /** What a sample is multiplied by, where it fills the high bits of its word. */
  scale?: number;
}

/** @internal The one table of formats. Both engines work from its rows, and know no format by name. */
export const FORMATS: Record<PictureFormat, FormatRow> = {
  rgba8: { planes: ['rgba8'], bits: 8 },
  bgra8: { planes: ['bgra8'], bits: 8 },
  rgb10a2: { planes: ['rgb10a2'], bits: 10 },
  bgr10a2: { planes: ['bgr10a2'], bits: 10 },
  rgba16float: { planes: ['rgba16float'], bits: 16 },
  i420: { planes: ['r8', 'r8', 'r8'], bits: 8, subsampling: [2, 2] },
  i422: { planes: ['r8', 'r8', 'r8'], bits: 8, subsampling: [2, 1] },
  i444: { planes: ['r8', 'r8', 'r8'], bits: 8, subsampling: [1, 1] },
  nv12: { planes: ['r8', 'rg8'], bits: 8, subsampling: [2, 2] },
  i420p10: { planes: ['r16', 'r16', 'r16'], bits: 10, subsampling: [2, 2] },
  i422p10: { planes: ['r16', 'r16', 'r16'], bits: 10, subsampling: [2, 1] },
  i444p10: { planes: ['r16', 'r16', 'r16'], bits: 10, subsampling: [1, 1] },
  p010: { planes: ['r16', 'rg16'], bits: 10, subsampling: [2, 2], scale: 64 },
};

/** @internal */
export const PICTURE_FORMATS = Object.keys(FORMATS) as PictureFormat[];

// prettier-ignore
const TEXEL_BYTES: Record<Texel, number> = {
  r8: 1, rg8: 2, r16: 2, rg16: 4, rgba8: 4, bgra8: 4, rgb10a2: 4, bgr10a2: 4, rgba16float: 8,
};

/** @internal Its size is in texels. */
export interface PlaneShape extends Size {
  texel: Texel;
  texelBytes: number;
}

/** @internal An odd size rounds the chroma planes up. */
export function shapesOf(format: PictureFormat, { width, height }: Size): PlaneShape[] {
  const { planes, subsampling = [1, 1] } = FORMATS[format];
  return planes.map((texel, index) => ({
    texel,
    texelBytes: TEXEL_BYTES[texel],
    width: index === 0 ? width : Math.ceil(width / subsampling[0]),
    height: index === 0 ? height : Math.ceil(height / subsampling[1]),
  }));
}

function fromHalf(half: number): number {
  const [exponent, fraction] = [(half >> 10) & 31, half & 1023];
  const size =
    exponent === 31
      ? fraction
        ? NaN
        : Infinity
      : (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
  return half & 0x8000 ? -size : size;
}

let halves: Float32Array | undefined;

/** @internal Red, green, blue and alpha for each pixel. Eight bits come in that order already. */
export function valuesOf(bytes: Uint8Array, format: PixelFormat): Float32Array {
  const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const values = new Float32Array(format === 'rgba16float' ? bytes.length / 2 : bytes.length);
  if (format === 'rgba16float') {
    halves ??= Float32Array.from({ length: 65536 }, (_, half) => fromHalf(half));
    for (let at = 0; at < values.length; at++) values[at] = halves[words.getUint16(2 * at, true)]!;
  } else if (FORMATS[format].bits === 10) {
    const shifts = format === 'rgb10a2' ? [0, 10, 20, 30] : [20, 10, 0, 30];
    for (let at = 0; at < values.length; at++)
      values[at] =
        ((words.getUint32(at & ~3, true) >>> shifts[at & 3]!) & 1023) / ((at & 3) === 3 ? 3 : 1023);
  } else for (let at = 0; at < values.length; at++) values[at] = bytes[at]! / 255;
  return values;
}

/** @internal The same values, cut to 0 to 1 and rounded to bytes. */
export function toBytes(bytes: Uint8Array, format: PixelFormat): Uint8Array {
  if (FORMATS[format].bits === 8) return bytes;
  return new Uint8Array(new Uint8ClampedArray(valuesOf(bytes, format).map((value) => value * 255)).buffer);
}
