import { request } from '../native/channel';
import * as check from '../support/checks';
import { connect } from './connect';
import { fromServer, type NativeWindow } from './native-window';
import type { DisplayOptions } from './platform';

/** A monitor, with its size in pixels as it is turned. */
export interface Monitor {
  /** The display server's name for it, which `openWindow` takes as `monitor`. */
  readonly name: string;
  /** Its place on the desktop, in the desktop's units: on Wayland those are pixels divided by the scale. */
  readonly x: number;
  /** Its top edge, in the same units as `x`. */
  readonly y: number;
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** Pixels per unit of the desktop, such as 1.25. */
  readonly scale: number;
  /** Its nominal refresh rate, such as 59.951. Null if the display server gives none. */
  readonly refreshHz: number | null;
}

/** The display server's monitors. `monitor` options take a name or an index from this list. */
export async function listMonitors(options?: DisplayOptions): Promise<Monitor[]> {
  const native = await connect(check.options(options, 'options', ['platform', 'display']), 1, 1);
  try {
    return await monitorsOf(native);
  } finally {
    await native.close();
  }
}

async function monitorsOf(native: NativeWindow): Promise<Monitor[]> {
  const reports = await fromServer(request('listMonitors', native.id), 'ERR_VK_TIMEOUT');
  return Array.from(reports, (report) => ({
    ...report,
    refreshHz: report.refreshHz > 0 ? Math.round(report.refreshHz * 1000) / 1000 : null,
  }));
}

/** @internal */
export function checkMonitor(value: unknown): string | number | undefined {
  if (value === undefined || typeof value === 'string' || typeof value === 'number') return value;
  throw check.typeError("a monitor's name or index", 'monitor', value);
}

/** @internal The name of the monitor that a name or an index stands for. */
export async function nameOfMonitor(native: NativeWindow, monitor: string | number): Promise<string> {
  const names = (await monitorsOf(native)).map(({ name }) => name);
  const found = typeof monitor === 'number' ? names[monitor] : names.find((name) => name === monitor);
  if (found !== undefined) return found;
  throw check.rangeError(
    `one of ${names.map((name, index) => `${index} or '${name}'`).join(', ')}`,
    'monitor',
    monitor,
  );
}
