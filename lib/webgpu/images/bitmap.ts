import { hasCode, messageOf } from '../../errors';
import * as check from '../../support/checks';
import { decode, resize } from './decode';
import { blank, isSource, pixelsOf, sources, type Pixels } from './pixels';

/** Its colours are never premultiplied. A copy to a texture gives the alpha that the texture asks for, whatever the bitmap's. */
export class ImageBitmap {
  width: number;
  height: number;
  data: Uint8Array | undefined;
  readonly colorSpace: Pixels['colorSpace'];
  /** It survives the way to a worker and back, which the class does not. */
  readonly isImageBitmap = true;

  constructor(pixels: Pixels) {
    ({ width: this.width, height: this.height, data: this.data, colorSpace: this.colorSpace } = pixels);
    isSource(this, { now: () => pixels });
  }

  close(): void {
    this.width = this.height = 0;
    this.data = undefined;
    isSource(this, { now: refuseClosed });
  }
}

function refuseClosed(): never {
  throw new DOMException('The ImageBitmap has been closed.', 'InvalidStateError');
}

/** A copy. What lies outside the image is transparent black. */
function crop(
  image: Pixels,
  [x = 0, y = 0, across = image.width, down = image.height]: number[],
  flip: boolean,
): Pixels {
  const [left, top] = [Math.min(x, x + across), Math.min(y, y + down)];
  const part = blank({ width: Math.abs(across), height: Math.abs(down) });
  const [first, end] = [Math.max(left, 0), Math.min(left + part.width, image.width)];
  for (let row = Math.max(top, 0); first < end && row < Math.min(top + part.height, image.height); row++) {
    const to = flip ? part.height - 1 - (row - top) : row - top;
    part.data.set(
      image.data.subarray(4 * (row * image.width + first), 4 * (row * image.width + end)),
      4 * (to * part.width + first - left),
    );
  }
  return { ...part, colorSpace: image.colorSpace };
}

async function decodeBlob(blob: Blob, ignoreIcc: boolean): Promise<Pixels> {
  try {
    return await decode('An image', () => blob.arrayBuffer(), ignoreIcc);
  } catch (error) {
    throw hasCode(error, 'ERR_VK_UNSUPPORTED')
      ? error
      : new DOMException(messageOf(error), 'InvalidStateError');
  }
}

export async function createImageBitmap(source: unknown, ...rest: unknown[]): Promise<ImageBitmap> {
  const area = rest.length >= 4 ? rest.splice(0, 4).map((value) => Number(value) | 0) : [];
  const options = (rest[0] ?? {}) as ImageBitmapOptions;
  const { resizeWidth, resizeHeight } = options;
  const flip =
    check.oneOf(options.imageOrientation ?? 'none', 'imageOrientation', ['from-image', 'flipY', 'none']) ===
    'flipY';
  const quality = check.oneOf(options.resizeQuality ?? 'low', 'resizeQuality', [
    'pixelated',
    'low',
    'medium',
    'high',
  ]);
  if (area[2] === 0 || area[3] === 0) throw new RangeError('The part to crop has no area.');

  const coming =
    source instanceof Blob
      ? decodeBlob(source, options.colorSpaceConversion === 'none')
      : sources.get(source as object)?.later?.();
  // Any other source is copied before the caller can change it.
  const whole = coming ? await coming : pixelsOf(source);
  if (resizeWidth === 0 || resizeHeight === 0 || whole.data.length === 0)
    throw new DOMException('The image would have no area.', 'InvalidStateError');
  const part = source instanceof Blob && area.length === 0 && !flip ? whole : crop(whole, area, flip);
  if (resizeWidth === undefined && resizeHeight === undefined) return new ImageBitmap(part);
  const width = Math.ceil(resizeWidth ?? (part.width * resizeHeight!) / part.height);
  const height = Math.ceil(resizeHeight ?? (part.height * width) / part.width);
  return new ImageBitmap({
    ...(await resize(part, { width, height }, quality)),
    colorSpace: part.colorSpace,
  });
}
