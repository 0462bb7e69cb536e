// A picture's format, colour and placement, as the numbers that both engines work from.
import type { Colour } from '../colour/choose';
import type { Conversion } from '../colour/conversion';
import { FORMATS, type PictureFormat, type PixelFormat } from '../colour/formats';
import { weightsOf, type SourceColour } from '../colour/source';
import { ChromaSampling, Curve, PictureFlag } from '../native/numbers';
import { turned, type Size } from '../support/size';
import type { Placed } from './placement';

/** All about a picture but where its pixels are. */
export interface Picture extends Size, Placed, Required<SourceColour> {
  format: PictureFormat;
}

/** YUV has no alpha. */
export const blends = ({ blend, format }: Picture): boolean =>
  blend !== 'none' && !FORMATS[format].subsampling;

/** Whether its pixels, drawn in `format`, only move, and at most have their bytes swapped. */
export function isCopy(picture: Picture, format: PixelFormat, { from }: Conversion): boolean {
  const { width, height } = turned(picture.crop, picture.rotation);
  const hasBytes = (name: PictureFormat): boolean => name === 'rgba8' || name === 'bgra8';
  return (
    (picture.format === format || (hasBytes(picture.format) && hasBytes(format))) &&
    width === picture.into.width &&
    height === picture.into.height &&
    from === Curve.Unchanged &&
    // A copy would blend the NaNs of half floats.
    (picture.blend === 'none' || (picture.blend === 'premultiplied' && hasBytes(format)))
  );
}

/** As PictureConstants in native/pixels/picture.h. */
export function constantsOf(
  picture: Picture,
  { depth }: Colour,
  conversion: Conversion,
  copies: boolean,
): Float32Array {
  const { crop, into, chromaSiting } = picture;
  const { planes, bits, subsampling } = FORMATS[picture.format];
  const sampling = (axis: 0 | 1, isCosited: boolean): ChromaSampling =>
    subsampling?.[axis] !== 2
      ? ChromaSampling.Full
      : isCosited
        ? ChromaSampling.Cosited
        : ChromaSampling.Centred;
  const flags: Record<keyof typeof PictureFlag, boolean> = {
    Copy: copies,
    Smooth: picture.filter === 'linear',
    Blend: blends(picture),
    Straight: blends(picture) && picture.blend === 'straight',
    Dither: bits > depth,
    Yuv: subsampling !== undefined,
    Pairs: planes.length === 2,
    Wide: bits > 8,
  };
  let mask = 0;
  for (const name of Object.keys(flags) as (keyof typeof flags)[]) if (flags[name]) mask |= PictureFlag[name];
  // prettier-ignore
  return Float32Array.of(
    crop.x, crop.y, crop.width, crop.height, into.x, into.y, into.width, into.height,
    sampling(0, chromaSiting !== 'center'), sampling(1, chromaSiting === 'top-left'),
    picture.rotation / 90, mask, depth === 16 ? 0 : 2 ** depth - 1,
    ...weightsOf(picture, picture.format), ...conversion.primaries, conversion.from, conversion.to, conversion.peak,
  );
}
