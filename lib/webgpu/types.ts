import type { Swapchain } from '../device/device-and-swapchain';
import type { Presentation } from '../presents/presentation';
import type { Fallback } from '../swapchain/mechanisms';
import type { Window } from '../window/window';
import type { CanvasTransport } from './transport';

/** What a {@link Canvas} fires beside the DOM's pointer, mouse, wheel, key, focus and `'resize'` events. */
export interface CanvasEvents {
  /** A frame has been handed to the swapchain. `detail` is the same as `presentation`. */
  present: CustomEvent<Presentation> & { readonly presentation: Presentation };
  /** A callback threw, or the WebGPU device or the swapchain failed. The canvas closes, unless the default is prevented. */
  error: Event & { readonly error: unknown };
  /** Frames are read back, and this says why. The swapchain fires it too. One that comes as a surprise is a warning, unless the default is prevented or the swapchain has a listener. */
  fallback: CustomEvent<Fallback> & Readonly<Fallback>;
  /** It comes before the globals are taken away, so that a renderer can be disposed of. */
  close: Event;
}

/**
 * A window that passes for a `<canvas>` that fills its page. With `globals` and happy-dom it is an
 * element. Otherwise it has what renderers and controls use of one, and not the rest of what this type inherits.
 */
export interface Canvas<Host extends Window | null = Window> extends HTMLCanvasElement, AsyncDisposable {
  /** Null for a target that is no `Window`. */
  readonly window: Host;
  /** The swapchain that shows its frames. */
  readonly swapchain: Swapchain;
  /** The entry to WebGPU, which a page knows as `navigator.gpu`. */
  readonly gpu: GPU;
  /** How its frames reach the swapchain. It may change with the context's device, and on a software device with its size. */
  readonly transport: CanvasTransport;
  /** True once it has been closed. */
  readonly closed: boolean;
  /** Gives its context for `'webgpu'`. */
  getContext: ((contextId: 'webgpu') => GPUCanvasContext) & HTMLCanvasElement['getContext'];
  /** Listens for the DOM's events, and for the canvas's own. */
  addEventListener: (<Name extends keyof CanvasEvents>(
    type: Name,
    listener: (event: CanvasEvents[Name]) => void,
    options?: boolean | AddEventListenerOptions,
  ) => void) &
    HTMLCanvasElement['addEventListener'];
  /** Calls back when the swapchain has a frame, with the time at which that is expected on the display. */
  requestAnimationFrame(callback: (time: number) => void): number;
  /** Withdraws a callback, by the number that `requestAnimationFrame` gave. */
  cancelAnimationFrame(handle: number): void;
  /** Closes the window, and takes the globals away unless loads or timers are pending. It never rejects, and may be repeated. */
  close(): Promise<void>;
}
