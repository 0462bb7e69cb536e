// The DOM's ways to load an image, decoded by sharp.
import type { ImageLike } from '../drawing/upload';
import { messageOf } from '../errors';
import * as check from '../support/checks';
import { pixelsOf } from './images/external-image';
import { fetchLocally } from './page/fetch';
import { importPeer } from './peers';

interface Sharp {
  autoOrient(): Sharp;
  toColourspace(name: string): Sharp;
  ensureAlpha(): Sharp;
  raw(): Sharp;
  toBuffer(options: {
    resolveWithObject: true;
  }): Promise<{ data: Uint8Array; info: { width: number; height: number } }>;
}

async function decode(name: string, read: () => Promise<ArrayBuffer>): Promise<ImageLike> {
  try {
    const { default: sharp } = await importPeer<{ default: (bytes: Uint8Array) => Sharp }>(
      'sharp',
      'Loading an image',
    );
    const image = sharp(new Uint8Array(await read()))
      .autoOrient()
      .toColourspace('srgb')
      .ensureAlpha();
    const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, data };
  } catch (error) {
    // A loader that is given no error callback says nothing, and its texture stays black.
    process.emitWarning(`${name} did not load. ${messageOf(error)}`, { code: 'VKPRESENT_CANVAS' });
    throw error;
  }
}

function flipped({ width, height, data }: ImageLike): ImageLike {
  const [bytes, row] = [check.bytes(data, 'image'), width * 4];
  const rows = Array.from({ length: height }, (_, y) =>
    bytes.subarray((height - 1 - y) * row, (height - y) * row),
  );
  return { width, height, data: Buffer.concat(rows) };
}

export class ImageBitmap {
  width: number;
  height: number;
  data: ArrayBufferView | undefined;

  constructor(image: ImageLike) {
    ({ width: this.width, height: this.height, data: this.data } = image);
  }

  close(): void {
    this.width = this.height = 0;
    this.data = undefined;
  }
}

export async function createImageBitmap(
  source: unknown,
  options?: ImageBitmapOptions | number,
): Promise<ImageBitmap> {
  if (typeof options === 'number' || options?.resizeWidth || options?.resizeHeight)
    throw new DOMException('Cropping and resizing are not supported here.', 'NotSupportedError');
  const image =
    source instanceof Blob ? await decode('An image', () => source.arrayBuffer()) : pixelsOf(source);
  return new ImageBitmap(options?.imageOrientation === 'flipY' ? flipped(image) : image);
}

export class Image extends EventTarget {
  width = 0;
  height = 0;
  data: ArrayBufferView | undefined;
  complete = true;
  onload: ((event: Event) => void) | null = null;
  onerror: ((event: Event) => void) | null = null;
  #src = '';
  #loading: Promise<ImageLike> | undefined;

  get naturalWidth(): number {
    return this.width;
  }

  get naturalHeight(): number {
    return this.height;
  }

  get src(): string {
    return this.#src;
  }

  set src(address: string | URL) {
    const src = (this.#src = String(address));
    const loading = (this.#loading = decode(`The image ${src.slice(0, 200)}`, async () => {
      const response = await fetchLocally(src);
      if (!response.ok) throw new Error(`The server answered ${response.status}.`);
      return await response.arrayBuffer();
    }));
    const end = (type: 'load' | 'error', fields: object): void => {
      if (loading !== this.#loading) return;
      Object.assign(
        this,
        { complete: true },
        type === 'load' ? fields : { width: 0, height: 0, data: undefined },
      );
      const event = Object.assign(new Event(type), type === 'error' && fields);
      this.dispatchEvent(event);
      this[`on${type}`]?.(event);
    };
    this.complete = false;
    loading.then(
      (image) => {
        end('load', image);
      },
      (error: unknown) => {
        end('error', { error });
      },
    );
  }

  async decode(): Promise<void> {
    await this.#loading;
  }
}
