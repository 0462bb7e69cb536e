import { VulkanError } from '../errors';
import type { TargetAddress } from '../native/addon';
import type { DisplayTarget, DriversMode, FoundDisplay } from './choose';

/** A display in a mode, on a plane: all that a surface is made from. */
export interface Output {
  readonly name: string;
  readonly mode: DriversMode;
  readonly address: TargetAddress;
  release(): void;
}

/** Gives one of a device's displays to a swapchain. */
export type ClaimDisplay = (target: DisplayTarget) => Promise<Output>;

export function outputOf(
  { name, report }: FoundDisplay,
  mode: DriversMode,
  plane: number | undefined,
): Output {
  if (plane === undefined)
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `The card has no plane left for the display '${name}'. Drive fewer displays with it.`,
    );
  const periodNs = mode.refreshHz > 0 ? Math.round(1e9 / mode.refreshHz) : 0;
  return {
    name,
    mode,
    address: {
      physicalDevice: report.physicalDevice,
      mode: mode.handle,
      plane,
      width: mode.width,
      height: mode.height,
      periodNs,
    },
    release: () => undefined,
  };
}

/** Keeps each display, and each plane, to one swapchain. */
export class Outputs {
  /** By a display's handle. */
  readonly #taken = new Map<bigint, { device: number; adapter: number; plane: number }>();

  claim(device: number, display: FoundDisplay, mode: DriversMode): Output {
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
    const output = outputOf(display, mode, plane);
    const claim = { device, adapter, plane: plane! };
    this.#taken.set(report.handle, claim);
    return {
      ...output,
      release: () => {
        if (this.#taken.get(report.handle) === claim) this.#taken.delete(report.handle);
      },
    };
  }

  /** A device that is collected has closed no swapchain. */
  releaseAllOf(device: number): void {
    for (const [handle, claim] of this.#taken) if (claim.device === device) this.#taken.delete(handle);
  }
}
