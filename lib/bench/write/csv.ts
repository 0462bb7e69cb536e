import {
  EXTRA_METRICS,
  METRIC_NAMES,
  METRICS,
  type AnyMetric,
  type FrameRecord,
  type AnyReport,
} from '../report';

const FIRST_METRICS = METRIC_NAMES.filter((metric) => !EXTRA_METRICS.includes(metric));
const columnOf = (metric: AnyMetric): string => METRICS[metric].column;

/** The first line of the CSV. Later releases add columns only at its end. */
export const CSV_HEADER = `${['Device', 'Run', 'Frame', 'PresentId', 'Status', 'TimeSource', 'TimeInMs', ...FIRST_METRICS.map(columnOf), 'MissedRefreshes', ...EXTRA_METRICS.map(columnOf)].join(',')}\n`;

/** Quoted, and marked so that no spreadsheet takes it for a formula. */
function text(value: string): string {
  return `"${(/^[=+\-@\t\r]/.test(value) ? `'${value}` : value).replaceAll('"', '""')}"`;
}

/** One line of the CSV, for writing frames as they come. See {@link RecorderOptions.onFrame}. */
export function csvRow(deviceName: string, runLabel: string, frame: FrameRecord): string {
  const duration = (metric: AnyMetric | 'startMs'): string => frame[metric]?.toFixed(4) ?? 'NA';
  const cells = [
    text(deviceName),
    text(runLabel),
    frame.frame,
    frame.id,
    frame.status,
    frame.source ?? 'NA',
    duration('startMs'),
    ...FIRST_METRICS.map(duration),
    frame.missedRefreshes ?? 'NA',
    ...EXTRA_METRICS.map(duration),
  ];
  return `${cells.join(',')}\n`;
}

/** The frames that the report holds, a row each, with PresentMon's column names where the meaning is the same. */
export function toCsv({ device, runs }: AnyReport): string {
  return (
    CSV_HEADER +
    runs
      .flatMap(({ label, frames, device: own }) =>
        frames.map((frame) => csvRow(own ?? device.name, label, frame)),
      )
      .join('')
  );
}
