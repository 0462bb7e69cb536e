// The device and the targets of one trial, in its own process.
import type { Device, Swapchain } from '../device/device-and-swapchain';
import { openWished } from '../device/open';
import { checkDeviceOptions } from '../device/options';
import type { Selector } from '../device/select';
import { FEATURES, type Feature } from '../driver/features';
import { hasCode } from '../errors';
import { sleep } from '../support/timers';
import type { SwapchainOptions } from '../swapchain/options';
import type { SurfaceKind } from '../window/platform';
import type { Target } from '../window/target';
import { openWindow, type Window } from '../window/window';

const SIZE = { width: 320, height: 180 };

export interface Place {
  select: Selector;
  surface: SurfaceKind | undefined;
}

/** The trial has nothing to try here. */
export class NotOffered extends Error {}

export class Stage {
  device!: Device;
  /** Why the library gave up on something that the driver had offered. */
  readonly fallbacks: string[] = [];
  readonly #windows: Window[] = [];
  #used = 0;
  #leak: string | undefined;

  /** `step` says what is about to be waited for, and puts the deadline off. */
  constructor(
    private readonly place: Place,
    readonly step: (what: string) => void,
  ) {
    process.on('warning', (warning: NodeJS.ErrnoException) => {
      if (warning.code === 'VKPRESENT_LEAK') this.#leak ??= warning.message;
    });
  }

  /** Once it is open. */
  get surface(): SurfaceKind {
    return this.place.surface ?? this.#windows[0]!.platform;
  }

  async open(features: readonly Feature[] | 'all'): Promise<void> {
    const only = features !== 'all' && {
      require: features,
      disable: FEATURES.filter((each) => !features.includes(each)),
    };
    const wish = checkDeviceOptions({ target: await this.#target(0), ...only });
    this.step('opening the device');
    this.device = await openWished({ ...wish, select: this.place.select }).catch((error: unknown) => {
      throw hasCode(error, 'ERR_VK_UNSUPPORTED') && !error.result && features.length > 0
        ? new NotOffered()
        : error;
    });
  }

  /** Each is on a target of its own. */
  async swapchain(options?: SwapchainOptions): Promise<Swapchain> {
    const target = await this.#target(this.#used++);
    this.step('making a swapchain');
    const made = await this.device.createSwapchain(target, options).catch((error: unknown) => {
      throw this.#used > 1 && hasCode(error, 'ERR_VK_NO_DISPLAY')
        ? new NotOffered('it takes two displays')
        : error;
    });
    return made.on('fallback', ({ reason }) => this.fallbacks.push(reason));
  }

  /** Throws if this, or any close() before it, had to give up on the driver. */
  async close(): Promise<void> {
    this.step('closing');
    await this.device.close();
    for (const window of this.#windows) await window.close();
    // Node emits a warning on the next tick.
    await sleep(0);
    if (this.#leak) throw new Error(`hung while closing. ${this.#leak}`);
  }

  async #target(index: number): Promise<Target> {
    const { surface } = this.place;
    if (surface === 'display') return { kind: 'display', display: index };
    if (surface === 'headless') return { kind: 'headless', ...SIZE };
    if (this.#windows[index]) return this.#windows[index];
    this.step('opening a window');
    const at = { x: 100 + index * (SIZE.width + 40), y: 100 };
    // Of two sizes, so that neither hides the other where the desktop chooses their places.
    const size = { width: SIZE.width >> index, height: SIZE.height << index };
    const window = await openWindow({ title: 'vkpresent check', platform: surface, ...at, ...size });
    this.#windows.push(window);
    return window;
  }
}
