// Has a device's shaders compiled for each format before a frame needs them, since that would block JavaScript.
import type { PixelFormat } from '../colour/formats';
import type { DeviceContext } from '../driver/context';
import { hasCode, messageOf, withCallerStack, type VulkanError } from '../errors';
import { newId, request } from '../native/channel';
import { VkFormat } from '../native/vulkan';
import { BARE_VERT, FINISH_FRAG, OVERLAY_FRAG, PICTURE_FRAG } from '../shaders.generated';
import { warn } from '../support/text';

const OWN = {
  picture: { fragment: PICTURE_FRAG, blends: true },
  overlay: { fragment: OVERLAY_FRAG, blends: true },
  finish: { fragment: FINISH_FRAG, blends: false },
};
type OwnShader = keyof typeof OWN;

export class Pipelines {
  static readonly #all = new WeakMap<DeviceContext, Pipelines>();
  /** The caller's. */
  readonly shaders = new Set<number>();
  readonly #formats = new Set<PixelFormat>(['bgra8', 'rgba8']);
  /** Those that frames have really had. */
  readonly #used = new Set<PixelFormat>();
  #drawsImages = false;
  /** Both by a shader's name and a format. */
  readonly #compiling = new Map<string, Promise<number>>();
  readonly #compiled = new Map<string, number | VulkanError>();

  private constructor(private readonly device: DeviceContext) {}

  static of(device: DeviceContext): Pipelines {
    if (!this.#all.has(device)) this.#all.set(device, new Pipelines(device));
    return this.#all.get(device)!;
  }

  async add(id: number, vertex: Uint32Array, fragment: Uint32Array, entryPoint: string): Promise<void> {
    const formats = Uint32Array.from(this.#formats, (format) => VkFormat[format]);
    await request('openShader', this.device.id, id, { vertex, fragment, entryPoint, blends: false, formats });
    this.shaders.add(id);
  }

  /** Frames are about to have this format. A shader that fails here says so when it is drawn. */
  async expect(format: PixelFormat): Promise<void> {
    const others = this.#formats.has(format) ? [] : [...this.shaders];
    this.#formats.add(format);
    this.#used.add(format);
    const outcomes = await Promise.allSettled([
      ...others.map((id) => request('prepareShader', this.device.id, id, VkFormat[format])),
      this.own('overlay', format),
      (this.device.isSoftware && !this.#drawsImages) || this.#expectPictures(format),
    ]);
    // That passes, and must not cost a swapchain its shaders for good.
    for (const outcome of outcomes)
      if (outcome.status === 'rejected' && hasCode(outcome.reason, 'ERR_VK_OUT_OF_MEMORY'))
        throw outcome.reason;
  }

  /** A software device needs the picture shader only for images that are on it already. */
  async expectImages(): Promise<void> {
    this.#drawsImages = true;
    await Promise.allSettled([...this.#used].map((format) => this.own('picture', format)));
  }

  /** The id of one of the library's own, once it can draw in that format. After a failure it tries again. */
  own(name: OwnShader, format: PixelFormat): Promise<number> {
    const key = `${name} ${format}`;
    if (!this.#compiling.has(key)) {
      const id = newId();
      const code = {
        ...OWN[name],
        vertex: BARE_VERT,
        entryPoint: 'main',
        formats: Uint32Array.of(VkFormat[format]),
      };
      const compiling = request('openShader', this.device.id, id, code).then(
        () => {
          this.#compiled.set(key, id);
          return id;
        },
        (error: unknown) => {
          this.#compiling.delete(key);
          this.#compiled.set(key, error as VulkanError);
          throw error;
        },
      );
      this.#compiling.set(key, compiling);
    }
    return this.#compiling.get(key)!;
  }

  has(name: OwnShader, format: PixelFormat): boolean {
    return typeof this.#compiled.get(`${name} ${format}`) === 'number';
  }

  /** What `own` gave, or threw. */
  get(name: OwnShader, format: PixelFormat): number {
    const found = this.#compiled.get(`${name} ${format}`)!;
    if (typeof found !== 'number') throw withCallerStack(found);
    return found;
  }

  async #expectPictures(format: PixelFormat): Promise<void> {
    const hasFailed = this.#compiled.has(`picture ${format}`);
    await this.own('picture', format).catch((error: unknown) => {
      if (hasFailed || hasCode(error, 'ERR_VK_CLOSED', 'ERR_VK_DEVICE_LOST', 'ERR_VK_OUT_OF_MEMORY'))
        throw error;
      warn('FALLBACK', `${messageOf(error)} As a fallback, the processor scales and converts uploads.`);
    });
  }
}
