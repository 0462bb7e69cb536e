import { basename } from 'node:path';
import type { Command } from 'commander';
import { judge } from '../bench/compare/gate';
import { readSelected } from '../bench/read/file';
import type { Report } from '../bench/report';
import { withLaterFigures, type Selection } from '../bench/selection';
import { KEPT_IN_ALL } from '../bench/totals';
import { changesToText } from '../bench/write/changes';
import { decimal, path } from './arguments';
import { expandFolders, refuseToOverwrite } from './inputs';
import {
  addPublishOptions,
  addSelectionOptions,
  EXIT_MISSED,
  withPublisher,
  type Publisher,
  type PublishOptions,
} from './publish';
import { say } from './say';

interface ReportOptions extends PublishOptions, Selection {
  baseline?: string[];
  /** In percent. */
  tolerance: number;
}

function merge(reports: Report[], prefixes: string[]): Report {
  const several = new Set(reports.map(({ device }) => JSON.stringify(device))).size > 1;
  const runs = reports.flatMap(({ runs: own, device }, index) =>
    own.map((run) => ({
      ...run,
      label: prefixes[index]! + run.label,
      ...(several && { device: run.device ?? device.name }),
    })),
  );
  return { ...reports[0]!, interrupted: reports.some(({ interrupted }) => interrupted), runs };
}

async function readAll(
  files: string[],
  prefixes: string[],
  { skip, only }: Selection,
  publisher: Publisher,
): Promise<Report[]> {
  const reports: Report[] = [];
  for (const [index, file] of files.entries()) {
    const read = await readSelected(
      file,
      {
        onWarning: say,
        onFrame: (frame, { device, label }) => {
          publisher.addRow(device, prefixes[index]! + label, frame);
        },
      },
      { skip, only },
    );
    if (read.runs.length === 0 && (only === undefined || read.interrupted))
      throw new Error(`${file} has no frames.`);
    if (skip && read.runs.length > 0 && read.runs.every(({ frameCount }) => frameCount === 0))
      throw new Error(`${file} has no frames after its first ${skip} s.`);
    const most = files.length > 1 ? Math.ceil(KEPT_IN_ALL / files.length / read.runs.length) : Infinity;
    read.runs = read.runs.map(withLaterFigures).map((run) => ({ ...run, frames: run.frames.slice(-most) }));
    reports.push(read);
  }
  if (reports.every(({ runs }) => runs.length === 0)) throw new Error(`No run has '${only}' in its name.`);
  return reports;
}

async function report(
  baselines: string[],
  others: string[],
  options: ReportOptions,
  publisher: Publisher,
): Promise<number> {
  const files = [...baselines, ...others];
  const short = files.map((file) => basename(file));
  const names = new Set(short).size === files.length ? short : files;
  const prefixes = names.map((name) => (files.length > 1 ? `${name}: ` : ''));
  const reports = await readAll(files, prefixes, options, publisher);
  const sources = reports.map(({ runs, interrupted }, index) => ({ file: names[index]!, runs, interrupted }));
  const [before, after] = [sources.slice(0, baselines.length), sources.slice(baselines.length)];
  const verdict = before.length > 0 ? judge(before, after, options.tolerance / 100) : undefined;
  const all = { ...merge(reports, prefixes), ...((verdict ?? files.length > 1) && { verdict }) };
  publisher.writeFiles(all);
  const missed = publisher.print(all, false, all.runs.slice(before.flatMap(({ runs }) => runs).length));
  if (!verdict) return missed ? EXIT_MISSED : 0;
  if (verdict.compared.length === 0) throw new Error(verdict.problems[0]);

  publisher.show((terminal) => changesToText(verdict, terminal));
  verdict.problems.forEach(say);
  return missed || !verdict.passed ? EXIT_MISSED : 0;
}

export function defineReport(program: Command): void {
  const command = program
    .command('report')
    .description('open saved reports and the logs of other tools, and compare them')
    .argument('<file...>', 'files, or folders of them')
    .option(
      '--baseline <file>',
      'exit with 1 if a run of this file or folder is missing, cut short or now worse; may be repeated',
      (text, earlier: string[] | undefined) => [...(earlier ?? []), path(text)],
    )
    .option(
      '--tolerance <percent>',
      'how much worse is no regression',
      (text) => decimal(0, 1000)(text.replace(/%\s*$/, '')),
      10,
    );
  addPublishOptions(addSelectionOptions(command)).action(async (given: string[], options: ReportOptions) => {
    // Rows would else pile up in memory for a reader that is slower than the files.
    (process.stdout as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(true);
    const baselines = expandFolders(options.baseline ?? [], given);
    const others = expandFolders(given, baselines);
    refuseToOverwrite([...baselines, ...others], [options.json, options.csv, options.trace, options.html]);
    process.exitCode = await withPublisher(options, (publisher) =>
      report(baselines, others, options, publisher),
    );
  });
}
