import { Option, type Command } from 'commander';
import { check, type CheckReport } from '../check/check';
import { checkDeviceOptions } from '../device/options';
import type { Selector } from '../device/select';
import { printable } from '../support/text';
import type { SurfaceKind } from '../window/platform';
import { path } from './arguments';
import { addDeviceOptions } from './device-options';
import { ensureDisplay } from './display';
import { withOutputs } from './outputs';
import { Progress } from './progress';
import { EXIT_MISSED } from './publish';

interface CheckOptions {
  device?: Selector;
  surface?: SurfaceKind;
  only?: string;
  json?: string;
}

const MARKS = { passed: 'ok', failed: 'FAILED', skipped: '-' };

function format({ device, rejected, surface, trials, disable }: CheckReport): string {
  const width = Math.max(...trials.map(({ name }) => name.length));
  const failed = trials.filter(({ outcome }) => outcome === 'failed');
  const setting = [process.env.VKPRESENT_DISABLE, ...disable].filter(Boolean).join();
  const lines = [
    ...(device ? [`${device.name} (${device.type}), on ${surface!}`, device.driver] : []),
    ...rejected.map(({ name, reason }) => `Not using ${name}: ${reason}.`),
    '',
    // Only what failed, without the advice that follows it.
    ...trials.map(
      ({ name, outcome, detail }) =>
        `${name.padEnd(width)}  ${MARKS[outcome].padEnd(6)}  ${detail.replace(/\n\s*/g, ' ').replace(/\. (?!\d).*/, '')}`,
    ),
    '',
    failed.length === 0
      ? 'No trial failed.'
      : `${failed.length} of ${trials.length} trials failed. For a bug report, attach the file of --json.`,
    ...(disable.length > 0
      ? [
          `To avoid ${failed.every((row) => row.disable) ? 'that' : 'some of that'}, set VKPRESENT_DISABLE=${setting}`,
        ]
      : []),
  ];
  return `${lines.map(printable).join('\n')}\n`;
}

async function run({ device: select = 'auto', surface, only = '' }: CheckOptions): Promise<CheckReport> {
  // A bad VKPRESENT_DISABLE is no fault of the driver's.
  checkDeviceOptions(undefined);
  const display = surface === 'headless' || surface === 'display' ? undefined : await ensureDisplay(surface);
  const progress = new Progress();
  try {
    return await check({ select, surface }, only, (share, label) => {
      progress.update(share, label);
    });
  } finally {
    progress.clear();
    await display?.close();
  }
}

export function defineCheck(program: Command): void {
  const command = program
    .command('check')
    .description("try whether this machine's driver keeps its promises");
  addDeviceOptions(command)
    .option('--only <name>', 'only the trials whose name contains this')
    .addOption(
      new Option(
        '--json [file]',
        'write the results, with no user or host name; to standard output without a file',
      )
        .preset('-')
        .argParser(path),
    )
    .action(async (options: CheckOptions) => {
      await withOutputs({ json: options.json }, async (outputs) => {
        const report = await run(options);
        outputs.get('json')?.write(`${JSON.stringify({ ...report, version: program.version() }, null, 2)}\n`);
        (options.json === '-' ? process.stderr : process.stdout).write(format(report));
        if (report.trials.some(({ outcome }) => outcome === 'failed')) process.exitCode = EXIT_MISSED;
      });
    });
}
