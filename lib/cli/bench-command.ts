import { Option, type Command } from 'commander';
import { CONTENTS } from '../bench/content';
import { parseThreshold } from '../bench/thresholds';
import { parseSelector } from '../device/select';
import { featureNamed, FEATURES } from '../driver/features';
import { limits } from '../limits';
import { PACINGS, PRESENT_MODES } from '../swapchain/options';
import { choice, decimal, integer, list, MILLISECONDS, path, SECONDS, size } from './arguments';
import { bench, type BenchOptions } from './bench';
import { platformChoice } from './display';

function output(name: string, what: string): Option {
  return new Option(`--${name} [file]`, `write ${what}; to standard output without a file`)
    .preset('-')
    .argParser(path);
}

export function defineBench(program: Command): void {
  program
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
      'wayland, x11 or headless (default: the display that answers)',
      platformChoice(['wayland', 'x11', 'headless']),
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
    )
    .option(
      '--assert <list>',
      "exit with 1 unless every run meets these, such as 'untilDisplayed.p99<20,dropped<=0'",
      list(parseThreshold, /,/),
    )
    .option('--brief', 'print one line for each run')
    .addOption(output('json', 'the report as JSON'))
    .addOption(output('csv', 'a row for each frame'))
    .addOption(output('trace', 'a trace for Perfetto'))
    .addOption(output('html', 'a page with charts'))
    .action(async (options: BenchOptions) => {
      process.exitCode = await bench(options);
    });
}
