import type { DeviceContext } from '../driver/context';
import type { Output } from '../display/outputs';
import { VulkanError } from '../errors';
import { request } from '../native/channel';
import { withDriverTimeout } from '../support/deadline';
import type { Acquirer } from './acquirer';
import type { NativeSwapchain } from './native-swapchain';

/** Switches a direct display off and on. No frame is handed out in between, since a present would switch it on. */
export class DisplayPower {
  #lastTurn: Promise<unknown> = Promise.resolve();
  /** Set while it is off. */
  #resume: (() => void) | undefined;

  constructor(
    private readonly id: number,
    private readonly device: DeviceContext,
    private readonly output: Output | undefined,
    private readonly swapchain: NativeSwapchain,
    private readonly acquirer: Acquirer,
  ) {}

  set(on: boolean): Promise<void> {
    const { output, device } = this;
    if (!output)
      throw new VulkanError(
        'ERR_VK_UNSUPPORTED',
        "Only a direct display can be switched off. A window's monitor is the desktop's to switch.",
      );
    if (!on && !device.extensions.includes('VK_EXT_display_control'))
      throw new VulkanError('ERR_VK_UNSUPPORTED', `${device.name} lacks VK_EXT_display_control.`);
    const turn = this.#lastTurn.then(() => this.#switch(output, on));
    this.#lastTurn = turn.catch(() => undefined);
    return withDriverTimeout('switching a display', turn);
  }

  /** While closing. Mesa would take the display to be on, and lose the next swapchain's first frame. */
  async restore(): Promise<void> {
    await this.#lastTurn;
    if (this.#resume) await this.set(true).catch(() => undefined);
  }

  async #switch({ handle }: Output, on: boolean): Promise<void> {
    let isOn = this.#resume === undefined;
    if (on === isOn) return;
    if (!on) void this.acquirer.whileSuspended(() => new Promise((resolve) => (this.#resume = resolve)));
    // Waiting for the last flip finishes it.
    this.swapchain.invalidate();
    try {
      await request('setDisplayPower', this.id, handle, on);
      isOn = on;
    } finally {
      if (isOn) {
        this.#resume?.();
        this.#resume = undefined;
      }
    }
  }
}
