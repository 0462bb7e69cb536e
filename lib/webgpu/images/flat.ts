// 2D drawing and encoding, by @napi-rs/canvas.
import type { Size } from '../../support/size';
import { extend } from '../members';
import { requirePeer } from '../peers';
import { blank, inSrgb, pixelsOf, sources, type Pixels } from './pixels';

interface Flat extends Size {
  getContext(kind: '2d', options?: object): CanvasRenderingContext2D;
  toBuffer(type: string, quality?: number): Buffer<ArrayBuffer>;
}

interface Library {
  createCanvas: (width: number, height: number) => Flat;
  ImageData: typeof ImageData;
  Path2D: unknown;
  DOMMatrix: unknown;
}

const library = (purpose = 'A 2D canvas'): Library => requirePeer('@napi-rs/canvas', purpose) as Library;

/** The classes that go with 2D canvases. None without the package. */
export function flatGlobals(): object {
  try {
    const { createCanvas, ImageData, Path2D, DOMMatrix } = library();
    const context = createCanvas(1, 1).getContext('2d').constructor;
    return {
      ImageData,
      Path2D,
      DOMMatrix,
      CanvasRenderingContext2D: context,
      OffscreenCanvasRenderingContext2D: context,
    };
  } catch {
    return {};
  }
}

function flatOf(pixels: Pixels, purpose?: string): Flat {
  const { width, height, data } = inSrgb(pixels);
  const { createCanvas, ImageData } = library(purpose);
  const flat = createCanvas(width, height);
  const bytes = new Uint8ClampedArray(data.buffer as ArrayBuffer, data.byteOffset, data.length);
  flat.getContext('2d').putImageData(new ImageData(bytes, width, height), 0, 0);
  return flat;
}

/** An image's pixels do not change, so one that is drawn again is not copied again. */
const copies = new WeakMap<Pixels, Flat>();

function drawable(source: object): object {
  if (!sources.has(source)) return source;
  const own = sources.get(source)!.flat?.();
  if (own) return own;
  const pixels = pixelsOf(source);
  if (!copies.has(pixels)) copies.set(pixels, flatOf(pixels));
  return copies.get(pixels)!;
}

/** A type that is not known gives a PNG, as on the web. */
export function encode(
  pixels: Pixels,
  wanted: unknown,
  quality: unknown,
): { type: string; bytes: Buffer<ArrayBuffer> } {
  const type = ['image/jpeg', 'image/webp'].find((each) => each === String(wanted).toLowerCase());
  const flat = flatOf(pixels, 'Encoding a canvas');
  if (!type) return { type: 'image/png', bytes: flat.toBuffer('image/png') };
  const isValid = typeof quality === 'number' && quality >= 0 && quality <= 1;
  return { type, bytes: flat.toBuffer(type, Math.round(100 * (isValid ? quality : 0.92))) };
}

/** The 2D side of one of our canvases. */
export class FlatCanvas {
  readonly canvas: Flat;
  readonly context: CanvasRenderingContext2D;

  constructor(owner: Size & { element: object }, options: object | undefined) {
    this.canvas = library().createCanvas(owner.width || 1, owner.height || 1);
    const context = this.canvas.getContext('2d', options);
    const taking = (name: 'drawImage' | 'createPattern'): unknown => {
      const plain = context[name].bind(context) as (...args: unknown[]) => unknown;
      return (source: object, ...rest: unknown[]) => plain(drawable(source), ...rest);
    };
    this.context = extend(context, {
      canvas: owner.element,
      drawImage: taking('drawImage'),
      createPattern: taking('createPattern'),
    });
  }

  resize({ width, height }: Size): void {
    Object.assign(this.canvas, { width: width || 1, height: height || 1 });
  }

  pixels({ width, height }: Size): Pixels {
    return width && height
      ? pixelsOf(this.context.getImageData(0, 0, width, height))
      : blank({ width, height });
  }
}
