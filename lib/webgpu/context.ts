import * as check from '../support/checks';
import type { Size } from '../support/size';
import { fakeClock } from './fake-time';
import { Readback, type Drawing, type Reading } from './readback';
import { Textures, USAGE } from './textures';

const FORMATS = { bgra8unorm: 'bgra8', rgba8unorm: 'rgba8', rgba16float: 'rgba16float' } as const;

export interface Configuration {
  device: GPUDevice;
  format: keyof typeof FORMATS;
  usage: number;
  viewFormats: GPUTextureFormat[];
  colorSpace: PredefinedColorSpace;
  toneMapping: { mode: GPUCanvasToneMappingMode };
  alphaMode: GPUCanvasAlphaMode;
}

export interface ContextOwner extends Size {
  readonly element: object;
  configured(configuration: Configuration): void;
  /** There is a current texture, or the canvas was cleared. The next frame should show it. */
  changed(): void;
  /** Nothing if the drawing is to be read back. */
  share(drawing: Drawing): Reading | undefined;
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
    format: check.oneOf(given.format, 'format', ['bgra8unorm', 'rgba8unorm', 'rgba16float']),
    usage,
    viewFormats: [...viewFormats],
    colorSpace: check.oneOf(given.colorSpace ?? 'srgb', 'colorSpace', ['srgb', 'display-p3']),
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
  /** What was drawn last. Nothing once the canvas has been cleared. */
  finished: Reading | undefined;
  readonly #owner: ContextOwner;
  readonly #frames = new Readback();
  #configuration: Configuration | undefined;
  #textures: Textures | undefined;
  #current: Drawing | undefined;
  #fakeTime: number | undefined;

  constructor(owner: ContextOwner) {
    this.#owner = owner;
  }

  get canvas(): object {
    return this.#owner.element;
  }

  configure(configuration: GPUCanvasConfiguration): undefined {
    const checked = checkConfiguration(configuration);
    const { device, format, usage, viewFormats } = checked;
    // The device reports now what it would refuse in each frame.
    device.createTexture({ size: [1, 1], format, usage, viewFormats }).destroy();
    this.#configuration = checked;
    this.reset();
    this.#owner.configured(checked);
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
    // A fake clock runs many tasks within one real one.
    const fakeTime = fakeClock()?.now;
    if (fakeTime !== this.#fakeTime) this.finish();
    this.#fakeTime = fakeTime;
    if (this.#current) return this.#current.texture;
    if (!this.#configuration) throw new DOMException('The context is not configured.', 'InvalidStateError');
    const { device, format, colorSpace, alphaMode } = this.#configuration;
    const { width, height } = this.#owner;
    const texture = (this.#textures ??= new Textures({ ...this.#configuration, width, height })).take();
    this.#current = { device, texture, width, height, format: FORMATS[format], colorSpace, alphaMode };
    this.#owner.changed();
    return texture;
  }

  /** Ends the current texture's life, if there is one, and reads what was drawn. */
  finish(): void {
    if (this.#current)
      this.finished = this.#read((drawing) => this.#owner.share(drawing) ?? this.#frames.read(drawing));
    this.#expire();
  }

  /** What the canvas holds at this moment, through the caller's buffers. */
  snapshot(readback: Readback): Reading | undefined {
    return this.#current ? this.#read((drawing) => readback.read(drawing)) : this.finished;
  }

  /** Makes the canvas transparent black. */
  clear(): void {
    this.#expire();
    if (!this.finished) return;
    this.finished = undefined;
    this.#owner.changed();
  }

  /** For a new size or configuration. */
  reset(): void {
    this.clear();
    this.#textures?.close();
    this.#textures = undefined;
  }

  close(): void {
    this.reset();
    this.#frames.close();
  }

  #read(read: (drawing: Drawing) => Reading): Reading | undefined {
    const drawing = this.#current!;
    const { width, height, device } = drawing;
    const isValid =
      Math.min(width, height) > 0 && Math.max(width, height) <= device.limits.maxTextureDimension2D;
    return isValid ? read(drawing) : undefined;
  }

  #expire(): void {
    if (this.#current) this.#textures?.expire(this.#current.texture);
    this.#current = undefined;
  }
}
