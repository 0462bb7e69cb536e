// The one form that all images take on their way between files, canvases and textures.
import { valuesOf } from '../../colour/formats';
import { fromSrgb, primariesBetween, toSrgb } from '../../colour/spaces';
import * as check from '../../support/checks';
import type { Size } from '../../support/size';
import type { Picture } from '../readback';

/** RGBA, not premultiplied. */
export interface Pixels extends Size {
  data: Uint8Array;
  /** Default: sRGB. */
  colorSpace?: PredefinedColorSpace;
}

interface Source {
  now(): Pixels;
  later?(): Promise<Pixels>;
  /** The canvas of @napi-rs/canvas that holds it, if one does. */
  flat?(): object | undefined;
}

export const sources = new WeakMap<object, Source>();

export function isSource(owner: object, source: Source): void {
  sources.set(owner, source);
}

export const blank = ({ width, height }: Size): Pixels => ({
  width,
  height,
  data: new Uint8Array(width * height * 4),
});

/** Of our images and canvases, of an ImageData, or of a 2D canvas from another package. */
export function pixelsOf(source: unknown): Pixels {
  const own = sources.get(source as object);
  if (own) return own.now();
  const given = (source ?? {}) as Partial<ImageData & Pick<HTMLCanvasElement, 'getContext'>>;
  const { width = NaN, height = NaN } = given;
  const data = ArrayBuffer.isView(given.data)
    ? given.data
    : given.getContext?.('2d')?.getImageData(0, 0, width, height).data;
  if (data?.byteLength === width * height * 4) return { width, height, data: check.bytes(data, 'source') };
  throw check.typeError('a loaded image, an ImageBitmap, an ImageData or a canvas', 'source', source);
}

/** Changes the primaries of RGBA values that have sRGB's curve, in place. */
export function changePrimaries(
  values: Float32Array,
  from: PredefinedColorSpace,
  to: PredefinedColorSpace,
): void {
  if (from === to) return;
  const matrix = primariesBetween(from, to);
  for (let at = 0; at < values.length; at += 4) {
    const [r, g, b] = [fromSrgb(values[at]!), fromSrgb(values[at + 1]!), fromSrgb(values[at + 2]!)];
    for (let row = 0; row < 3; row++)
      values[at + row] = toSrgb(matrix[3 * row]! * r + matrix[3 * row + 1]! * g + matrix[3 * row + 2]! * b);
  }
}

export function pixelsOfPicture({ data, layout, alphaMode }: Picture): Pixels {
  const { width, height, stride, format, colorSpace } = layout;
  const bytes = new Uint8ClampedArray(width * height * 4);
  for (let y = 0; y < height; y++) {
    const row = valuesOf(
      data.subarray(y * stride, y * stride + width * (format === 'rgba16float' ? 8 : 4)),
      format,
    );
    for (let at = 0; at < row.length; at += 4) {
      if (format === 'bgra8') [row[at], row[at + 2]] = [row[at + 2]!, row[at]!];
      if (alphaMode === 'opaque') row[at + 3] = 1;
      else for (let part = at; part < at + 3; part++) row[part]! /= row[at + 3]! || Infinity;
    }
    for (let at = 0; at < row.length; at++) bytes[y * row.length + at] = row[at]! * 255;
  }
  return { width, height, data: new Uint8Array(bytes.buffer), colorSpace };
}

/** For what knows no other space. */
export function inSrgb(pixels: Pixels): Pixels {
  const { width, height, data, colorSpace = 'srgb' } = pixels;
  if (colorSpace === 'srgb') return pixels;
  const values = Float32Array.from(data, (byte) => byte / 255);
  changePrimaries(values, colorSpace, 'srgb');
  return {
    width,
    height,
    data: new Uint8Array(Uint8ClampedArray.from(values, (value) => value * 255).buffer),
  };
}
