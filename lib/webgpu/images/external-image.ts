// GPUQueue.copyExternalImageToTexture, for the images that there are outside a browser.
import type { ImageLike } from '../../drawing/upload';
import { messageOf } from '../../errors';
import * as check from '../../support/checks';

/** Which of an RGBA pixel's bytes each format has. */
const CHANNELS: Partial<Record<string, number[]>> = {
  rgba8unorm: [0, 1, 2, 3],
  bgra8unorm: [2, 1, 0, 3],
  rg8unorm: [0, 1],
  r8unorm: [0],
};

interface Canvas2d {
  width: number;
  height: number;
  getContext(
    kind: '2d',
  ): { getImageData(x: number, y: number, width: number, height: number): ImageLike } | null;
}

/** RGBA that is not premultiplied: of an image of ours, an ImageData, or a 2D canvas such as @napi-rs/canvas has. */
export function pixelsOf(source: unknown): ImageLike {
  const { width, height, data } = (source ?? {}) as Partial<ImageLike>;
  if (ArrayBuffer.isView(data) && data.byteLength === width! * height! * 4)
    return { width: width!, height: height!, data };
  const pixels = (source as Partial<Canvas2d> | undefined)
    ?.getContext?.('2d')
    ?.getImageData(0, 0, width!, height!);
  if (pixels) return pixels;
  throw check.typeError('a loaded image, an ImageBitmap, an ImageData or a 2D canvas', 'source', source);
}

function pairOf(value: unknown, names: [string, string], otherwise: number): [number, number] {
  const given = (value ?? {}) as Partial<Record<string, number>>;
  const [first = 0, second = otherwise] =
    Symbol.iterator in given ? [...(given as Iterable<number>)] : names.map((name) => given[name]);
  return [first, second];
}

function copy(
  queue: GPUQueue,
  from: GPUCopyExternalImageSourceInfo,
  to: GPUCopyExternalImageDestInfo,
  size: unknown,
): void {
  const image = pixelsOf(from.source);
  const { texture, mipLevel, origin, premultipliedAlpha } = to;
  const channels = CHANNELS[texture.format.replace('-srgb', '')];
  if (!channels)
    throw check.typeError(
      `one of ${Object.keys(CHANNELS).join(', ')}`,
      "the texture's format",
      texture.format,
    );
  const [left, top] = pairOf(from.origin, ['x', 'y'], 0);
  const [width, height] = pairOf(size, ['width', 'height'], 1);
  if (left + width > image.width || top + height > image.height)
    throw new DOMException('The copy reaches outside the image.', 'OperationError');

  const source = check.bytes(image.data, 'source');
  const bytes = new Uint8ClampedArray(width * height * channels.length);
  for (let y = 0, at = 0; y < height; y++) {
    let pixel = ((top + (from.flipY ? height - 1 - y : y)) * image.width + left) * 4;
    for (let x = 0; x < width; x++, pixel += 4) {
      const weight = premultipliedAlpha ? source[pixel + 3]! / 255 : 1;
      for (const channel of channels) bytes[at++] = source[pixel + channel]! * (channel < 3 ? weight : 1);
    }
  }
  queue.writeTexture(
    { texture, mipLevel, origin },
    bytes.buffer,
    { bytesPerRow: width * channels.length },
    { width, height },
  );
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
    // three.js swallows the error, and draws the texture black.
    process.emitWarning(`An image could not become a texture. ${messageOf(error)}`, {
      code: 'VKPRESENT_CANVAS',
    });
    throw error;
  }
}
