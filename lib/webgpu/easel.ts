import * as check from '../support/checks';
import { warn } from '../support/text';
import { setImmediate } from '../support/timers';
import { CanvasContext, type Configuration, type ContextOwner } from './context';
import { ImageBitmap } from './images/bitmap';
import { encode, FlatCanvas } from './images/flat';
import { blank, isSource, pixelsOfPicture, type Pixels } from './images/pixels';
import { extend } from './members';
import { pending } from './page/pending';
import { Readback, type Drawing, type Reading } from './readback';

/** The screen, for the canvases that may be shown on it. */
export interface Viewer {
  /** A canvas is about to be drawn with WebGPU. */
  offer(easel: Easel, configuration?: Configuration): void;
  changed(easel: Easel): void;
  /** Nothing if the drawing is to be read back. */
  share(easel: Easel, drawing: Drawing): Reading | undefined;
}

/** As the DOM takes a canvas's width or height. */
function lengthOf(value: unknown, otherwise: number): number {
  const length = Number(value) >>> 0;
  return length < 2 ** 31 ? length : otherwise;
}

/** What is behind a `<canvas>` or an OffscreenCanvas: its size, its one context, and its pixels. */
export class Easel implements ContextOwner {
  gpu: CanvasContext | undefined;
  #flat: FlatCanvas | undefined;

  /** With `onlyGpu` it has no 2D context, since that could not be shown. */
  constructor(
    readonly element: EventTarget,
    public width: number,
    public height: number,
    private readonly viewer?: Viewer,
    private readonly onlyGpu = false,
  ) {
    extend(element, membersOf(this));
    isSource(element, {
      now: () => this.pixels(),
      later: () => this.#pixelsLater(),
      flat: () => this.#flat?.canvas,
    });
  }

  getContext(kind: string, options?: object): object | null {
    if (kind === '2d' && !this.gpu && !this.onlyGpu)
      return (this.#flat ??= new FlatCanvas(this, options)).context;
    if (kind !== 'webgpu' || this.#flat) return null;
    this.gpu ??= new CanvasContext(this);
    this.viewer?.offer(this);
    return this.gpu;
  }

  resize(width: number, height: number): void {
    if (width === this.width && height === this.height) this.gpu?.clear();
    else this.gpu?.reset();
    [this.width, this.height] = [width, height];
    this.#flat?.resize(this);
  }

  configured(configuration: Configuration): void {
    this.viewer?.offer(this, configuration);
  }

  changed(): void {
    this.viewer?.changed(this);
    // The specification's automatic expiry task.
    setImmediate(() => this.gpu?.finish());
  }

  share(drawing: Drawing): Reading | undefined {
    return this.viewer?.share(this, drawing);
  }

  pixels(): Pixels {
    if (this.#flat) return this.#flat.pixels(this);
    const readback = new Readback();
    try {
      const picture = this.gpu?.snapshot(readback)?.now();
      if (picture === 'pending')
        throw new DOMException(
          'This runtime cannot wait for the GPU. Use toBlob or createImageBitmap.',
          'NotSupportedError',
        );
      return picture ? pixelsOfPicture(picture) : blank(this);
    } finally {
      readback.close();
    }
  }

  /** Null for a canvas with no area. */
  async toBlob(type: unknown, quality: unknown): Promise<Blob | null> {
    if (this.width === 0 || this.height === 0) return null;
    const encoded = encode(await pending.during(this.#pixelsLater()), type, quality);
    return new Blob([encoded.bytes], { type: encoded.type });
  }

  /** The pixels of the moment of the call. */
  async #pixelsLater(): Promise<Pixels> {
    if (!this.gpu) return this.pixels();
    const [readback, size] = [new Readback(), { width: this.width, height: this.height }];
    try {
      const picture = await this.gpu.snapshot(readback)?.later();
      return picture ? pixelsOfPicture(picture) : blank(size);
    } finally {
      readback.close();
    }
  }
}

function membersOf(easel: Easel): object {
  return {
    get width() {
      return easel.width;
    },
    set width(value: number) {
      easel.resize(lengthOf(value, 300), easel.height);
    },
    get height() {
      return easel.height;
    },
    set height(value: number) {
      easel.resize(easel.width, lengthOf(value, 150));
    },
    getContext: easel.getContext.bind(easel),
    toDataURL(type?: string, quality?: number): string {
      if (easel.width === 0 || easel.height === 0) return 'data:,';
      const encoded = encode(easel.pixels(), type, quality);
      return `data:${encoded.type};base64,${encoded.bytes.toString('base64')}`;
    },
    toBlob(callback: BlobCallback, type?: string, quality?: number): void {
      if (typeof callback !== 'function') throw check.typeError('a function', 'callback', callback);
      void easel
        .toBlob(type, quality)
        .catch((error: unknown) => {
          warn('CANVAS', `The canvas could not be encoded. ${String(error)}`);
          return null;
        })
        .then(callback);
    },
  };
}

export class OffscreenCanvas extends EventTarget {
  readonly #easel: Easel;

  constructor(width: number, height: number) {
    super();
    this.#easel = new Easel(this, lengthOf(width, 0), lengthOf(height, 0));
  }

  async convertToBlob(options?: ImageEncodeOptions): Promise<Blob> {
    const blob = await this.#easel.toBlob(options?.type, options?.quality);
    if (!blob) throw new DOMException('The canvas has no area.', 'IndexSizeError');
    return blob;
  }

  transferToImageBitmap(): ImageBitmap {
    const bitmap = new ImageBitmap(this.#easel.pixels());
    this.#easel.resize(this.#easel.width, this.#easel.height);
    return bitmap;
  }
}
