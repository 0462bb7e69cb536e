import type { Size } from '../support/size';

export const USAGE = { COPY_SRC: 0x1, COPY_DST: 0x2, RENDER_ATTACHMENT: 0x10, TRANSIENT_ATTACHMENT: 0x20 };
// Only a texture that is really destroyed makes its views fail, as an expired one's must. Up to this
// size Dawn reuses its memory. Above it, a new texture costs as much again as the whole frame.
const MOST_BYTES_REUSED = 4 * 1024 * 1024;
// The first few of any size are destroyed, which shows at once any program that keeps a view.
const DESTROYED_AT_FIRST = 4;

export interface TextureKind extends Size {
  device: GPUDevice;
  format: GPUTextureFormat;
  usage: number;
  viewFormats: GPUTextureFormat[];
}

/** A canvas's textures. Each frame has a new one, unless they are large: then two take turns. */
export class Textures {
  readonly #resting: GPUTexture[] = [];
  #expired = 0;
  #destroyed: GPUTexture | undefined;

  constructor(readonly kind: TextureKind) {}

  /** It is transparent black. */
  take(): GPUTexture {
    const texture = this.#resting.length > 1 ? this.#resting.shift()! : this.#create();
    Reflect.deleteProperty(texture, 'createView');
    const { usage } = this.kind;
    if (usage & USAGE.RENDER_ATTACHMENT) return texture;
    // The caller's views do not get the usage that was added for clearing it.
    const plain = texture.createView.bind(texture);
    return Object.defineProperty(texture, 'createView', {
      value: (descriptor?: object) => plain({ usage, ...descriptor }),
      configurable: true,
    });
  }

  /** Call it once all that reads the texture has been submitted. */
  expire(texture: GPUTexture): void {
    const { width, height, format } = this.kind;
    const bytes = width * height * (format === 'rgba16float' ? 8 : 4);
    if (this.#expired++ < DESTROYED_AT_FIRST || bytes <= MOST_BYTES_REUSED) {
      destroy((this.#destroyed = texture));
      return;
    }
    Reflect.deleteProperty(texture, 'createView');
    // What a pass discards is cleared by its next use, and only if that needs it.
    const encoder = this.kind.device.createCommandEncoder();
    encoder
      .beginRenderPass({
        colorAttachments: [{ view: texture.createView(), loadOp: 'load', storeOp: 'discard' }],
      })
      .end();
    this.kind.device.queue.submit([encoder.finish()]);
    const destroyed = this.#destroyed!;
    Object.defineProperty(texture, 'createView', {
      value: destroyed.createView.bind(destroyed),
      configurable: true,
    });
    this.#resting.push(texture);
  }

  close(): void {
    this.#resting.splice(0).forEach(destroy);
  }

  #create(): GPUTexture {
    const { device, width, height, format, usage, viewFormats } = this.kind;
    const ours = USAGE.COPY_SRC | USAGE.RENDER_ATTACHMENT;
    const texture = device.createTexture({
      size: { width, height },
      format,
      usage: usage | ours,
      viewFormats,
    });
    // What a destroyed texture holds is still shown, so the caller's destroy() does nothing.
    return Object.defineProperties(texture, {
      usage: { value: usage },
      destroy: { value: () => undefined, configurable: true },
    });
  }
}

function destroy(texture: GPUTexture): void {
  Reflect.deleteProperty(texture, 'destroy');
  texture.destroy();
}
