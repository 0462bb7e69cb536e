import { isUint8Array } from 'node:util/types';
import type { DisplayTarget } from '../display/choose';
import { limits } from '../limits';
import * as check from '../support/checks';
import { PLATFORMS } from './platform';
import { Window } from './window';

/** Where a swapchain presents: a window of ours, nowhere, a display with no compositor, or a window that another toolkit opened. */
export type Target =
  | Window
  | { kind: 'headless'; width: number; height: number }
  | DisplayTarget
  /** `window` is an id, or the 4 or 8 bytes that Electron and SDL give. */
  | { kind: 'x11'; window: number | bigint | Uint8Array; display?: string }
  /** `window` is an HWND, as a number or as the bytes that Electron's `getNativeWindowHandle()` gives. */
  | { kind: 'win32'; window: number | bigint | Uint8Array }
  /** `display` and `surface` are addresses that you vouch for until the swapchain has closed. */
  | { kind: 'wayland'; display: bigint; surface: bigint; width: number; height: number };

function checkWindowId(value: unknown): number {
  let id = value;
  if (isUint8Array(value)) {
    if (value.length !== 4 && value.length !== 8)
      throw check.rangeError('4 or 8 bytes', 'target.window', value);
    const copy = value.buffer.slice(value.byteOffset, value.byteOffset + value.length);
    id = value.length === 4 ? new Uint32Array(copy)[0] : new BigUint64Array(copy)[0];
  }
  // A 64-bit program has an HWND's 32 bits with their sign extended.
  if (typeof id === 'bigint' && id >> 31n === 2n ** 33n - 1n) id = BigInt.asUintN(32, id);
  return check.integer(typeof id === 'bigint' ? Number(id) : id, 'target.window', 1, 2 ** 32 - 1);
}

function checkPointer(value: unknown, name: string): bigint {
  if (typeof value !== 'bigint') throw check.typeError('an address as a bigint', name, value);
  // Nothing is ever mapped in the first page, and these structs are aligned.
  if (value < 4096n || value % 4n !== 0n || value >= 2n ** 64n)
    throw check.rangeError('an address', name, value);
  return value;
}

function checkDisplayTarget(value: unknown, maxSize: number): DisplayTarget {
  const { display, rotation, ...mode } = check.options(value, 'target', [
    'kind',
    'display',
    'width',
    'height',
    'refreshHz',
    'rotation',
  ]);
  if (display !== undefined && typeof display !== 'string' && typeof display !== 'number')
    throw check.typeError("a display's connector, name or index", 'target.display', display);
  return {
    kind: 'display',
    display: typeof display === 'number' ? check.integer(display, 'target.display', 0, 255) : display,
    width: check.optional(mode.width, check.integer, 'target.width', 1, maxSize),
    height: check.optional(mode.height, check.integer, 'target.height', 1, maxSize),
    refreshHz: check.optional(mode.refreshHz, check.number, 'target.refreshHz', 1, 10_000),
    rotation: check.optional(rotation, check.rotation, 'target.rotation'),
  };
}

/** @internal */
export function isDisplayTarget(target: Target | undefined): target is DisplayTarget {
  return !(target instanceof Window) && target?.kind === 'display';
}

/** @internal */
export function checkTarget(value: unknown, maxSize: number = limits.imageSize): Target {
  if (value instanceof Window) return value;
  if (typeof value !== 'object' || value === null)
    throw check.typeError('a Window or an object with a kind', 'target', value);
  const kind = check.oneOf((value as { kind?: unknown }).kind, 'target.kind', [
    'headless',
    'display',
    ...PLATFORMS,
  ]);
  if (kind === 'display') return checkDisplayTarget(value, maxSize);
  if (kind === 'win32')
    return { kind, window: checkWindowId(check.options(value, 'target', ['kind', 'window']).window) };
  if (kind === 'x11') {
    const given = check.options(value, 'target', ['kind', 'window', 'display']);
    return {
      kind,
      window: checkWindowId(given.window),
      display: check.optional(given.display, check.string, 'target.display'),
    };
  }
  const given = check.options(value, 'target', [
    'kind',
    'width',
    'height',
    ...(kind === 'wayland' ? (['display', 'surface'] as const) : []),
  ]);
  const size = {
    width: check.integer(given.width, 'target.width', 1, maxSize),
    height: check.integer(given.height, 'target.height', 1, maxSize),
  };
  if (kind === 'headless') return { kind, ...size };
  return {
    kind,
    ...size,
    display: checkPointer(given.display, 'target.display'),
    surface: checkPointer(given.surface, 'target.surface'),
  };
}
