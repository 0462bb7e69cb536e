import { closedError, withCallerStack, type VulkanError } from '../errors';
import { limits } from '../limits';
import { request, setBusy } from '../native/channel';
import * as check from '../support/checks';
import { Resource } from '../support/resource';
import { soon } from '../support/timers';
import { connect } from './connect';
import { checkMonitor, nameOfMonitor } from './monitors';
import { fromServer, type NativeWindow } from './native-window';
import type { DisplayOptions, Platform } from './platform';

/** How a window starts out. */
export interface WindowOptions extends DisplayOptions {
  title?: string;
  /** Before HiDPI scaling, so a window on a monitor of scale 2 has twice the pixels. Default: 640 by 360. */
  width?: number;
  height?: number;
  fullscreen?: boolean;
  /** The monitor to fill, by its name or index in `listMonitors()`. It implies `fullscreen`. */
  monitor?: string | number;
}

/** The events of a {@link Window}. */
export interface WindowEvents {
  /** The size, the scale or `fullscreen` has changed. The next frame acquired has the new size. */
  resize: [size: { width: number; height: number; scale: number }];
  /** The window system has lost the picture, or needs one of another size. An app that is not animating should present a frame. */
  redraw: [];
  /** The window has closed: by `close()`, by the user, or with an error because its display is gone. */
  close: [error: VulkanError | undefined];
}

/** @internal What a window needs of the swapchain that presents to it. */
export interface WindowUser {
  /** Lets the frame in hand be finished. */
  windDown(): Promise<void>;
  closeBy(deadline: number): Promise<void>;
}

const openWindows = new Set<Window>();

/** @internal Where a program that names no target most likely means to present. */
export function newestWindow(): Window | undefined {
  return [...openWindows].at(-1);
}

function checkTitle(value: unknown): string {
  const title = check.string(value, 'title');
  if (Buffer.byteLength(title) > limits.titleBytes)
    throw check.rangeError(`at most ${limits.titleBytes} bytes`, 'title', title);
  return title;
}

function checkLength(value: unknown, name: string): number {
  return check.integer(value, name, 1, limits.imageSize);
}

/** Opens a window. On Wayland it appears with its first frame. */
export async function openWindow(options?: WindowOptions): Promise<Window> {
  const given = check.options(options, 'the window options', [
    'title',
    'width',
    'height',
    'fullscreen',
    'monitor',
    'platform',
    'display',
  ]);
  const title = checkTitle(given.title ?? 'vkpresent');
  const monitor = checkMonitor(given.monitor);
  const fullscreen = check.boolean(given.fullscreen ?? monitor !== undefined, 'fullscreen');
  const window = new Window(
    await connect(
      given,
      checkLength(given.width ?? 640, 'width'),
      checkLength(given.height ?? 360, 'height'),
    ),
  );
  try {
    await window.setTitle(title);
    if (fullscreen) await window.setFullscreen(true, { monitor });
    await fromServer(request('showWindow', window.native.id), 'ERR_VK_NO_DISPLAY');
    return window;
  } catch (error) {
    await window.close();
    throw error;
  }
}

/** A window on Wayland or X11, without input. It keeps the process alive until it closes. */
export class Window extends Resource<WindowEvents> {
  /** @internal */
  readonly native: NativeWindow;
  /** @internal */
  swapchain: WindowUser | undefined;
  /** @internal Set when a swapchain had to be leaked, so that the driver may be stuck on this window. */
  stuck = false;
  #title = '';
  #redrawDue = false;

  /** @internal */
  constructor(native: NativeWindow) {
    super();
    this.native = native;
    setBusy(this, true);
    openWindows.add(this);
    native.watchers.add({
      resized: () => {
        this.emitSoon('resize', { width: this.width, height: this.height, scale: this.scale });
        this.#askForRedraw();
      },
      exposed: () => {
        this.#askForRedraw();
      },
      // After the other watchers, so that a swapchain fails with the loss before it is closed.
      lost: () => {
        soon(() => this.close());
      },
      closeRequested: () => void Promise.resolve(this.swapchain?.windDown()).then(() => this.close()),
    });
  }

  /** The window system that it is on. */
  get platform(): Platform {
    return this.native.platform;
  }

  /** In pixels, like its frames. */
  get width(): number {
    return this.native.state.width;
  }

  /** In pixels, like its frames. */
  get height(): number {
    return this.native.state.height;
  }

  /** Pixels per unit of the desktop: 2 on a typical HiDPI monitor, or a fraction such as 1.25. */
  get scale(): number {
    return this.native.state.scale;
  }

  /** Whether it fills a monitor now. */
  get fullscreen(): boolean {
    return this.native.state.fullscreen;
  }

  /** The title that was last set. */
  get title(): string {
    return this.#title;
  }

  /** On X11, the window's id, for tools such as xwd. Null on Wayland. */
  get x11Id(): number | null {
    return this.platform === 'x11' ? this.native.report.nativeId : null;
  }

  /** Sets the title, in any script. */
  async setTitle(title: string): Promise<void> {
    checkTitle(title);
    await fromServer(request('setTitle', this.usableId(), title), 'ERR_VK_TIMEOUT');
    this.#title = title;
  }

  /** Asks for a size in pixels. The window manager has the last word, and `'resize'` reports it. */
  async setSize(width: number, height: number): Promise<void> {
    await fromServer(
      request('resizeWindow', this.usableId(), checkLength(width, 'width'), checkLength(height, 'height')),
      'ERR_VK_TIMEOUT',
    );
  }

  /** Asks to fill a monitor, or to stop. `'resize'` reports when that has happened. */
  async setFullscreen(fullscreen: boolean, options?: { monitor?: string | number }): Promise<void> {
    check.boolean(fullscreen, 'fullscreen');
    const monitor = checkMonitor(check.options(options, 'options', ['monitor']).monitor);
    this.usableId();
    const name = await nameOfMonitor(this.native, monitor);
    await fromServer(request('setFullscreen', this.usableId(), fullscreen, name), 'ERR_VK_TIMEOUT');
  }

  /** @internal */
  usableId(): number {
    if (this.native.loss) throw withCallerStack(this.native.loss);
    if (this.closed) throw closedError('window');
    return this.native.id;
  }

  /** Reasons that come together give one event. */
  #askForRedraw(): void {
    if (this.#redrawDue) return;
    this.#redrawDue = true;
    soon(() => {
      this.#redrawDue = false;
      if (!this.closed) this.emit('redraw');
    });
  }

  /** @internal */
  protected async free(deadline: number): Promise<void> {
    openWindows.delete(this);
    await this.swapchain?.closeBy(deadline);
    await this.native.close(deadline, this.stuck);
    setBusy(this, false);
    this.emitSoon('close', this.native.loss);
  }
}
