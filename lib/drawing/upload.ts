import { PICTURE_FORMATS, type PixelFormat, type YuvFormat } from '../colour/formats';
import { checkSourceColour, COLOUR_OPTIONS, type SourceColour } from '../colour/source';
import type { ColorSpace } from '../colour/spaces';
import * as check from '../support/checks';
import type { Size } from '../support/size';
import type { Picture } from './picture';
import { checkPlacement, PLACEMENT_OPTIONS, type Placement } from './placement';
import { checkPlanes, type PlaneLayout } from './planes';

/** How the bytes given to {@link Frame.upload} are laid out, what they mean, and where they go. */
export interface UploadLayout extends Placement, SourceColour {
  /** In pixels. Default: the frame's, or the image's if it has a size. */
  width?: number;
  /** In pixels, with the same default as `width`. */
  height?: number;
  /** Bytes from the start of one row to the next. Default: no padding. For YUV it is the luma's, and the chroma's follow from it. */
  stride?: number;
  /** Default: `'rgba8'`. */
  format?: PixelFormat | YuvFormat;
  /** In place of `stride`, as WebCodecs' `copyTo` gives them. Default: one after another. */
  planes?: readonly PlaneLayout[];
}

/** Pixels with their size, such as a canvas's `ImageData`. */
export interface ImageLike {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** The pixels, row by row from the top. */
  readonly data: ArrayBufferView;
}

/** @internal */
export interface Upload {
  picture: Picture;
  pixels: Uint8Array;
  planes: PlaneLayout[];
}

const OPTIONS = [
  'width',
  'height',
  'stride',
  'format',
  'planes',
  ...COLOUR_OPTIONS,
  ...PLACEMENT_OPTIONS,
] as const;

/** @internal */
export function checkUpload(
  data: unknown,
  layout: unknown,
  frame: Size & { colorSpace: ColorSpace },
  maxSize: number,
): Upload {
  const image =
    typeof data === 'object' && data !== null && !ArrayBuffer.isView(data) && 'data' in data
      ? (data as ImageLike)
      : undefined;
  const given = check.options(layout, 'layout', OPTIONS);
  const size = {
    width: check.integer(given.width ?? (image ?? frame).width, 'width', 1, maxSize),
    height: check.integer(given.height ?? (image ?? frame).height, 'height', 1, maxSize),
  };
  const format = check.oneOf(given.format ?? 'rgba8', 'format', PICTURE_FORMATS);
  const picture = {
    ...size,
    format,
    ...checkSourceColour(given, format, frame.colorSpace),
    ...checkPlacement(given, size, frame),
  };
  const pixels = check.bytes(image ? image.data : data, 'data');
  return { picture, pixels, planes: checkPlanes(format, size, given, pixels.length) };
}
