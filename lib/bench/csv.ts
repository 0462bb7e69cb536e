import { METRIC_NAMES, METRICS, type FrameRecord, type Report } from './report';

/** The first line of the CSV. Later releases add columns only at its end. */
export const CSV_HEADER = `${['Device', 'Run', 'Frame', 'PresentId', 'Status', 'TimeSource', 'TimeInMs', ...METRIC_NAMES.map((metric) => METRICS[metric].column), 'MissedRefreshes'].join(',')}\n`;

/** Quoted, and marked so that no spreadsheet takes it for a formula. */
function text(value: string): string {
  return `"${(/^[=+\-@\t\r]/.test(value) ? `'${value}` : value).replaceAll('"', '""')}"`;
}

/** One line of the CSV, for writing frames as they come. See {@link RecorderOptions.onFrame}. */
export function csvRow(deviceName: string, runLabel: string, frame: FrameRecord): string {
  const durations = [frame.startMs, ...METRIC_NAMES.map((metric) => frame[metric])].map(
    (value) => value?.toFixed(4) ?? 'NA',
  );
  return `${[text(deviceName), text(runLabel), frame.frame, frame.id, frame.status, frame.source ?? 'NA', ...durations, frame.missedRefreshes ?? 'NA'].join(',')}\n`;
}

/** The frames that the report holds, a row each, with PresentMon's column names where the meaning is the same. */
export function toCsv({ device, runs }: Report): string {
  return (
    CSV_HEADER +
    runs.flatMap(({ label, frames }) => frames.map((frame) => csvRow(device.name, label, frame))).join('')
  );
}
