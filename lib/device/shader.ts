import { call, newId, request } from '../native/channel';
import { BARE_VERT, FULLSCREEN_VERT } from '../shaders.generated';
import { Resource } from '../support/resource';
import type { Device } from './device';
import { readFragmentShader } from './spirv';

/** A compiled fragment shader. Closing it while frames still use it is safe. */
export class Shader extends Resource<Record<symbol, never>> {
  /** @internal */
  readonly id = newId();
  /** @internal */
  readonly device: Device;

  private constructor(device: Device) {
    super();
    this.device = device;
  }

  /** @internal */
  static async compile(device: Device, spirv: unknown): Promise<Shader> {
    const { words, entryPoint, readsUv } = readFragmentShader(spirv, device.setup.apiVersion);
    device.assertUsable();
    const shader = new Shader(device);
    await request(
      'openShader',
      device.setup.id,
      shader.id,
      readsUv ? FULLSCREEN_VERT : BARE_VERT,
      words,
      entryPoint,
    );
    device.assertUsable();
    device.shaders.add(shader);
    return shader;
  }

  /** @internal */
  protected free(): Promise<void> {
    this.device.shaders.delete(this);
    try {
      call('closeShader', this.device.setup.id, this.id);
    } catch {
      // The process is exiting, and has closed it already.
    }
    return Promise.resolve();
  }
}
