import { Option, type Command } from 'commander';
import { CONTENTS } from '../bench/record/content';
import { parseSelector } from '../device/select';
import { featureNamed, FEATURES } from '../driver/features';
import { limits } from '../limits';
import { PACINGS, PRESENT_MODES } from '../swapchain/options';
import { PLATFORMS } from '../window/platform';
import { choice, decimal, integer, list, MILLISECONDS, SECONDS, size } from './arguments';
import { bench, type BenchOptions } from './bench';
import { platformChoice } from './display';
import { addPublishOptions } from './publish';

export function defineBench(program: Command): void {
  const command = program
    .command('bench')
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
      '--device <which>',
      "auto, hardware, software, an index, or part of a device's name",
      parseSelector,
    )
    .option(
      '--disable <features>',
      `features not to use: ${FEATURES.join(', ')}`,
      list(choice(FEATURES, featureNamed)),
    )
    .option(
      '--surface <kind>',
      `${PLATFORMS.join(', ')} or headless (default: the display that answers)`,
      platformChoice([...PLATFORMS, 'headless']),
    )
    .addOption(
      new Option('--size <WxH>', 'the size of the window')
        .argParser(size)
        .default({ width: 640, height: 360 }, '640x360'),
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
    process.exitCode = await bench(options);
  });
}
