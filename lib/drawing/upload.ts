import * as check from '../support/checks';
import type { Size } from '../support/size';

/** The order of a pixel's four bytes in memory. */
export type PixelFormat = 'rgba8' | 'bgra8';

/** How the bytes given to {@link Frame.upload} are laid out, and where they go. */
export interface UploadLayout {
  /** In pixels. Default: the frame's, or the image's if it has a size. */
  width?: number;
  height?: number;
  /** Bytes from the start of one row to the next. Default: `width * 4`. */
  stride?: number;
  /** Default: `'rgba8'`. */
  format?: PixelFormat;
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
  stride: number;
  format: PixelFormat;
  to: Size & { x: number; y: number };
  filter: 'linear' | 'nearest';
}

function contain(source: Size, frame: Size): UploadPlan['to'] {
  const scale = Math.min(frame.width / source.width, frame.height / source.height);
  const width = Math.max(1, Math.round(source.width * scale));
  const height = Math.max(1, Math.round(source.height * scale));
  return { x: (frame.width - width) >> 1, y: (frame.height - height) >> 1, width, height };
}

/** @internal Checks the arguments of an upload, and works out where its pixels land. */
export function planUpload(data: unknown, layout: unknown, frame: Size, maxSize: number): UploadPlan {
  const image =
    typeof data === 'object' && data !== null && !ArrayBuffer.isView(data) && 'data' in data
      ? (data as ImageLike)
      : undefined;
  const given = check.options(layout, 'layout', ['width', 'height', 'stride', 'format', 'fit', 'filter']);
  const width = check.integer(given.width ?? (image ?? frame).width, 'width', 1, maxSize);
  const height = check.integer(given.height ?? (image ?? frame).height, 'height', 1, maxSize);
  const stride = check.integer(given.stride ?? width * 4, 'stride', width * 4, 2 ** 31 - 1);
  const format = check.oneOf(given.format ?? 'rgba8', 'format', ['rgba8', 'bgra8']);
  const fit = check.oneOf(given.fit ?? 'fill', 'fit', ['fill', 'contain']);
  const filter = check.oneOf(given.filter ?? 'linear', 'filter', ['linear', 'nearest']);

  const pixels = check.bytes(image ? image.data : data, 'data');
  const needed = stride * (height - 1) + width * 4;
  if (pixels.length < needed)
    throw check.rangeError(
      `at least ${needed} bytes (${width}x${height}, stride ${stride})`,
      'data',
      pixels.length,
    );

  const to =
    fit === 'contain'
      ? contain({ width, height }, frame)
      : { x: 0, y: 0, width: frame.width, height: frame.height };
  const unscaled = to.width === width && to.height === height;
  return { pixels, width, height, stride, format, to, filter: unscaled ? 'nearest' : filter };
}
