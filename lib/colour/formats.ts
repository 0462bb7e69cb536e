// How a frame's pixels lie in memory, and the ways from those bytes to numbers.

/**
 * How a pixel lies in memory. `'rgba8'` and `'bgra8'` name the order of its four bytes. `'rgb10a2'` is a little-endian
 * word with red in its lowest ten bits, and `'bgr10a2'` has blue there. `'rgba16float'` is four half floats.
 */
export type PixelFormat = 'rgba8' | 'bgra8' | 'rgb10a2' | 'bgr10a2' | 'rgba16float';

/** Bits for each colour. 16 is half floats. */
export type BitDepth = 8 | 10 | 16;

/** @internal */
export const isDeep = (format: string): boolean => /1[06]/.test(format);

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
  } else if (isDeep(format)) {
    const shifts = format === 'rgb10a2' ? [0, 10, 20, 30] : [20, 10, 0, 30];
    for (let at = 0; at < values.length; at++)
      values[at] =
        ((words.getUint32(at & ~3, true) >>> shifts[at & 3]!) & 1023) / ((at & 3) === 3 ? 3 : 1023);
  } else for (let at = 0; at < values.length; at++) values[at] = bytes[at]! / 255;
  return values;
}

/** @internal The same values, cut to 0 to 1 and rounded to bytes. */
export function toBytes(bytes: Uint8Array, format: PixelFormat): Uint8Array {
  if (!isDeep(format)) return bytes;
  return new Uint8Array(new Uint8ClampedArray(valuesOf(bytes, format).map((value) => value * 255)).buffer);
}
