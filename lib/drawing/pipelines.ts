// Has a device's shaders compiled for each format before a frame needs them, since that would block JavaScript.
import type { PixelFormat } from '../colour/formats';
import type { DeviceContext } from '../driver/context';
import { newId, request } from '../native/channel';
import { ShaderInput } from '../native/numbers';
import { VkFormat } from '../native/vulkan';
import { BARE_VERT, CONVERT_FRAG, FULLSCREEN_VERT, LINEAR_FRAG } from '../shaders.generated';

const OWN = {
  convert: { vertex: FULLSCREEN_VERT, fragment: CONVERT_FRAG, entryPoint: 'main', input: ShaderInput.Buffer },
  linear: { vertex: BARE_VERT, fragment: LINEAR_FRAG, entryPoint: 'main', input: ShaderInput.Image },
};

export class Pipelines {
  static readonly #all = new WeakMap<DeviceContext, Pipelines>();
  /** The caller's. */
  readonly shaders = new Set<number>();
  readonly #formats = new Set<PixelFormat>(['bgra8', 'rgba8']);
  readonly #own = new Map<keyof typeof OWN, Promise<number>>();

  private constructor(private readonly device: number) {}

  static of(device: DeviceContext): Pipelines {
    if (!this.#all.has(device)) this.#all.set(device, new Pipelines(device.id));
    return this.#all.get(device)!;
  }

  async add(id: number, vertex: Uint32Array, fragment: Uint32Array, entryPoint: string): Promise<void> {
    const formats = Uint32Array.from(this.#formats, (format) => VkFormat[format]);
    await request('openShader', this.device, id, {
      vertex,
      fragment,
      entryPoint,
      input: ShaderInput.None,
      formats,
    });
    this.shaders.add(id);
  }

  /** Frames are about to have this format. A shader that fails here says so when it is drawn. */
  async expect(format: PixelFormat): Promise<void> {
    if (this.#formats.has(format)) return;
    this.#formats.add(format);
    await Promise.allSettled(
      [...this.shaders].map((id) => request('prepareShader', this.device, id, VkFormat[format])),
    );
  }

  /** The id of one of the library's own, once it can draw in that format. */
  async own(name: keyof typeof OWN, format: PixelFormat): Promise<number> {
    if (!this.#own.has(name)) {
      const id = newId();
      const opening = request('openShader', this.device, id, {
        ...OWN[name],
        formats: new Uint32Array(),
      }).then(() => id);
      opening.catch(() => this.#own.delete(name));
      this.#own.set(name, opening);
    }
    const id = await this.#own.get(name)!;
    await request('prepareShader', this.device, id, VkFormat[format]);
    return id;
  }
}
