// What every command that makes a report does with it.
import { Option, type Command } from 'commander';
import { CSV_HEADER, csvRow } from '../bench/write/csv';
import { toHtml } from '../bench/write/html';
import { jsonPieces, type Report, type FrameRecord } from '../bench/report';
import { toText } from '../bench/write/text';
import { parseThreshold, type Threshold } from '../bench/compare/thresholds';
import { tracePieces } from '../bench/write/trace';
import { printable } from '../support/text';
import { decimal, list, path, SECONDS } from './arguments';
import { withOutputs, type Output } from './outputs';
import { say } from './say';

export const EXIT_MISSED = 1;

export interface PublishOptions {
  assert?: Threshold[];
  brief?: boolean;
  json?: string;
  csv?: string;
  trace?: string;
  html?: string;
}

export function addPublishOptions(command: Command): Command {
  const output = (name: string, what: string): Option =>
    new Option(`--${name} [file]`, `write ${what}; to standard output without a file`)
      .preset('-')
      .argParser(path);
  return command
    .option(
      '--assert <list>',
      "exit with 1 unless every run meets these, such as 'untilDisplayed.p99<20,dropped<=0'",
      list(parseThreshold, /,/),
    )
    .option('--brief', 'print one line for each run')
    .addOption(output('json', 'the report as JSON'))
    .addOption(output('csv', 'a row for each frame'))
    .addOption(output('trace', 'a trace for Perfetto'))
    .addOption(output('html', 'a page with charts'));
}

export function addSelectionOptions(command: Command): Command {
  return command
    .option('--skip <time>', 'leave out this much of the start of each run', decimal(0, 1e6, SECONDS))
    .option('--only <name>', 'only the runs whose name contains this');
}

export class Publisher {
  #header = CSV_HEADER;

  constructor(
    readonly outputs: Map<'json' | 'csv' | 'trace' | 'html', Output>,
    private readonly options: PublishOptions,
  ) {}

  /** From here on the files hold nothing of an earlier run, however this one ends. */
  begin(): void {
    for (const output of this.outputs.values()) output.clear();
  }

  addRow(device: string, label: string, frame: FrameRecord): void {
    if (this.#header) this.begin();
    const csv = this.outputs.get('csv');
    // CSV has no escapes. A file gets names as they are, and a terminal or a log must not.
    const shown = csv?.path === '-' ? printable : String;
    csv?.write(this.#header + csvRow(shown(device), shown(label), frame));
    this.#header = '';
  }

  writeFiles(report: Report): void {
    const { outputs } = this;
    outputs.get('csv')?.write(this.#header);
    outputs.get('json')?.writeAll(jsonPieces(report));
    outputs.get('trace')?.writeAll(tracePieces(report));
    outputs.get('html')?.write(toHtml(report));
    for (const output of outputs.values()) output.flush();
  }

  show(textFor: (terminal: boolean) => string, stdoutIsTaken = false): void {
    const taken = stdoutIsTaken || [...this.outputs.values()].some((output) => output.path === '-');
    const screen = taken ? process.stderr : process.stdout;
    screen.write(textFor(screen.isTTY && screen.hasColors()));
  }

  /** Prints the tables and the thresholds that the `judged` runs miss, and returns whether any was. */
  print(report: Report, stdoutIsTaken = false, judged = report.runs): boolean {
    this.show((terminal) => toText(report, { terminal, brief: this.options.brief }), stdoutIsTaken);
    const misses = judged.flatMap((run) =>
      (this.options.assert ?? []).flatMap((threshold) => threshold(run) ?? []),
    );
    misses.forEach(say);
    return misses.length > 0;
  }
}

/** The files are checked before `use` runs. */
export function withPublisher<T>(
  options: PublishOptions,
  use: (publisher: Publisher) => Promise<T>,
): Promise<T> {
  const { json, csv, trace, html } = options;
  return withOutputs({ json, csv, trace, html }, (outputs) => use(new Publisher(outputs, options)));
}
