import type { PixelFormat } from '../colour/formats';
import * as check from '../support/checks';
import type { Size } from '../support/size';

/**
 * Video's 4:2:0 layouts: a plane of luma, then for `'i420'` a plane each of U and V, and for `'nv12'` one of pairs.
 * `'i420p10'` and `'p010'` are the same with ten bits in two little-endian bytes, as ffmpeg's `yuv420p10le` and `p010le`.
 */
export type YuvFormat = 'i420' | 'nv12' | 'i420p10' | 'p010';

/** @internal */
export type UploadFormat = PixelFormat | YuvFormat;

/** Where a plane starts in the data, and the bytes from the start of one of its rows to the next. */
export interface PlaneLayout {
  offset: number;
  stride: number;
}

const MAX_STRIDE = 2 ** 31 - 1;

/** How many bytes and rows a plane has for a picture's width and height. */
interface Shape {
  bytesFor: (width: number) => number;
  rowsFor: (height: number) => number;
}

const same = (length: number): number => length;
const half = (length: number): number => Math.ceil(length / 2);
const PACKED: Shape[] = [{ bytesFor: (width) => width * 4, rowsFor: same }];
const LUMA: Shape = { bytesFor: same, rowsFor: same };
const CHROMA: Shape = { bytesFor: half, rowsFor: half };
const PAIRS: Shape = { bytesFor: (width) => half(width) * 2, rowsFor: half };
const doubled = ({ bytesFor, rowsFor }: Shape): Shape => ({
  bytesFor: (width) => 2 * bytesFor(width),
  rowsFor,
});
const SHAPES: Record<UploadFormat, Shape[]> = {
  rgba8: PACKED,
  bgra8: PACKED,
  i420: [LUMA, CHROMA, CHROMA],
  nv12: [LUMA, PAIRS],
  rgb10a2: PACKED,
  bgr10a2: PACKED,
  rgba16float: PACKED.map(doubled),
  i420p10: [LUMA, CHROMA, CHROMA].map(doubled),
  p010: [LUMA, PAIRS].map(doubled),
};

/** @internal */
export const UPLOAD_FORMATS = Object.keys(SHAPES) as UploadFormat[];

/** @internal */
export const isYuv = (format: UploadFormat): boolean => SHAPES[format].length > 1;

/** One after another. The first plane's stride gives those of the rest. */
function inSequence(shapes: Shape[], { width, height }: Size, givenStride: unknown): PlaneLayout[] {
  const least = shapes[0]!.bytesFor(width);
  const first = check.integer(givenStride ?? least, 'stride', least, MAX_STRIDE);
  let end = 0;
  return shapes.map(({ bytesFor, rowsFor }, index) => {
    const plane = {
      offset: end,
      stride: index === 0 ? first : bytesFor(Math.ceil(first / shapes[0]!.bytesFor(1))),
    };
    end += plane.stride * rowsFor(height);
    return plane;
  });
}

function asGiven(shapes: Shape[], { width }: Size, planes: unknown): PlaneLayout[] {
  if (!Array.isArray(planes) || planes.length !== shapes.length)
    throw check.typeError(`an array of ${shapes.length}`, 'planes', planes);
  return shapes.map(({ bytesFor }, index) => {
    const name = `planes[${index}]`;
    const { offset, stride } = check.options(planes[index], name, ['offset', 'stride']);
    return {
      offset: check.integer(offset, `${name}.offset`, 0, Number.MAX_SAFE_INTEGER),
      stride: check.integer(stride, `${name}.stride`, bytesFor(width), MAX_STRIDE),
    };
  });
}

/** @internal Where each plane is. Throws unless they all lie within `length` bytes, and apart. */
export function checkPlanes(
  format: UploadFormat,
  size: Size,
  { stride, planes: given }: { stride?: unknown; planes?: unknown },
  length: number,
): PlaneLayout[] {
  if (stride !== undefined && given !== undefined)
    throw new TypeError('Expected stride or planes, but received both');
  const shapes = SHAPES[format];
  const planes = given === undefined ? inSequence(shapes, size, stride) : asGiven(shapes, size, given);
  const ends = shapes.map(({ bytesFor, rowsFor }, index) => {
    const plane = planes[index]!;
    return plane.offset + plane.stride * (rowsFor(size.height) - 1) + bytesFor(size.width);
  });

  const needed = Math.max(...ends);
  if (length < needed) {
    const last = ends.indexOf(needed);
    const where = planes.length > 1 ? `${format} plane ${last} at offset ${planes[last]!.offset}, ` : '';
    throw check.rangeError(
      `at least ${needed} bytes (${size.width}x${size.height}, ${where}stride ${planes[last]!.stride})`,
      'data',
      length,
    );
  }
  for (let later = 1; later < planes.length; later++) {
    const bytesOf = (index: number): string =>
      `planes[${index}] (bytes ${planes[index]!.offset} to ${ends[index]! - 1})`;
    const other = planes.findIndex(
      ({ offset }, index) => offset < ends[later]! && planes[later]!.offset < ends[index]!,
    );
    if (other < later)
      throw new RangeError(
        `Expected planes that do not overlap, but ${bytesOf(other)} and ${bytesOf(later)} do`,
      );
  }
  return planes;
}
