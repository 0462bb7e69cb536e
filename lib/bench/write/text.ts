import { styleText } from 'node:util';
import stringWidth from 'string-width';
import { printable } from '../../support/text';
import { METRICS, type Report, type Run } from '../report';
import { bin, briefTable, countTable, facts, headline, metricTables, type Table } from './table';

const BINS = 8;
const BAR_LENGTH = 40;
const COLUMN = 10;

const strong = (text: string, terminal: boolean): string =>
  terminal ? styleText('bold', text, { validateStream: false }) : text;

/** @internal The lines of tables that have the same columns. */
export function align(tables: Table[], terminal: boolean): string[] {
  const cells = tables.flatMap((table) =>
    table.map(([label = '', ...figures], row) => [(row > 0 ? '  ' : '') + printable(label), ...figures]),
  );
  const widths =
    cells[0]?.map((_, column) => Math.max(...cells.map((row) => stringWidth(row[column]!)))) ?? [];
  return cells.map((row) => {
    const line = row
      .map((cell, at) => {
        const room = ' '.repeat(widths[at]! - stringWidth(cell));
        return at > 0 ? `  ${room}${cell}` : cell + room;
      })
      .join('');
    return line.startsWith('  ') ? line.trimEnd() : strong(line.trimEnd(), terminal);
  });
}

/**
 * The report as tables and a histogram, or with `brief` as a line for each run. With `terminal` it has
 * bold headings and block characters; else it is plain.
 */
export function toText(report: Report, options?: { terminal?: boolean; brief?: boolean }): string {
  const terminal = options?.terminal ?? false;
  const [bold, aligned] = [
    (text: string) => strong(text, terminal),
    (tables: Table[]) => align(tables, terminal),
  ];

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
    return bars.length === 0
      ? []
      : ['', bold(`${METRICS[metric].label}, ms: ${printable(run.label)}`), ...bars];
  };

  const body = options?.brief
    ? aligned([briefTable(report)])
    : [
        ...aligned([countTable(report)]),
        '',
        ...aligned(metricTables(report)),
        ...report.runs.flatMap(histogram),
      ];
  return [
    ...facts(report).map(([name, value]) => `${bold(name.padEnd(15))}${printable(value)}`),
    '',
    ...body,
    '',
  ].join('\n');
}
