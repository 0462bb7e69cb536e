import type { Device } from '../device/device-and-swapchain';
import { openDevice } from '../device/open';
import * as check from '../support/checks';
import { checkSwapchainOptions, SWAPCHAIN_OPTIONS, type SwapchainOptions } from '../swapchain/options';
import { WINDOW_OPTIONS, type WindowOptions } from '../window/options';
import { checkTarget, type Target } from '../window/target';
import { openWindow, Window } from '../window/window';
import { checkGpu, findWebGpu } from './gpu';
import { FullPage } from './page/full';
import { Globals } from './page/globals';
import { closeDomWindow, openDomWindow } from './page/happy-dom';
import { Site } from './page/site';
import { SmallPage } from './page/small';
import { screenOf } from './screen';
import { Stage } from './stage';
import type { Canvas } from './types';

/** The options of a window and of a swapchain, and three more. */
export interface CanvasOptions extends WindowOptions, SwapchainOptions {
  /** Default: the runtime's `navigator.gpu`, else that of the package `webgpu`. */
  gpu?: GPU;
  /** Puts what three.js and the like expect of a page on `globalThis`. Default: false. */
  globals?: boolean;
  /** The folder that the page's addresses start at, and the only one that it reads. Default: the working directory. */
  root?: string | URL;
}

/** For a canvas that opens no window of its own. */
export interface TargetCanvasOptions
  extends SwapchainOptions, Pick<CanvasOptions, 'gpu' | 'globals' | 'root'> {
  /** A `Window` and a direct display give input. The canvas does not close a window. */
  target: Target;
  /** False leaves the target's input alone, and so a direct display's keyboard to other readers. Default: true. */
  input?: boolean;
}

/** Draws to a direct display, headless, or to any other target. */
export function openCanvas(options: TargetCanvasOptions): Promise<Canvas<Window | null>>;
/** Opens a window that WebGPU can draw into. */
export function openCanvas(options?: CanvasOptions): Promise<Canvas>;
export async function openCanvas(
  options?: CanvasOptions | TargetCanvasOptions,
): Promise<Canvas<Window | null>> {
  const given = check.options(options, 'the canvas options', [
    ...WINDOW_OPTIONS,
    ...SWAPCHAIN_OPTIONS,
    'gpu',
    'globals',
    'root',
    'target',
    'input',
  ]);
  const pick = (keys: readonly (keyof typeof given)[]): object =>
    Object.fromEntries(keys.map((key) => [key, given[key]]));
  const globals = check.boolean(given.globals ?? false, 'globals');
  const takesInput = check.boolean(given.input ?? true, 'input');
  const { colorSpaces, bitDepth } = checkSwapchainOptions(pick(SWAPCHAIN_OPTIONS));
  const named = check.optional(given.target, checkTarget);
  const clash = named && WINDOW_OPTIONS.find((name) => given[name] !== undefined);
  if (clash) throw check.typeError("left out with a target, since it is a new window's", clash, given[clash]);
  const site = new Site(given.root);
  if (globals) Globals.assertFree();
  const webGpu = await findWebGpu(check.optional(given.gpu, checkGpu));
  const dom = globals ? await openDomWindow(site) : undefined;

  let target = named;
  let device: Device | undefined;
  try {
    target ??= await openWindow(pick(WINDOW_OPTIONS));
    const window = target instanceof Window ? target : null;
    device = await openDevice({ target });
    const swapchain = await device.createSwapchain(target, pick(SWAPCHAIN_OPTIONS));
    const screen = screenOf(swapchain, window, takesInput);
    const page = dom ? new FullPage(screen, site, dom) : new SmallPage(screen, site);
    const keepsColour = (colorSpaces ?? bitDepth) !== undefined;
    const stage = new Stage(page, swapchain, webGpu, { globals, ownsWindow: !named, keepsColour });
    if (page instanceof FullPage) page.viewer = stage;
    return page.canvas as Canvas;
  } catch (error) {
    if (dom) closeDomWindow(dom);
    await device?.close();
    if (!named && target instanceof Window) await target.close();
    throw error;
  }
}
