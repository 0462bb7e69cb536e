import type { PixelFormat } from '../drawing/planes';
import * as check from '../support/checks';
import type { Size } from '../support/size';
import { Textures, USAGE } from './textures';

/** Frames have 8 bits for each colour, so the specification's rgba16float cannot be shown. */
const FORMATS = { bgra8unorm: 'bgra8', rgba8unorm: 'rgba8' } as const;

interface Configuration {
  device: GPUDevice;
  format: keyof typeof FORMATS;
  usage: number;
  viewFormats: GPUTextureFormat[];
  colorSpace: 'srgb';
  toneMapping: { mode: GPUCanvasToneMappingMode };
  alphaMode: GPUCanvasAlphaMode;
}

/** What was drawn into a canvas. */
export interface Drawing extends Size {
  device: GPUDevice;
  texture: GPUTexture;
  format: PixelFormat;
}

export interface ContextOwner {
  configured(device: GPUDevice): void;
  /** There is a current texture, which the next frame should show. */
  drawing(): void;
}

/** As WebIDL does, it ignores members that it does not know. */
function checkConfiguration(value: unknown): Configuration {
  const given = (value ?? {}) as Partial<GPUCanvasConfiguration>;
  const { device, usage = USAGE.RENDER_ATTACHMENT, viewFormats = [], toneMapping } = given;
  if (typeof device?.createTexture !== 'function') throw check.typeError('a GPUDevice', 'device', device);
  if (check.integer(usage, 'usage', 0, 2 ** 32 - 1) & USAGE.TRANSIENT_ATTACHMENT)
    throw check.typeError('no TRANSIENT_ATTACHMENT', 'usage', usage);
  return {
    device,
    format: check.oneOf(given.format, 'format', ['bgra8unorm', 'rgba8unorm']),
    usage,
    viewFormats: [...viewFormats],
    colorSpace: check.oneOf(given.colorSpace ?? 'srgb', 'colorSpace', ['srgb']),
    toneMapping: {
      mode: check.oneOf(toneMapping?.mode ?? 'standard', 'toneMapping.mode', ['standard', 'extended']),
    },
    // A window is opaque, and premultiplied colours over black are the same as opaque ones.
    alphaMode: check.oneOf(given.alphaMode ?? 'opaque', 'alphaMode', ['opaque', 'premultiplied']),
  };
}

/** The specification's GPUCanvasContext. */
export class CanvasContext {
  readonly [Symbol.toStringTag] = 'GPUCanvasContext';
  readonly #owner: ContextOwner;
  #configuration: Configuration | undefined;
  #textures: Textures | undefined;
  #current: Drawing | undefined;

  constructor(
    readonly canvas: Size,
    owner: ContextOwner,
  ) {
    this.#owner = owner;
  }

  configure(configuration: GPUCanvasConfiguration): undefined {
    this.#configuration = checkConfiguration(configuration);
    this.reset();
    this.#owner.configured(this.#configuration.device);
  }

  unconfigure(): undefined {
    this.#configuration = undefined;
    this.reset();
  }

  getConfiguration(): Configuration | null {
    const own = this.#configuration;
    return own ? { ...own, viewFormats: [...own.viewFormats], toneMapping: { ...own.toneMapping } } : null;
  }

  getCurrentTexture(): GPUTexture {
    if (this.#current) return this.#current.texture;
    if (!this.#configuration) throw new DOMException('The context is not configured.', 'InvalidStateError');
    const { device, format } = this.#configuration;
    const { width, height } = this.canvas;
    const texture = (this.#textures ??= new Textures({ ...this.#configuration, width, height })).take();
    this.#current = { device, texture, width, height, format: FORMATS[format] };
    this.#owner.drawing();
    return texture;
  }

  /** Ends the current texture's life, if there is one, after `use` has had it. */
  expire<T>(use?: (drawing: Drawing) => T): T | undefined {
    const drawing = this.#current;
    this.#current = undefined;
    if (!drawing) return undefined;
    const used = drawing.width > 0 && drawing.height > 0 ? use?.(drawing) : undefined;
    this.#textures?.expire(drawing.texture);
    return used;
  }

  /** For a new size or configuration, and for the end. */
  reset(): void {
    this.expire();
    this.#textures?.close();
    this.#textures = undefined;
  }
}
