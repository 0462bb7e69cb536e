import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { parse as parseNow } from 'csv-parse/sync';
import { limits } from '../../limits';
import { UNKNOWN, type AnyRun, type FrameRecord } from '../report';
import { Totals } from '../totals';
import { DIALECTS, type Dialect, type Row } from './dialects';
import { decimalMarkOf, numberReader } from './numbers';

const DELIMITERS = [',', ';', '\t', '|'];
const LINES_ABOVE_HEADER = 50;
const LONGEST_ROW = 64 * 1024;
const LENIENT = {
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  trim: true,
};

interface Header {
  dialect: Dialect;
  delimiter: string;
  /** As they are in the file. */
  names: string[];
  /** How much text comes before the header's line, and how many lines. */
  offset: number;
  linesBefore: number;
}

const plain = (name: string): string => name.replace(/[\s_]/g, '').toLowerCase();

function findHeader(sample: string): Header {
  const lines = sample.split(/(?<=\n|\r(?!\n))/, LINES_ABOVE_HEADER);
  for (let linesBefore = 0, offset = 0; linesBefore < lines.length; offset += lines[linesBefore++]!.length) {
    for (const delimiter of DELIMITERS) {
      const names = lines[linesBefore]!.split(delimiter).map((name) => name.replaceAll('"', '').trim());
      const dialect = DIALECTS.find(({ marks }) => marks.every((mark) => names.map(plain).includes(mark)));
      if (dialect) return { dialect, delimiter, names, offset, linesBefore };
    }
  }
  throw new Error(
    `It is not a report of vkpresent's or a capture of PresentMon's: none of its first ${LINES_ABOVE_HEADER} lines is a header with Run, Status, TimeInMs, MsBetweenPresents and MsUntilDisplayed, or with Application, ProcessID and MsBetweenPresents or FrameTime.`,
  );
}

class Cells implements Row {
  cells: string[] = [];
  line = 0;
  readonly #columns: Map<string, number>;

  constructor(
    private readonly names: string[],
    private readonly numberReaders: ((cell: string) => number | null)[],
  ) {
    this.#columns = new Map(names.map((name, index) => [plain(name), index]));
  }

  text(column: string): string {
    const index = this.#columns.get(column);
    return index === undefined ? '' : this.cells[index]!.trim();
  }

  number(column: string): number | null {
    const text = this.text(column);
    const value = text === '' ? null : this.numberReaders[this.#columns.get(column)!]!(text);
    return Number.isNaN(value) ? this.refuse(column, 'a number') : value;
  }

  refuse(column: string, expected: string): never {
    const name = this.names[this.#columns.get(column)!]!;
    throw new Error(
      `Line ${this.line} has ${JSON.stringify(this.text(column).slice(0, 40))} for ${name}, which should be ${expected}.`,
    );
  }
}

interface RunReader {
  label: string;
  device: string;
  totals: Totals;
  read: (row: Row, index: number) => FrameRecord;
}

/** @internal `onFrame` gets every frame, of which the runs keep only their last. */
export async function readCsv(
  sample: string,
  rest: AsyncIterable<string>,
  warn: (message: string) => void,
  onFrame: ((frame: FrameRecord, run: { label: string; device: string }) => void) | undefined,
): Promise<AnyRun[]> {
  const { dialect, delimiter, names, offset, linesBefore } = findHeader(sample);
  const body = sample.slice(offset);
  const some = parseNow(body, { ...LENIENT, delimiter, to: 200, skip_records_with_error: true });
  // A spreadsheet rewrites only the columns that it took for numbers.
  const usualMark = decimalMarkOf(some.flat(), delimiter === ';' ? ',' : '.');
  const markOf = (index: number): typeof usualMark =>
    decimalMarkOf(
      some.map((cells) => cells[index] ?? ''),
      usualMark,
    );
  const row = new Cells(
    names,
    names.map((_, index) => numberReader(markOf(index))),
  );
  const width = names.findLastIndex(Boolean) + 1;
  const runs = new Map<string, RunReader>();
  // A row that is too short is an error, unless it turns out to be the last.
  let shortLine = 0;

  const take = (cells: string[], line: number): void => {
    if (!cells.some(Boolean) || cells.every((cell, index) => cell === names[index])) return;
    if (shortLine) throw new Error(`Line ${shortLine} has fewer than the header's ${width} columns.`);
    if (cells.length < width) {
      shortLine = line;
      return;
    }
    if (cells.length > names.length && cells.slice(names.length).some(Boolean))
      throw new Error(
        `Line ${line} has more than the header's ${width} columns. Decimal commas need semicolons between the columns, or quotes.`,
      );
    Object.assign(row, { cells, line });
    const { key, label, device } = dialect.runOf(row);
    let run = runs.get(key);
    if (!run && runs.size === limits.runsPerReport)
      throw new Error(`It has more than ${limits.runsPerReport} runs, from line ${line} on.`);
    if (!run) runs.set(key, (run = { label, device, totals: new Totals(), read: dialect.reader() }));
    const frame = run.read(row, run.totals.count);
    run.totals.add(frame);
    onFrame?.(frame, run);
  };

  const parser = parse({ ...LENIENT, delimiter, max_record_size: LONGEST_ROW });
  let line = linesBefore;
  parser.on('data', (cells: string[]) => {
    try {
      if (++line > linesBefore + 1) take(cells, line);
    } catch (error) {
      parser.destroy(error as Error);
    }
  });
  try {
    await pipeline(async function* () {
      yield body;
      yield* rest;
    }, parser);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_MAX_RECORD_SIZE')
      throw new Error(
        `Line ${line + 1} is longer than ${LONGEST_ROW} bytes, or has a quote that never ends.`,
        { cause: error },
      );
    if (error.code !== 'CSV_QUOTE_NOT_CLOSED') throw error;
    shortLine = line + 1;
  }
  if (shortLine) warn(`It is cut off in line ${shortLine}. The frames before that are used.`);

  const mechanisms = { id: UNKNOWN, wait: UNKNOWN, fence: UNKNOWN };
  const settings = {
    surface: UNKNOWN,
    width: 0,
    height: 0,
    presentMode: UNKNOWN,
    maxFrameLatency: 0,
    mechanisms,
  };
  return [...runs.values()].map(({ label, device, totals }) => ({
    label,
    device,
    ...settings,
    ...totals.figures(settings),
  }));
}
