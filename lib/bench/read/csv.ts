import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { parse as parseNow } from 'csv-parse/sync';
import { limits } from '../../limits';
import { UNKNOWN, type Run, type FrameRecord } from '../report';
import { afterSkip, isWanted, type Selection } from '../selection';
import { KEPT_IN_ALL, Totals } from '../totals';
import { plain, Row } from './cells';
import { DIALECTS, type Dialect } from './dialects';
import { decimalMarkOf, numberReader } from './numbers';

const DELIMITERS = [',', ';', '\t', '|'];
const LINES_ABOVE_HEADER = 50;
const LONGEST_ROW = 64 * 1024;
// From these on, OCAT's columns are filled in only in its first row, and FrameView's vary with its sensors.
const FIRST_OF_TAIL = ['motherboard', 'gpu0clk(mhz)'];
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
  above: string[][];
}

/** Undefined for a line that is no CSV, as a title need not be. */
function cellsOf(line: string, delimiter: string): string[] | undefined {
  return parseNow(line, { ...LENIENT, delimiter, skip_records_with_error: true })[0];
}

function findHeader(sample: string): Header {
  const lines = sample.split(/(?<=\n|\r(?!\n))/, LINES_ABOVE_HEADER);
  for (let linesBefore = 0, offset = 0; linesBefore < lines.length; offset += lines[linesBefore++]!.length) {
    for (const delimiter of DELIMITERS) {
      const split = (line: string): string[] =>
        line.split(delimiter).map((name) => name.replaceAll('"', '').trim());
      const names = split(lines[linesBefore]!);
      const dialect = DIALECTS.find(({ marks }) => marks.every((mark) => names.map(plain).includes(mark)));
      if (dialect)
        return {
          dialect,
          delimiter,
          names,
          offset,
          linesBefore,
          above: lines.slice(0, linesBefore).map((line) => cellsOf(line, delimiter) ?? split(line)),
        };
    }
  }
  if (/^"?0\.1% Min FPS|Avg FPS|Average FPS/i.test(sample))
    throw new Error('It is a summary, which has no frames. Give the log that is beside it.');
  throw new Error(
    `It is cut off, or is no file of vkpresent, PresentMon, FrameView, OCAT or MangoHud in UTF-8 or with a byte-order mark: none of its first ${LINES_ABOVE_HEADER} lines is a header with Run, Status, TimeInMs, MsBetweenPresents and MsUntilDisplayed, with Application, ProcessID and MsBetweenPresents or FrameTime, or with fps and frametime.`,
  );
}

interface RunReader {
  label: string;
  device: string;
  totals: Totals;
  rows: number;
  read: ReturnType<Dialect['reader']>;
}

/** @internal */
export interface Reading extends Selection {
  fileName: string;
  warn: (message: string) => void;
  /** Gets every frame, of which the runs keep only their last. */
  onFrame?: (frame: FrameRecord, run: { label: string; device: string }) => void;
}

/** A last row with no line break after it may have lost its end. It has not if it is as long as the one before. */
function looksWhole(cells: string[], before: string[]): boolean {
  const [last = '', other = ''] = [cells.at(-1), before.at(-1)];
  return cells.length >= before.length && (last.length >= other.length || /^n\/?a$/i.test(last));
}

/** @internal */
export async function readCsv(
  sample: string,
  rest: AsyncIterable<string> | Iterable<string>,
  reading: Reading,
): Promise<{ runs: Run[]; cutOff: boolean }> {
  const { warn, onFrame, fileName } = reading;
  const { dialect, delimiter, names, offset, linesBefore, above } = findHeader(sample);
  const body = sample.slice(offset);
  const some = parseNow(body, { ...LENIENT, delimiter, to: 200, skip_records_with_error: true });
  // A spreadsheet rewrites only the columns that it took for numbers.
  const usualMark = decimalMarkOf(some.flat(), delimiter === ';' ? ',' : '.');
  const markOf = (index: number): typeof usualMark =>
    decimalMarkOf(
      some.map((cells) => cells[index] ?? ''),
      usualMark,
    );
  const readers: ReturnType<typeof numberReader>[] = [];
  const readerOf = (index: number): ReturnType<typeof numberReader> =>
    (readers[index] ??= numberReader(markOf(index)));
  const row = new Row(names, readerOf, warn);
  const firstOf = (column: string): (number | null)[] => {
    const index = names.map(plain).indexOf(column);
    return some.map((cells) => readerOf(index)(cells[index] ?? ''));
  };
  const origin = { fileName, above, firstOf };
  const tail = names.findIndex((name) => FIRST_OF_TAIL.includes(plain(name)));
  const width = tail < 0 ? names.findLastIndex(Boolean) + 1 : tail;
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
    if (tail < 0 && cells.length > names.length && cells.slice(names.length).some(Boolean))
      throw new Error(
        `Line ${line} has more than the header's ${width} columns. Decimal commas need semicolons between the columns, or quotes.`,
      );
    row.moveTo(cells, line);
    const { key, label, device } = dialect.runOf(row, origin);
    if (!isWanted(label, reading)) return;
    let run = runs.get(key);
    if (!run && runs.size === limits.runsPerReport)
      throw new Error(`It has more than ${limits.runsPerReport} runs, from line ${line} on.`);
    if (!run) {
      if (`${label}${device}`.includes('\ufffd'))
        warn(`A name in line ${line} is not UTF-8, and has lost a letter. Save the file as CSV UTF-8.`);
      runs.set(key, (run = { label, device, totals: new Totals(), rows: 0, read: dialect.reader(origin) }));
      for (const { totals } of runs.values()) totals.keepAtMost(Math.floor(KEPT_IN_ALL / runs.size));
    }
    const read = run.read(row, run.rows);
    if (read) run.rows++;
    const frame = read && afterSkip(read, reading);
    if (!frame) return;
    run.totals.add(frame);
    onFrame?.(frame, run);
  };

  // Empty cells have no size, so those far past the header's are taken as one that has.
  const parser = parse({
    ...LENIENT,
    delimiter,
    max_record_size: LONGEST_ROW,
    ignore_last_delimiters: names.length + 1000,
  });
  let line = linesBefore;
  // Each row waits for the next, since the last may be cut off.
  let last: string[] = [];
  let end = body.slice(-1);
  parser.on('data', (cells: string[]) => {
    try {
      take(last, line);
      last = ++line > linesBefore + 1 ? cells : [];
    } catch (error) {
      parser.destroy(error as Error);
    }
  });
  try {
    await pipeline(async function* () {
      yield body;
      for await (const piece of rest) {
        end = piece.slice(-1) || end;
        yield piece;
      }
    }, parser);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_MAX_RECORD_SIZE')
      throw new Error(
        `Line ${line + 1} is longer than ${LONGEST_ROW} bytes, or has a quote that never ends.`,
        { cause: error },
      );
    if (error.code !== 'CSV_QUOTE_NOT_CLOSED') throw error;
    take(last, line);
    [last, shortLine] = [[], line + 1];
  }
  const ended = /[\r\n]/.test(end);
  if (ended || (row.line > 0 ? looksWhole(last, row.cells) : last.length > 0)) take(last, line);
  else shortLine ||= line;
  if (shortLine) warn(`It is cut off in line ${shortLine}. The frames before that are used.`);
  else if (!ended) warn(`It may be cut off, since line ${line} has no line break. That line is used.`);
  row.finish(line - linesBefore);

  const mechanisms = { id: UNKNOWN, wait: UNKNOWN, fence: UNKNOWN };
  const settings = {
    surface: UNKNOWN,
    width: 0,
    height: 0,
    presentMode: UNKNOWN,
    maxFrameLatency: 0,
    mechanisms,
  };
  const all = [...runs.values()].map(({ label, device, totals }) => ({
    label,
    device,
    ...settings,
    ...totals.figures(settings),
  }));
  return { runs: all, cutOff: shortLine > 0 };
}
