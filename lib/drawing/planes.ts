import { shapesOf, type PictureFormat, type PlaneShape } from '../colour/formats';
import * as check from '../support/checks';
import type { Size } from '../support/size';

/** Where a plane starts in the data, and the bytes from the start of one of its rows to the next. */
export interface PlaneLayout {
  /** Bytes from the start of the data. */
  offset: number;
  /** Bytes from the start of one row to the next. */
  stride: number;
}

const MAX_STRIDE = 2 ** 31 - 1;

const rowBytesOf = ({ width, texelBytes }: PlaneShape): number => width * texelBytes;

/** One after another. The first plane's stride gives those of the rest. */
function inSequence(format: PictureFormat, shapes: PlaneShape[], givenStride: unknown): PlaneLayout[] {
  const least = rowBytesOf(shapes[0]!);
  const first = check.integer(givenStride ?? least, 'stride', least, MAX_STRIDE);
  const padded = shapesOf(format, { width: Math.ceil(first / shapes[0]!.texelBytes), height: 1 });
  let end = 0;
  return shapes.map(({ height }, index) => {
    const plane = { offset: end, stride: index === 0 ? first : rowBytesOf(padded[index]!) };
    end += plane.stride * height;
    return plane;
  });
}

function asGiven(shapes: PlaneShape[], planes: unknown): PlaneLayout[] {
  if (!Array.isArray(planes) || planes.length !== shapes.length)
    throw check.typeError(`an array of ${shapes.length}`, 'planes', planes);
  return shapes.map((shape, index) => {
    const name = `planes[${index}]`;
    const { offset, stride } = check.options(planes[index], name, ['offset', 'stride']);
    return {
      offset: check.integer(offset, `${name}.offset`, 0, Number.MAX_SAFE_INTEGER),
      stride: check.integer(stride, `${name}.stride`, rowBytesOf(shape), MAX_STRIDE),
    };
  });
}

/** @internal Where each plane is. Throws unless they all lie within `length` bytes, and apart. */
export function checkPlanes(
  format: PictureFormat,
  size: Size,
  { stride, planes: given }: { stride?: unknown; planes?: unknown },
  length: number,
): PlaneLayout[] {
  if (stride !== undefined && given !== undefined)
    throw new TypeError('Expected stride or planes, but received both');
  const shapes = shapesOf(format, size);
  const planes = given === undefined ? inSequence(format, shapes, stride) : asGiven(shapes, given);
  const ends = shapes.map((shape, index) => {
    const plane = planes[index]!;
    return plane.offset + plane.stride * (shape.height - 1) + rowBytesOf(shape);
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
