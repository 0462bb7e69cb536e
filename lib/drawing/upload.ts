import type { PixelFormat } from '../colour/formats';
import { COLOR_SPACES, type ColorSpace } from '../colour/spaces';
import * as check from '../support/checks';
import type { Size } from '../support/size';
import {
  checkPlanes,
  isYuv,
  UPLOAD_FORMATS,
  type PlaneLayout,
  type UploadFormat,
  type YuvFormat,
} from './planes';
import { MATRICES, type ColourMatrix, type ColourRange, type YuvColours } from './yuv';

/** How the bytes given to {@link Frame.upload} are laid out, and where they go. */
export interface UploadLayout {
  /** In pixels. Default: the frame's, or the image's if it has a size. */
  width?: number;
  height?: number;
  /** Bytes from the start of one row to the next. Default: no padding. For YUV it is the luma's, and the chroma's follow from it. */
  stride?: number;
  /** Default: `'rgba8'`. */
  format?: PixelFormat | YuvFormat;
  /** What the data is in. Default: the swapchain's, so that no colour is converted. */
  colorSpace?: ColorSpace;
  /** For YUV. Default: `'bt709'`, but `'bt2020'` in `'rec2100-pq'`. */
  matrix?: ColourMatrix;
  /** For YUV. Default: `'limited'`. */
  range?: ColourRange;
  /** In place of `stride`, as WebCodecs' `copyTo` gives them. Default: one after another. */
  planes?: readonly PlaneLayout[];
  /** For another size than the frame's: `'fill'` stretches, and is the default; `'contain'` keeps the shape, centred. */
  fit?: 'fill' | 'contain';
  /** For another size than the frame's. Default: `'linear'`. */
  filter?: 'linear' | 'nearest';
}

/** Pixels with their size, such as a canvas's `ImageData`. */
export interface ImageLike {
  readonly width: number;
  readonly height: number;
  readonly data: ArrayBufferView;
}

/** @internal */
export interface UploadPlan extends Size {
  pixels: Uint8Array;
  planes: PlaneLayout[];
  format: UploadFormat;
  colorSpace: ColorSpace;
  yuv: YuvColours | undefined;
  to: Size & { x: number; y: number };
  filter: 'linear' | 'nearest';
}

function contain(source: Size, frame: Size): UploadPlan['to'] {
  const scale = Math.min(frame.width / source.width, frame.height / source.height);
  const width = Math.max(1, Math.round(source.width * scale));
  const height = Math.max(1, Math.round(source.height * scale));
  return { x: (frame.width - width) >> 1, y: (frame.height - height) >> 1, width, height };
}

function checkColours(
  format: UploadFormat,
  space: ColorSpace,
  { matrix, range }: { matrix?: unknown; range?: unknown },
): YuvColours | undefined {
  if (isYuv(format)) {
    return {
      matrix: check.oneOf(matrix ?? (space === 'rec2100-pq' ? 'bt2020' : 'bt709'), 'matrix', MATRICES),
      range: check.oneOf(range ?? 'limited', 'range', ['limited', 'full']),
    };
  }
  if (matrix === undefined && range === undefined) return undefined;
  throw check.typeError("'i420', 'nv12', 'i420p10' or 'p010', with a matrix or a range,", 'format', format);
}

/** @internal Checks the arguments of an upload, and works out where its pixels land. */
export function planUpload(
  data: unknown,
  layout: unknown,
  frame: Size,
  space: ColorSpace,
  maxSize: number,
): UploadPlan {
  const image =
    typeof data === 'object' && data !== null && !ArrayBuffer.isView(data) && 'data' in data
      ? (data as ImageLike)
      : undefined;
  const given = check.options(layout, 'layout', [
    'width',
    'height',
    'stride',
    'format',
    'colorSpace',
    'fit',
    'filter',
    'matrix',
    'range',
    'planes',
  ]);
  const width = check.integer(given.width ?? (image ?? frame).width, 'width', 1, maxSize);
  const height = check.integer(given.height ?? (image ?? frame).height, 'height', 1, maxSize);
  const format = check.oneOf(given.format ?? 'rgba8', 'format', UPLOAD_FORMATS);
  const colorSpace = check.oneOf(given.colorSpace ?? space, 'colorSpace', COLOR_SPACES);
  const fit = check.oneOf(given.fit ?? 'fill', 'fit', ['fill', 'contain']);
  const filter = check.oneOf(given.filter ?? 'linear', 'filter', ['linear', 'nearest']);

  const pixels = check.bytes(image ? image.data : data, 'data');
  const planes = checkPlanes(format, { width, height }, given, pixels.length);

  const to =
    fit === 'contain'
      ? contain({ width, height }, frame)
      : { x: 0, y: 0, width: frame.width, height: frame.height };
  const unscaled = to.width === width && to.height === height;
  return {
    pixels,
    width,
    height,
    planes,
    format,
    colorSpace,
    yuv: checkColours(format, colorSpace, given),
    to,
    filter: unscaled ? 'nearest' : filter,
  };
}
