// What a picture's values mean, and the numbers that turn Y, U and V into red, green and blue.
import * as check from '../support/checks';
import { FORMATS, type PictureFormat } from './formats';
import { SOURCE_SPACES, type ColorSpace, type SourceColorSpace } from './spaces';

/** The standard that gives the weights of red and blue in a picture's luma. */
export type ColourMatrix = 'bt601' | 'bt709' | 'bt2020';

/** `'limited'` has luma from 16 to 235 and chroma from 16 to 240. `'full'` uses every value. */
export type ColourRange = 'limited' | 'full';

/** Where a chroma sample lies among the pixels that share it. H.264 has `'left'`, JPEG `'center'`, and HDR10 often `'top-left'`. */
export type ChromaSiting = 'left' | 'center' | 'top-left';

/** What a picture's values mean. */
export interface SourceColour {
  /** What the data is in. Default: the swapchain's, so that no colour is converted. */
  colorSpace?: SourceColorSpace;
  /** For YUV. Default: `'bt709'`, but `'bt2020'` in a space with BT.2020's primaries. */
  matrix?: ColourMatrix;
  /** For YUV. Default: `'limited'`. */
  range?: ColourRange;
  /** For YUV. Default: `'left'`. */
  chromaSiting?: ChromaSiting;
}

const YUV_OPTIONS = ['matrix', 'range', 'chromaSiting'] as const;

/** @internal */
export const COLOUR_OPTIONS = ['colorSpace', ...YUV_OPTIONS] as const;

const RED_AND_BLUE: Record<ColourMatrix, [number, number]> = {
  bt601: [0.299, 0.114],
  bt709: [0.2126, 0.0722],
  bt2020: [0.2627, 0.0593],
};
const MATRICES = Object.keys(RED_AND_BLUE) as ColourMatrix[];

/** @internal */
export function checkSourceColour(
  given: Partial<Record<keyof SourceColour, unknown>>,
  format: PictureFormat,
  frame: ColorSpace,
): Required<SourceColour> {
  const stray = YUV_OPTIONS.find((name) => given[name] !== undefined);
  if (stray && !FORMATS[format].subsampling)
    throw check.typeError(`a YUV format, since ${stray} is given,`, 'format', format);
  const colorSpace = check.oneOf(given.colorSpace ?? frame, 'colorSpace', SOURCE_SPACES);
  return {
    colorSpace,
    matrix: check.oneOf(
      given.matrix ?? (colorSpace.startsWith('rec2') ? 'bt2020' : 'bt709'),
      'matrix',
      MATRICES,
    ),
    range: check.oneOf(given.range ?? 'limited', 'range', ['limited', 'full']),
    chromaSiting: check.oneOf(given.chromaSiting ?? 'left', 'chromaSiting', ['left', 'center', 'top-left']),
  };
}

/** @internal From `black` to `blueFromU` of PictureConstants, in native/pixels/picture.h. */
export function weightsOf({ matrix, range }: Required<SourceColour>, format: PictureFormat): number[] {
  const { bits, scale = 1 } = FORMATS[format];
  const [red, blue] = RED_AND_BLUE[matrix];
  const green = 1 - red - blue;
  const [step, most] = [scale << (bits - 8), scale * (2 ** bits - 1)];
  const [black, luma, chroma] = range === 'full' ? [0, most, most] : [16 * step, 219 * step, 224 * step];
  const [u, v] = [(2 * (1 - blue)) / chroma, (2 * (1 - red)) / chroma];
  return [black, 1 / luma, 128 * step, v, (-u * blue) / green, (-v * red) / green, u];
}
