import { Option, type Command } from 'commander';
import { CONTENTS } from '../bench/record/content';
import { featureNamed, FEATURES } from '../driver/features';
import { limits } from '../limits';
import { PACINGS, PRESENT_MODES } from '../swapchain/options';
import { choice, decimal, integer, list, MILLISECONDS, SECONDS, size } from './arguments';
import { bench, type BenchOptions } from './bench';
import { addDeviceOptions } from './device-options';
import { addPublishOptions } from './publish';

export function defineBench(program: Command): void {
  const command = addDeviceOptions(program.command('bench'))
    .description('measure present latency; with no display, on a private one')
    .option(
      '--frames <count>',
      'frames to measure in each run (default: 300, and at least 2 s)',
      integer(1, 1e9, { k: 1000 }),
    )
    .addOption(
      new Option('--seconds <time>', 'measure each run for this long instead')
        .argParser(decimal(0.01, 1e6, SECONDS))
        .conflicts('frames'),
    )
    .option(
      '--warmup <count>',
      'frames to present before measuring (default: 20, or 100 with latency pacing)',
      integer(0, 1e6),
    )
    .option(
      '--disable <features>',
      `features not to use: ${FEATURES.join(', ')}`,
      list(choice(FEATURES, featureNamed)),
    )
    .option('--size <WxH>', "the size of the window (default: 640x360), or of a display's mode", size)
    .option('--display <which>', 'with --surface display: its index or name, as `info` has them', (text) =>
      /^\s*\d+\s*$/.test(text) ? Number(text) : text,
    )
    .option(
      '--refresh-hz <rate>',
      "with --surface display: its mode's refresh rate",
      decimal(1, 10_000, { hz: 1 }),
    )
    .option('--content <kind>', `what to draw: ${CONTENTS.join(', ')}`, choice(CONTENTS), 'clear')
    .option('--cpu-ms <time>', 'busy JavaScript in each frame', decimal(0, 1000, MILLISECONDS), 0)
    .option(
      '--present-mode <list>',
      `modes to sweep: ${PRESENT_MODES.join(', ')} (default: fifo)`,
      list(choice(PRESENT_MODES)),
    )
    .option(
      '--max-frame-latency <list>',
      'latency caps to sweep (default: 2)',
      list(integer(1, limits.maxFrameLatency)),
    )
    .option(
      '--pacing <list>',
      `pacings to sweep: ${PACINGS.join(', ')} (default: throughput)`,
      list(choice(PACINGS)),
    );
  addPublishOptions(command).action(async (options: BenchOptions) => {
    if ((options.display ?? options.refreshHz) !== undefined && options.surface !== 'display')
      command.error('error: --display and --refresh-hz need --surface display');
    process.exitCode = await bench(options);
  });
}
