import type { EventEmitter } from 'node:events';
import { closedError, hasCode, withCallerStack, type VulkanError } from '../errors';
import type { InputEvents } from '../input/events';
import { WindowInput } from '../input/window-input';
import { request, setBusy } from '../native/channel';
import { Arrangement } from '../native/numbers';
import * as check from '../support/checks';
import { followListeners } from '../support/listeners';
import { Resource } from '../support/resource';
import { warn } from '../support/text';
import { soon } from '../support/timers';
import { connect } from './connect';
import { describeCursor, type CursorName } from './cursors';
import { InOrder } from './in-order';
import { checkMonitor, nameOfMonitor } from './monitors';
import { fromServer, type NativeWindow } from './native-window';
import { checkLength, checkStyle, checkTitle, WINDOW_OPTIONS, type WindowOptions } from './options';
import type { Platform } from './platform';

/** The user has asked to close a window. */
export interface CloseRequest {
  /** Keeps the window open. */
  preventDefault(): void;
}

/** The events of a {@link Window}. */
export interface WindowEvents extends InputEvents {
  /** The window closes, unless a listener prevents that before it returns. */
  closerequest: [request: CloseRequest];
  /** The size, the scale, `fullscreen` or `maximized` has changed. The next frame acquired has the new size. */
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

const lacksTold = new Set<string>();

function warnOfLack(what: string, why: string): void {
  if (lacksTold.has(what)) return;
  lacksTold.add(what);
  warn('FALLBACK', `Windows do without ${what}. ${why}`);
}

/** Opens a window. On Wayland it appears with its first frame. */
export async function openWindow(options?: WindowOptions): Promise<Window> {
  const given = check.options(options, 'the window options', WINDOW_OPTIONS);
  const title = checkTitle(given.title ?? 'vkpresent');
  const monitor = checkMonitor(given.monitor);
  const fullscreen = check.boolean(given.fullscreen ?? monitor !== undefined, 'fullscreen');
  const keepAwake = check.boolean(given.keepAwake ?? false, 'keepAwake');
  const window = new Window(
    await connect(
      given,
      checkLength(given.width ?? 640, 'width'),
      checkLength(given.height ?? 360, 'height'),
      checkStyle(given),
    ),
  );
  try {
    await window.setTitle(title);
    if (fullscreen) await window.setFullscreen(true, { monitor });
    await fromServer(request('showWindow', window.native.id), 'ERR_VK_NO_DISPLAY');
    if (window.native.report.lacks) warnOfLack('titles in their decorations', window.native.report.lacks);
    if (keepAwake) await window.setKeepAwake(true);
    return window;
  } catch (error) {
    await window.close();
    throw error;
  }
}

/** A window on Wayland, X11 or Windows. It keeps the process alive until it closes. */
export class Window extends Resource<WindowEvents> {
  /** @internal */
  readonly native: NativeWindow;
  /** @internal */
  swapchain: WindowUser | undefined;
  /** @internal Set when a swapchain had to be leaked, so that the driver may be stuck on this window. */
  stuck = false;
  /** @internal */
  readonly input = new WindowInput({
    id: () => (this.closed ? undefined : this.native.id),
    emit: (event) => {
      soon(() => !this.closed && (this as EventEmitter).emit(event.type, event));
    },
    lacks: warnOfLack,
  });
  readonly #changes = new InOrder();
  #title = '';
  #cursorChosen = false;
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
      hasInput: () => {
        this.input.deliver();
      },
      closeRequested: () => {
        soon(() => {
          this.#onCloseRequested();
        });
      },
    });
    followListeners(this, (names) => {
      this.input.follow(names);
      if (names.some((name) => String(name).startsWith('pointer'))) void this.#showDefaultCursor();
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

  /** Whether it is maximized now. */
  get maximized(): boolean {
    return this.native.state.maximized;
  }

  /** The title that was last set. */
  get title(): string {
    return this.#title;
  }

  /** On X11, the window's id, for tools such as xwd. Else null. */
  get x11Id(): number | null {
    return this.platform === 'x11' ? this.native.report.nativeId : null;
  }

  /** On Windows, the window's HWND. Else null. */
  get hwnd(): number | null {
    return this.platform === 'win32' ? this.native.report.nativeId : null;
  }

  /** Sets the title, in any script. */
  async setTitle(title: string): Promise<void> {
    checkTitle(title);
    await fromServer(request('setTitle', this.usableId(), title), 'ERR_VK_TIMEOUT');
    this.#title = title;
  }

  /** Asks for a size in pixels: while fullscreen or maximized, for the one to come back with. The window manager has the last word, and `'resize'` reports it. */
  async setSize(width: number, height: number): Promise<void> {
    this.usableId();
    const size = { width: checkLength(width, 'width'), height: checkLength(height, 'height') };
    await this.#changes.send(() =>
      fromServer(request('resizeWindow', this.usableId(), size), 'ERR_VK_TIMEOUT'),
    );
  }

  /** Asks to fill a monitor, or to stop. `'resize'` reports when that has happened. */
  async setFullscreen(fullscreen: boolean, options?: { monitor?: string | number }): Promise<void> {
    check.boolean(fullscreen, 'fullscreen');
    const monitor = checkMonitor(check.options(options, 'options', ['monitor']).monitor);
    this.usableId();
    const ask = (name = ''): Promise<unknown> =>
      fromServer(request('setFullscreen', this.usableId(), fullscreen, name), 'ERR_VK_TIMEOUT');
    if (monitor === undefined) await this.#changes.send(ask);
    else await this.#changes.sendAfter(nameOfMonitor(this.native, monitor), ask);
  }

  /** Asks to be maximized, unless it is not resizable. `'resize'` reports when that has happened. */
  async maximize(): Promise<void> {
    await this.#arrange(Arrangement.Maximized);
  }

  /** Asks to be minimized. `'visibility'` reports when that has happened. */
  async minimize(): Promise<void> {
    await this.#arrange(Arrangement.Minimized);
  }

  /** Asks to be neither maximized nor minimized. On Wayland only the user can bring a minimized window back. */
  async restore(): Promise<void> {
    await this.#arrange(Arrangement.Restored);
  }

  /** Holds off the screen saver, or stops. Where the desktop has no way, a warning says so. */
  async setKeepAwake(on: boolean): Promise<void> {
    const asked = request('setKeepAwake', this.usableId(), check.boolean(on, 'on'));
    await fromServer(asked, 'ERR_VK_TIMEOUT').catch((error: unknown) => {
      if (!hasCode(error, 'ERR_VK_UNSUPPORTED')) throw error;
      warnOfLack('keepAwake', error.message);
    });
  }

  /** Sets the cursor that is shown over the window, by its name in CSS. */
  async setCursor(cursor: CursorName): Promise<void> {
    const described = describeCursor(cursor);
    this.#cursorChosen = true;
    await fromServer(request('setCursor', this.usableId(), described), 'ERR_VK_TIMEOUT');
  }

  /** While the window has the focus, hides the pointer and holds it there. Moves then have only `movementX` and `movementY`. */
  async setPointerLock(on: boolean): Promise<void> {
    await fromServer(request('setPointerLock', this.usableId(), check.boolean(on, 'on')), 'ERR_VK_TIMEOUT');
  }

  /** @internal */
  usableId(): number {
    if (this.native.loss) throw withCallerStack(this.native.loss);
    if (this.closed) throw closedError('window');
    return this.native.id;
  }

  async #arrange(how: Arrangement): Promise<void> {
    await this.#changes.send(() =>
      fromServer(request('arrangeWindow', this.usableId(), how), 'ERR_VK_TIMEOUT'),
    );
  }

  /** The addon shows it anyway, but only this tells of a library that is missing. */
  async #showDefaultCursor(): Promise<void> {
    if (this.#cursorChosen || this.platform !== 'wayland' || this.closed) return;
    await this.setCursor('default').catch((error: unknown) => {
      if (hasCode(error, 'ERR_VK_UNSUPPORTED')) warnOfLack('cursors', error.message);
    });
  }

  #onCloseRequested(): void {
    const request = { prevented: false };
    if (!this.closed) this.emit('closerequest', { preventDefault: () => (request.prevented = true) });
    if (!request.prevented) void Promise.resolve(this.swapchain?.windDown()).then(() => this.close());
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
