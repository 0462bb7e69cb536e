import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { messageOf } from '../../errors';
import * as check from '../../support/checks';
import { printable, warn } from '../../support/text';
import { UNKNOWN, type Report, type FrameRecord } from '../report';
import { isWanted, recount, type Selection } from '../selection';
import { readCsv } from './csv';
import { readJson } from './json';
import { MOST_JSON, tooLarge } from './json-tree';
import { readText } from './text';

/** What to tell while a file is read. */
export interface ReadOptions {
  /** Hears that the file was cut off, has names that are not UTF-8, or has impossible cells. Default: a process warning. */
  onWarning?: (message: string) => void;
  /** Gets every frame of the file, of which a report keeps only each run's last. */
  onFrame?: (frame: FrameRecord, run: { label: string; device: string }) => void;
}

/** Opens a report in JSON or CSV, of this or any earlier version, or a log of PresentMon, FrameView, OCAT, CapFrameX or MangoHud. It is streamed. */
export async function readReport(path: string, options?: ReadOptions): Promise<Report> {
  check.string(path, 'path');
  for (const [name, value] of Object.entries(check.options(options, 'options', ['onWarning', 'onFrame'])))
    if (value !== undefined && typeof value !== 'function') throw check.typeError('a function', name, value);
  return await readSelected(path, options, {});
}

/** @internal */
export async function readSelected(
  path: string,
  options: ReadOptions | undefined,
  selection: Selection,
): Promise<Report> {
  const tell = (message: string): void => {
    if (options?.onWarning) options.onWarning(printable(`${path}: ${message}`));
    else warn('REPORT', `${path}: ${message}`);
  };
  const pieces = readText(path);
  try {
    const { mtime, size } = await stat(path);
    const { value: sample = '' } = await pieces.next();
    if (!sample.trim()) throw new Error('It is empty.');
    if (sample.startsWith('PK\x03')) throw new Error('It is a workbook or an archive. Save it as CSV.');
    const isJson = /^\s*\{/.test(sample);
    if (isJson && size > MOST_JSON) throw tooLarge();
    const json = isJson ? await readJson(sample, pieces, tell) : undefined;
    if (json && 'runs' in json) {
      const report = json;
      report.runs = report.runs.filter(({ label }) => isWanted(label, selection));
      if (selection.skip) {
        if (report.runs.some(({ frames, frameCount }) => frames.length < frameCount))
          tell('It lists only the last frames of a long run, so with --skip only those count. CSV has all.');
        report.runs = report.runs.map((run) => recount(run, selection));
      }
      for (const { label, frames, device = report.device.name } of report.runs)
        for (const frame of frames) options?.onFrame?.(frame, { label, device });
      return report;
    }
    const reading = { ...selection, fileName: basename(path), warn: tell, onFrame: options?.onFrame };
    const { runs, cutOff } = await (json
      ? readCsv(json.next().value!, json, reading)
      : readCsv(sample, pieces, reading));
    const [name = UNKNOWN, ...others] = new Set(runs.map(({ device }) => device));
    if (others.length === 0) for (const run of runs) delete run.device;
    const device = { name, type: 'other', driver: UNKNOWN, apiVersion: UNKNOWN } as const;
    return { formatVersion: 1, date: mtime.toISOString(), device, interrupted: cutOff, runs };
  } catch (error) {
    // eslint-disable-next-line preserve-caught-error -- Node prints a cause, which quotes the path or the file as it is
    throw new Error(printable(`Cannot read ${path}. ${messageOf(error)}`));
  } finally {
    await pieces.return(undefined);
  }
}
