// The numbers that turn Y, U and V into red, green and blue.
import { CHROMA_ONE, LUMA_ONE } from '../native/numbers';

/** The standard that gives the weights of red and blue in a picture's luma. */
export type ColourMatrix = 'bt601' | 'bt709' | 'bt2020';

/** `'limited'` has luma from 16 to 235 and chroma from 16 to 240. `'full'` uses every value. */
export type ColourRange = 'limited' | 'full';

/** @internal */
export interface YuvColours {
  matrix: ColourMatrix;
  range: ColourRange;
}

const RED_AND_BLUE: Record<ColourMatrix, [number, number]> = {
  bt601: [0.299, 0.114],
  bt709: [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
};

/** @internal */
export const MATRICES = Object.keys(RED_AND_BLUE) as ColourMatrix[];

/** @internal As Conversion in native/pixels/source.h starts. A sample has `bits`, and is then multiplied by `scale`. */
export function weightsOf({ matrix, range }: YuvColours, bits: number, scale = 1): number[] {
  const [red, blue] = RED_AND_BLUE[matrix];
  const green = 1 - red - blue;
  const [step, most] = [scale << (bits - 8), scale * (2 ** bits - 1)];
  const [black, luma, chroma] = range === 'full' ? [0, most, most] : [16 * step, 219 * step, 224 * step];
  const [u, v] = [(2 * (1 - blue)) / chroma, (2 * (1 - red)) / chroma];
  return [black, 1 / luma, 128 * step, v, (-u * blue) / green, (-v * red) / green, u];
}

/** @internal As YuvMatrix in native/pixels/kernels.h, for bytes. */
export function coefficientsOf(colours: YuvColours, blueFirst: boolean): Int16Array {
  const [black = 0, luma = 0, , redFromV = 0, greenFromU = 0, greenFromV = 0, blueFromU = 0] = weightsOf(
    colours,
    8,
  );
  const parts = [
    [0, redFromV],
    [greenFromU, greenFromV],
    [blueFromU, 0],
  ];
  const weights = (blueFirst ? parts.reverse() : parts)
    .flat()
    .map((weight) => Math.round(weight * 255 * CHROMA_ONE));
  return Int16Array.of(black, Math.round(luma * 255 * LUMA_ONE), ...weights);
}
