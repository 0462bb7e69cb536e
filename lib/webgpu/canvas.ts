import type { Swapchain } from '../device/device-and-swapchain';
import { messageOf, VulkanError } from '../errors';
import { setImmediate } from '../support/timers';
import type { CursorName } from '../window/cursors';
import type { Window } from '../window/window';
import { Animation } from './animation';
import { CanvasContext } from './context';
import { copyExternalImageToTexture } from './images/external-image';
import { PageNode, type Page } from './page/page';

/** As the DOM takes a canvas's width or height. */
function lengthOf(value: unknown, otherwise: number): number {
  const length = Number(value) >>> 0;
  return length < 2 ** 31 ? length : otherwise;
}

/** The object behind the type Canvas. */
export class CanvasElement extends PageNode {
  readonly style: object;
  /** Runs after the 'close' event. */
  onClose: (() => void) | undefined;
  readonly #page: Page;
  readonly #context: CanvasContext;
  readonly #animation: Animation;
  readonly #watched = new WeakSet<GPUDevice>();
  #width: number;
  #height: number;
  #closing: Promise<void> | undefined;

  constructor(
    page: Page,
    readonly window: Window,
    readonly swapchain: Swapchain,
    readonly gpu: GPU,
  ) {
    super(page);
    this.#page = page;
    page.canvas = this;
    ({ width: this.#width, height: this.#height } = window);
    this.#context = new CanvasContext(this, {
      configured: (device) => {
        this.#watch(device);
      },
      drawing: () => {
        this.#animation.wake();
      },
    });
    this.#animation = new Animation(swapchain, this.#context, {
      presented: (presentation) =>
        this.dispatchEvent(
          Object.assign(new CustomEvent('present', { detail: presentation }), { presentation }),
        ),
      failed: (error, byCaller) => {
        this.#fail(error, byCaller);
      },
    });
    let cursor = '';
    this.style = {
      get cursor() {
        return cursor;
      },
      // As in CSS, a value that is not understood does nothing.
      set cursor(name: string) {
        window.setCursor(((cursor = name) || 'default') as CursorName).catch(() => undefined);
      },
    };
    window.on('resize', () => {
      page.bubble('resize');
    });
    window.on('redraw', () => {
      this.#animation.redraw();
    });
    window.on('close', (error) => {
      if (error) this.#fail(error, false);
      void this.close();
    });
  }

  /** Of the drawing, which is stretched to fill the window. As in a page, it does not follow the window by itself. */
  get width(): number {
    return this.#width;
  }

  set width(value: number) {
    this.#resize(lengthOf(value, 300), this.#height);
  }

  get height(): number {
    return this.#height;
  }

  set height(value: number) {
    this.#resize(this.#width, lengthOf(value, 150));
  }

  get clientWidth(): number {
    return this.window.width / this.window.scale;
  }

  get clientHeight(): number {
    return this.window.height / this.window.scale;
  }

  get offsetWidth(): number {
    return this.clientWidth;
  }

  get offsetHeight(): number {
    return this.clientHeight;
  }

  get ownerDocument(): EventTarget {
    return this.#page.document;
  }

  get closed(): boolean {
    return this.#closing !== undefined;
  }

  getContext(kind: string): CanvasContext | null {
    return kind === 'webgpu' ? this.#context : null;
  }

  getRootNode(): EventTarget {
    return this.ownerDocument;
  }

  getBoundingClientRect(): object {
    const { clientWidth: width, clientHeight: height } = this;
    return { x: 0, y: 0, left: 0, top: 0, right: width, bottom: height, width, height };
  }

  setPointerCapture(): void {
    // A drag is always captured.
  }

  releasePointerCapture(): void {
    // The capture ends with the drag.
  }

  requestPointerLock(): Promise<void> {
    return this.#lock(true);
  }

  exitPointerLock(): void {
    void this.#lock(false);
  }

  requestAnimationFrame(callback: (time: number) => unknown): number {
    return this.#animation.request(callback);
  }

  cancelAnimationFrame(handle: number): void {
    this.#animation.cancel(handle);
  }

  close(): Promise<void> {
    if (this.#closing) return this.#closing;
    this.#animation.stop();
    this.#closing = this.swapchain.device.close().then(() => this.window.close());
    this.dispatchEvent(new Event('close'));
    // The callback that closes may go on to draw.
    void this.#closing.then(() => {
      this.#context.reset();
    });
    this.onClose?.();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #resize(width: number, height: number): void {
    if (width === this.#width && height === this.#height) this.#context.expire();
    else this.#context.reset();
    [this.#width, this.#height] = [width, height];
  }

  async #lock(on: boolean): Promise<void> {
    const { document } = this.#page;
    const done = await this.window.setPointerLock(on).then(
      () => true,
      () => false,
    );
    if (done) document.pointerLockElement = on ? this : null;
    document.dispatchEvent(new Event(done ? 'pointerlockchange' : 'pointerlockerror'));
  }

  #watch(device: GPUDevice): void {
    if (this.#watched.has(device)) return;
    this.#watched.add(device);
    device.queue.copyExternalImageToTexture = copyExternalImageToTexture;
    void device.lost.then(({ reason, message }) => {
      if (this.#context.getConfiguration()?.device !== device) return;
      this.#fail(
        new VulkanError('ERR_VK_DEVICE_LOST', `The WebGPU device was lost (${reason}). ${message}`),
        false,
      );
    });
  }

  #fail(error: unknown, byCaller: boolean): void {
    if (this.closed && !byCaller) return;
    if (!this.dispatchEvent(Object.assign(new Event('error', { cancelable: true }), { error }))) return;
    const closing = this.close();
    if (!byCaller)
      process.emitWarning(`The canvas has closed. ${messageOf(error)}`, { code: 'VKPRESENT_CANVAS' });
    else
      void closing.then(() =>
        setImmediate(() => {
          throw error;
        }),
      );
  }
}
