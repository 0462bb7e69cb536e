import type { Device } from '../device/device-and-swapchain';
import { openDevice } from '../device/open';
import * as check from '../support/checks';
import { checkSwapchainOptions, SWAPCHAIN_OPTIONS, type SwapchainOptions } from '../swapchain/options';
import { WINDOW_OPTIONS, type WindowOptions } from '../window/options';
import { openWindow } from '../window/window';
import { CanvasElement } from './canvas';
import { assertNoGlobals, installGlobals } from './page/globals';
import { checkGpu, findWebGpu } from './gpu';
import { Page } from './page/page';
import type { Canvas } from './types';

/** The options of a window and of a swapchain, and two more. */
export interface CanvasOptions extends WindowOptions, SwapchainOptions {
  /** Default: the runtime's `navigator.gpu`, else that of the package `webgpu`. */
  gpu?: GPU;
  /** Puts what three.js and the like expect of a page on `globalThis`, until the canvas closes. Default: false. */
  globals?: boolean;
}

/** Opens a window that WebGPU can draw into. */
export async function openCanvas(options?: CanvasOptions): Promise<Canvas> {
  const given = check.options(options, 'the canvas options', [
    ...WINDOW_OPTIONS,
    ...SWAPCHAIN_OPTIONS,
    'gpu',
    'globals',
  ]);
  const pick = (keys: readonly (keyof typeof given)[]): object =>
    Object.fromEntries(keys.map((key) => [key, given[key]]));
  const withGlobals = check.boolean(given.globals ?? false, 'globals');
  checkSwapchainOptions(pick(SWAPCHAIN_OPTIONS));
  if (withGlobals) assertNoGlobals();
  const { gpu, globals } = await findWebGpu(check.optional(given.gpu, checkGpu));

  const window = await openWindow(pick(WINDOW_OPTIONS));
  let device: Device | undefined;
  try {
    device = await openDevice({ target: window });
    const page = new Page(window);
    const canvas = new CanvasElement(
      page,
      window,
      await device.createSwapchain(window, pick(SWAPCHAIN_OPTIONS)),
      gpu,
    );
    if (withGlobals) canvas.onClose = installGlobals(canvas, page, globals);
    return canvas as unknown as Canvas;
  } catch (error) {
    await device?.close();
    await window.close();
    throw error;
  }
}
