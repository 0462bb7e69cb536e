import { statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Command } from 'commander';
import { readReport } from '../bench/read/file';
import { pairUp, regressions } from '../bench/compare/regressions';
import type { AnyReport } from '../bench/report';
import { decimal, path } from './arguments';
import {
  addPublishOptions,
  EXIT_MISSED,
  say,
  withPublisher,
  type Publisher,
  type PublishOptions,
} from './publish';

interface ReportOptions extends PublishOptions {
  baseline?: string;
  /** In percent. */
  tolerance: number;
}

function refuseToOverwrite(inputs: string[], { json, csv, trace, html }: ReportOptions): void {
  const identity = (file: string): string | undefined => {
    const stats = statSync(file, { throwIfNoEntry: false, bigint: true });
    return stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  };
  const clash = [json, csv, trace, html].find(
    (file) => file && identity(file) && inputs.map(identity).includes(identity(file)),
  );
  if (clash) throw new Error(`${clash} is being read, so it cannot be written. Name another file.`);
}

function merge(reports: AnyReport[], prefixes: string[]): AnyReport {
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

function compare(baseline: AnyReport, others: AnyReport[], tolerance: number): string[] {
  return others.flatMap(({ runs }) => {
    const pairs = pairUp(baseline.runs, runs);
    if (!pairs.some(([, after]) => after))
      throw new Error(
        `No run has the name of one in the baseline: ${baseline.runs.map(({ label }) => `'${label}'`).join(', ')}.`,
      );
    return pairs.flatMap(([before, after]) => {
      if (!after) say(`The baseline's '${before.label}' has no run to compare with.`);
      return after ? regressions(before, after, tolerance / 100) : [];
    });
  });
}

async function report(files: string[], options: ReportOptions, publisher: Publisher): Promise<number> {
  const names =
    new Set(files.map((file) => basename(file))).size === files.length
      ? files.map((file) => basename(file))
      : files;
  const prefixes = names.map((name) => (files.length > 1 ? `${name}: ` : ''));
  const reports: AnyReport[] = [];
  for (const [index, file] of files.entries()) {
    const read = await readReport(file, {
      onWarning: say,
      onFrame: (frame, { device, label }) => {
        publisher.addRow(device, prefixes[index]! + label, frame);
      },
    });
    if (read.runs.length === 0) throw new Error(`${file} has no frames.`);
    reports.push(read);
  }
  const all = merge(reports, prefixes);
  publisher.writeFiles(all);
  const exempt = options.baseline ? reports[0]!.runs.length : 0;
  const missed = publisher.print(all, false, all.runs.slice(exempt));
  const worse = options.baseline ? compare(reports[0]!, reports.slice(1), options.tolerance) : [];
  worse.forEach(say);
  return missed || worse.length > 0 ? EXIT_MISSED : 0;
}

export function defineReport(program: Command): void {
  const command = program
    .command('report')
    .description("open saved reports and PresentMon's captures, and compare them")
    .argument('<file...>')
    .option('--baseline <file>', 'exit with 1 if a run is worse than the one of its name in this file', path)
    .option(
      '--tolerance <percent>',
      'how much worse is no regression',
      (text) => decimal(0, 1000)(text.replace(/%\s*$/, '')),
      10,
    );
  addPublishOptions(command).action(async (given: string[], options: ReportOptions) => {
    const files = [...(options.baseline ? [options.baseline] : []), ...given];
    refuseToOverwrite(files, options);
    process.exitCode = await withPublisher(options, (publisher) => report(files, options, publisher));
  });
}
