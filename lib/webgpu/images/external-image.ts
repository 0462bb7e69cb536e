// GPUQueue.copyExternalImageToTexture, for the images that there are outside a browser.
import { messageOf } from '../../errors';
import * as check from '../../support/checks';
import { warn } from '../../support/text';
import { pixelsOf } from './pixels';
import { TEXEL_FORMATS, toTexels } from './texels';

/** Rows go in bands that stay in the processor's cache between their conversion and the device's copy. */
const BAND_BYTES = 256 * 1024;

function numbersOf(value: unknown, names: string[]): (number | undefined)[] {
  const given = (value ?? {}) as Partial<Record<string, number>>;
  return Symbol.iterator in given ? [...(given as Iterable<number>)] : names.map((name) => given[name]);
}

function copy(
  queue: GPUQueue,
  from: GPUCopyExternalImageSourceInfo,
  to: GPUCopyExternalImageDestInfo,
  size: unknown,
): void {
  const image = pixelsOf(from.source);
  const { texture, mipLevel, premultipliedAlpha = false } = to;
  const format = check.oneOf(texture.format.replace('-srgb', ''), "the texture's format", TEXEL_FORMATS);
  const colorSpace = check.oneOf(to.colorSpace ?? 'srgb', 'colorSpace', ['srgb', 'display-p3']);
  const [left = 0, top = 0] = numbersOf(from.origin, ['x', 'y']);
  const [x = 0, y = 0, z = 0] = numbersOf(to.origin, ['x', 'y', 'z']);
  const [width = 0, height = 1, depth = 1] = numbersOf(size, ['width', 'height', 'depthOrArrayLayers']);
  if (left + width > image.width || top + height > image.height || depth > 1)
    throw new DOMException('The copy reaches outside the image.', 'OperationError');
  if (width === 0 || depth === 0) return;

  const rowBytes = width * 4;
  const band = new Uint8Array(Math.min(Math.ceil(BAND_BYTES / rowBytes), height) * rowBytes);
  for (let done = 0; done < height; done += band.length / rowBytes) {
    const rows = Math.min(band.length / rowBytes, height - done);
    for (let row = 0; row < rows; row++) {
      const start = ((top + (from.flipY ? height - 1 - done - row : done + row)) * image.width + left) * 4;
      band.set(image.data.subarray(start, start + rowBytes), row * rowBytes);
    }
    const texels = toTexels(
      band.subarray(0, rows * rowBytes),
      format,
      premultipliedAlpha,
      image.colorSpace ?? 'srgb',
      colorSpace,
    );
    queue.writeTexture(
      { texture, mipLevel, origin: { x, y: y + done, z } },
      texels.buffer,
      { bytesPerRow: texels.byteLength / rows },
      { width, height: rows },
    );
  }
}

export function copyExternalImageToTexture(
  this: GPUQueue,
  from: GPUCopyExternalImageSourceInfo,
  to: GPUCopyExternalImageDestInfo,
  size: unknown,
): undefined {
  try {
    copy(this, from, to, size);
  } catch (error) {
    warn('CANVAS', `An image could not become a texture. ${messageOf(error)}`);
    throw error;
  }
}
