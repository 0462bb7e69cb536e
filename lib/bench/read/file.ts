import { stat } from 'node:fs/promises';
import { messageOf } from '../../errors';
import * as check from '../../support/checks';
import { UNKNOWN, type AnyReport, type FrameRecord } from '../report';
import { readCsv } from './csv';
import { readJson } from './json';
import { readText } from './text';

/** What to tell while a file is read. */
export interface ReadOptions {
  /** Hears that the file was cut off, or in a legacy encoding. Default: a process warning. */
  onWarning?: (message: string) => void;
  /** Gets every frame of the file, of which a report keeps only each run's last. */
  onFrame?: (frame: FrameRecord, run: { label: string; device: string }) => void;
}

/** Opens a report in JSON or CSV, of this or any earlier version, or a capture of PresentMon's. A CSV is streamed. */
export async function readReport(path: string, options?: ReadOptions): Promise<AnyReport> {
  check.string(path, 'path');
  for (const [name, value] of Object.entries(check.options(options, 'options', ['onWarning', 'onFrame'])))
    if (value !== undefined && typeof value !== 'function') throw check.typeError('a function', name, value);
  const warn = (message: string): void => {
    if (options?.onWarning) options.onWarning(`${path}: ${message}`);
    else process.emitWarning(`${path}: ${message}`, { code: 'VKPRESENT_REPORT' });
  };
  const pieces = readText(path, warn);
  try {
    const { mtime } = await stat(path);
    const { value: sample = '' } = await pieces.next();
    if (!sample.trim()) throw new Error('It is empty.');
    if (/^\s*\{/.test(sample)) {
      const report = await readJson(sample, pieces, warn);
      for (const { label, frames, device = report.device.name } of report.runs)
        for (const frame of frames) options?.onFrame?.(frame, { label, device });
      return report;
    }
    const runs = await readCsv(sample, pieces, warn, options?.onFrame);
    const [name = UNKNOWN, ...others] = new Set(runs.map(({ device }) => device));
    if (others.length === 0) for (const run of runs) delete run.device;
    const device = { name, type: 'other', driver: UNKNOWN, apiVersion: UNKNOWN } as const;
    return { formatVersion: 1, date: mtime.toISOString(), device, interrupted: false, runs };
  } catch (error) {
    throw new Error(`Cannot read ${path}. ${messageOf(error)}`, { cause: error });
  } finally {
    await pieces.return(undefined);
  }
}
