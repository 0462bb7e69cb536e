import { styleText } from 'node:util';
import { METRICS, type Report, type Run } from './report';
import { bin, COUNT_HEADINGS, countRows, facts, FIGURES, headline, metricSections } from './table';

const BINS = 8;
const BAR_LENGTH = 40;
const COLUMN = 10;

/** The report as tables and a histogram. With `terminal` it has bold headings and block characters; else it is plain. */
export function toText(report: Report, options?: { terminal?: boolean }): string {
  const terminal = options?.terminal ?? false;
  const bold = (text: string): string =>
    terminal ? styleText('bold', text, { validateStream: false }) : text;
  // Names come from drivers and callers, and must not be able to steer a terminal.
  const safe = (text: string): string => text.replace(/\p{Cc}/gu, '?');
  const first = Math.max(28, ...report.runs.map(({ label }) => label.length + 2));
  const line = ([label = '', ...cells]: readonly string[]): string =>
    safe(label).padEnd(first) + cells.map((cell) => cell.padStart(COLUMN)).join('');
  const indented = ([label = '', ...cells]: readonly string[]): string => line([`  ${label}`, ...cells]);

  const metric = headline(report);
  const histogram = (run: Run): string[] => {
    const {
      starts,
      counts: [counts = []],
    } = bin([run], metric, BINS);
    const most = Math.max(1, ...counts);
    const bars = counts.map((count, index) => {
      const bar = (terminal ? '█' : '#').repeat(Math.ceil((count / most) * BAR_LENGTH));
      return `${starts[index]!.toFixed(3).padStart(COLUMN)}${index === BINS - 1 ? '+' : ' '} ${bar.padEnd(BAR_LENGTH)} ${count}`;
    });
    return bars.length === 0 ? [] : ['', bold(`${METRICS[metric].label}, ms: ${safe(run.label)}`), ...bars];
  };

  return [
    ...facts(report).map(([name, value]) => `${bold(name.padEnd(15))}${safe(value)}`),
    '',
    bold(line(['runs', ...COUNT_HEADINGS])),
    ...countRows(report).map(indented),
    '',
    ...metricSections(report).flatMap(({ title, rows }) => [
      bold(line([`${title}, ms`, ...FIGURES])),
      ...rows.map(indented),
    ]),
    ...report.runs.flatMap(histogram),
    '',
  ].join('\n');
}
