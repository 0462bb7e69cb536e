import { VulkanError } from '../errors';
import type { TargetAddress } from '../native/addon';
import { turned, type Rotation, type Size } from '../support/size';
import { chooseMode, type DisplayTarget, type DriversMode, type FoundDisplay } from './choose';

/** A display in a mode, on a plane: all that a surface is made from. */
export interface Output {
  readonly handle: bigint;
  readonly name: string;
  readonly connector: string | null;
  readonly mode: DriversMode;
  readonly rotation: Rotation;
  /** What of that the display does not do itself. */
  readonly shaderRotation: Rotation;
  /** Of frames. */
  readonly size: Size;
  readonly address: TargetAddress;
  /** Its swapchain sets this, to hear that displays have come or gone. */
  onHotplug?: () => void;
  release(): void;
}

/** Gives one of a device's displays to a swapchain. */
export type ClaimDisplay = (target: DisplayTarget) => Promise<Output>;

/** A VkSurfaceTransformFlagBitsKHR. */
const transformOf = (rotation: Rotation): number => 1 << (rotation / 90);

export function outputOf(display: FoundDisplay, target: DisplayTarget, plane: number | undefined): Output {
  const { name, connector, report } = display;
  const { rotation = 0 } = target;
  const mode = chooseMode(display, target);
  if (plane === undefined)
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `The card has no plane left for the display '${name}'. Drive fewer displays with it.`,
    );
  const byDisplay = (report.transforms & transformOf(rotation)) !== 0 ? rotation : 0;
  return {
    handle: report.handle,
    name,
    connector,
    mode,
    rotation,
    shaderRotation: byDisplay === 0 ? rotation : 0,
    size: turned(mode, rotation),
    address: {
      physicalDevice: report.physicalDevice,
      mode: mode.handle,
      plane,
      ...turned(mode, byDisplay),
      transform: transformOf(byDisplay),
      periodNs: mode.refreshHz > 0 ? Math.round(1e9 / mode.refreshHz) : 0,
      card: report.connector?.card ?? 0,
      connector: report.connector?.id ?? 0,
    },
    release: () => undefined,
  };
}

/** Keeps each display, and each plane, to one swapchain. */
export class Outputs {
  /** By a display's handle. An output leads to its swapchain, which must stay collectable. */
  readonly #taken = new Map<
    bigint,
    { device: number; adapter: number; plane: number; output: WeakRef<Output> }
  >();

  claim(device: number, display: FoundDisplay, target: DisplayTarget): Output {
    const { name, adapter, report } = display;
    if (this.#taken.has(report.handle))
      throw new VulkanError(
        'ERR_VK_INVALID_STATE',
        `The display '${name}' has a swapchain already. Close that first, or name another display. If it is closed, the driver has yet to let go of it.`,
      );
    const taken = [...this.#taken.values()];
    const plane = report.planes.find(
      (each) => !taken.some((other) => other.adapter === adapter && other.plane === each),
    );
    const output: Output = {
      ...outputOf(display, target, plane),
      release: () => {
        if (this.#taken.get(report.handle)?.output.deref() === output) this.#taken.delete(report.handle);
      },
    };
    this.#taken.set(report.handle, { device, adapter, plane: plane!, output: new WeakRef(output) });
    return output;
  }

  onHotplug(): void {
    for (const { output } of this.#taken.values()) output.deref()?.onHotplug?.();
  }

  /** A device that is collected has closed no swapchain. */
  releaseAllOf(device: number): void {
    for (const [handle, claim] of this.#taken) if (claim.device === device) this.#taken.delete(handle);
  }
}
