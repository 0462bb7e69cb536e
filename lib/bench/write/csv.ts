import { BASE_METRICS, METRIC_NAMES, METRICS, type Metric, type FrameRecord, type Report } from '../report';

const LATER_METRICS = METRIC_NAMES.slice(BASE_METRICS.length);
const columnOf = (metric: Metric): string => METRICS[metric].column;

/** The first line of the CSV. Later releases add columns only at its end. */
export const CSV_HEADER = `${['Device', 'Run', 'Frame', 'PresentId', 'Status', 'TimeSource', 'TimeInMs', ...BASE_METRICS.map(columnOf), 'MissedRefreshes', ...LATER_METRICS.map(columnOf)].join(',')}\n`;

/** Quoted, and marked so that no spreadsheet takes it for a formula. */
function text(value: string): string {
  return `"${(/^[=+\-@\t\r]/.test(value) ? `'${value}` : value).replaceAll('"', '""')}"`;
}

/** One line of the CSV, for writing frames as they come. See {@link RecorderOptions.onFrame}. */
export function csvRow(deviceName: string, runLabel: string, frame: FrameRecord): string {
  const duration = (metric: Metric | 'startMs'): string => frame[metric]?.toFixed(4) ?? 'NA';
  const cells = [
    text(deviceName),
    text(runLabel),
    frame.frame,
    frame.id,
    frame.status,
    frame.source ?? 'NA',
    duration('startMs'),
    ...BASE_METRICS.map(duration),
    frame.missedRefreshes ?? 'NA',
    ...LATER_METRICS.map(duration),
  ];
  return `${cells.join(',')}\n`;
}

/** The frames that the report holds, a row each, with PresentMon's column names where the meaning is the same. */
export function toCsv({ device, runs }: Report): string {
  return (
    CSV_HEADER +
    runs
      .flatMap(({ label, frames, device: own }) =>
        frames.map((frame) => csvRow(own ?? device.name, label, frame)),
      )
      .join('')
  );
}
