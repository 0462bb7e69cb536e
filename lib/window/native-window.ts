import { hasCode, VulkanError } from '../errors';
import type { NativeWindowOptions, WindowReport, WindowState } from '../native/addon';
import { listen, newId, request, stopListening, type Listener } from '../native/channel';
import type { NativeEvent } from '../native/events';
import { SCALE_ONE } from '../native/numbers';
import { awaitFreed, closeDeadline } from '../support/closing';
import { within } from '../support/deadline';
import { cursorTheme } from './cursors';
import { addressOf, type Platform } from './platform';

const SERVER_PATIENCE_MS = 5000;

/** How a window of ours looks to the desktop. */
export type WindowStyle = Pick<NativeWindowOptions, 'appId' | 'resizable' | 'decorations' | 'position'>;

const NEVER_SHOWN: WindowStyle = { appId: 'vkpresent', resizable: true, decorations: false };

export interface WindowRequest {
  style?: WindowStyle;
  platform: Platform;
  display?: string;
  width?: number;
  height?: number;
  foreignWindow?: bigint;
  foreignDisplay?: bigint;
}

export interface WindowWatcher {
  resized(): void;
  lost(error: VulkanError): void;
  closeRequested?(): void;
  exposed?(): void;
  monitorChanged?(): void;
  hasInput?(): void;
}

/** Bounds a wait for the display server. */
export function fromServer<T>(answer: Promise<T>, code: 'ERR_VK_NO_DISPLAY' | 'ERR_VK_TIMEOUT'): Promise<T> {
  return within(answer, SERVER_PATIENCE_MS, () => {
    throw new VulkanError(
      code,
      `The display server has not answered for ${SERVER_PATIENCE_MS} ms. Check that it is not stopped.`,
    );
  });
}

// Only another toolkit's can be collected, along with a device that was never closed.
const forgotten = new FinalizationRegistry<number>((id) => {
  stopListening(id);
  request('closeWindow', id, false).catch(() => undefined);
});

/** The addon's window, ours or another toolkit's, and what is known about it. */
export class NativeWindow implements Listener {
  readonly watchers = new Set<WindowWatcher>();
  state: WindowState;
  loss: VulkanError | undefined;

  private constructor(
    readonly id: number,
    readonly platform: Platform,
    /** Empty for another toolkit's Wayland connection. */
    readonly display: string,
    readonly report: WindowReport,
  ) {
    this.state = report;
    listen(id, this);
    forgotten.register(this, id, this);
  }

  static async open({
    platform,
    display = '',
    width = 0,
    height = 0,
    foreignWindow = 0n,
    foreignDisplay = 0n,
    style = NEVER_SHOWN,
  }: WindowRequest): Promise<NativeWindow> {
    const id = newId();
    const opening = request('openWindow', {
      id,
      platform,
      display: addressOf(platform, display),
      width,
      height,
      foreignWindow,
      foreignDisplay,
      cursor: cursorTheme(),
      ...style,
    }).then((report) => new NativeWindow(id, platform, display, report));
    try {
      return await fromServer(opening, 'ERR_VK_NO_DISPLAY');
    } catch (error) {
      if (hasCode(error, 'ERR_VK_NO_DISPLAY')) opening.then((late) => late.close()).catch(() => undefined);
      throw error;
    }
  }

  onEvent(event: NativeEvent): void {
    if (event.kind === 'WindowResized') {
      const { width, height, scale, fullscreen, maximized } = event;
      this.state = { width, height, scale: scale / SCALE_ONE, fullscreen, maximized };
      for (const watcher of this.watchers) watcher.resized();
    } else if (event.kind === 'WindowLost') {
      this.loss = new VulkanError(
        'ERR_VK_SURFACE_LOST',
        'The window was destroyed, or its display server is gone. Open a new window.',
        'VK_ERROR_SURFACE_LOST_KHR',
      );
      for (const watcher of this.watchers) watcher.lost(this.loss);
    } else if (event.kind === 'WindowExposed') {
      for (const watcher of this.watchers) watcher.exposed?.();
    } else if (event.kind === 'WindowMonitorChanged') {
      for (const watcher of this.watchers) watcher.monitorChanged?.();
    } else if (event.kind === 'WindowInput') {
      for (const watcher of this.watchers) watcher.hasInput?.();
    } else {
      for (const watcher of this.watchers) watcher.closeRequested?.();
    }
  }

  /** `sever` cuts the connection, which frees a driver that is stuck on this window. */
  async close(deadline = closeDeadline(), sever = false): Promise<void> {
    forgotten.unregister(this);
    stopListening(this.id);
    await awaitFreed('window', request('closeWindow', this.id, sever), deadline);
  }
}
