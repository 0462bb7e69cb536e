import { limits } from '../limits';
import * as check from '../support/checks';
import type { WindowStyle } from './native-window';
import type { DisplayOptions } from './platform';

/** How a window starts out. */
export interface WindowOptions extends DisplayOptions {
  /** The text in its title bar. */
  title?: string;
  /** Before HiDPI scaling, so a window on a monitor of scale 2 has twice the pixels. Default: 640 by 360. */
  width?: number;
  /** Before HiDPI scaling, like `width`. */
  height?: number;
  /** Whether it fills a monitor. Default: false. */
  fullscreen?: boolean;
  /** The monitor to fill, by its name or index in `listMonitors()`. It implies `fullscreen`. */
  monitor?: string | number;
  /** What the desktop groups its windows by, and finds its icon by. Default: `'vkpresent'`. */
  appId?: string;
  /** Whether the user may resize it. Default: true. */
  resizable?: boolean;
  /** Whether it has a title bar and a border. Default: true. */
  decorations?: boolean;
  /** Whether it holds off the screen saver. Default: false. */
  keepAwake?: boolean;
  /** Where its content starts on the desktop, as monitors have it. Wayland lets no window choose. */
  x?: number;
  /** The top of its content, in the same units as `x`. */
  y?: number;
}

/** @internal */
export const WINDOW_OPTIONS = [
  'title',
  'width',
  'height',
  'fullscreen',
  'monitor',
  'platform',
  'display',
  'appId',
  'resizable',
  'decorations',
  'keepAwake',
  'x',
  'y',
] as const;

/** @internal */
export function checkTitle(value: unknown): string {
  const title = check.string(value, 'title');
  if (Buffer.byteLength(title) > limits.titleBytes)
    throw check.rangeError(`at most ${limits.titleBytes} bytes`, 'title', title);
  return title;
}

/** @internal */
export function checkLength(value: unknown, name: string): number {
  return check.integer(value, name, 1, limits.imageSize);
}

/** @internal */
export function checkStyle(given: Partial<Record<keyof WindowOptions, unknown>>): WindowStyle {
  const appId = check.string(given.appId ?? 'vkpresent', 'appId');
  if (Buffer.byteLength(appId) > 255) throw check.rangeError('at most 255 bytes', 'appId', appId);
  const place = (name: 'x' | 'y'): number => check.integer(given[name] ?? 0, name, -32768, 32767);
  return {
    appId,
    resizable: check.boolean(given.resizable ?? true, 'resizable'),
    decorations: check.boolean(given.decorations ?? true, 'decorations'),
    position: given.x === undefined && given.y === undefined ? undefined : { x: place('x'), y: place('y') },
  };
}
