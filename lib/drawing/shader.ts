import type { DeviceContext } from '../driver/context';
import { call, newId } from '../native/channel';
import { BARE_VERT, FULLSCREEN_VERT } from '../shaders.generated';
import { Resource } from '../support/resource';
import { Pipelines } from './pipelines';
import { readFragmentShader } from './spirv';

/** @internal What a shader or an image needs of its device. */
export interface DeviceParent {
  assertUsable(): void;
  readonly children: Set<{ closeBy(deadline: number): Promise<void> }>;
}

/** A compiled fragment shader. Closing it while frames still use it is safe. */
export class Shader extends Resource<Record<symbol, never>> {
  /** @internal */
  readonly id = newId();
  /** @internal */
  readonly deviceId: number;
  readonly #owner: DeviceParent;
  readonly #pipelines: Pipelines;

  private constructor(device: DeviceContext, owner: DeviceParent) {
    super();
    this.deviceId = device.id;
    this.#pipelines = Pipelines.of(device);
    this.#owner = owner;
  }

  /** @internal */
  static async compile(device: DeviceContext, owner: DeviceParent, spirv: unknown): Promise<Shader> {
    const { words, entryPoint, readsUv } = readFragmentShader(spirv, device.apiVersion);
    owner.assertUsable();
    const shader = new Shader(device, owner);
    await shader.#pipelines.add(shader.id, readsUv ? FULLSCREEN_VERT : BARE_VERT, words, entryPoint);
    owner.assertUsable();
    owner.children.add(shader);
    return shader;
  }

  /** @internal */
  protected free(): Promise<void> {
    this.#owner.children.delete(this);
    this.#pipelines.shaders.delete(this.id);
    try {
      call('closeShader', this.deviceId, this.id);
    } catch {
      // The process is exiting, and has closed it already.
    }
    return Promise.resolve();
  }
}
