// The numbers that turn Y, U and V into a pixel's bytes, as YuvMatrix in native/pixels/kernels.h has them.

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

/** @internal */
export function coefficientsOf({ matrix, range }: YuvColours, blueFirst: boolean): Int16Array {
  const [red, blue] = RED_AND_BLUE[matrix];
  const green = 1 - red - blue;
  const [black, luma, chroma] = range === 'full' ? [0, 1, 1] : [16, 255 / 219, 255 / 224];
  const [u, v] = [2 * (1 - blue) * chroma, 2 * (1 - red) * chroma];
  const parts = [
    [0, v],
    [(-u * blue) / green, (-v * red) / green],
    [u, 0],
  ];
  const weights = (blueFirst ? parts.reverse() : parts).flat().map((weight) => Math.round(weight * 8192));
  return Int16Array.of(black, Math.round(luma * 16384), ...weights);
}
