import { Option, type Command } from 'commander';
import { CONTENTS, type Content } from '../bench/content';
import { parseThreshold, type Threshold } from '../bench/thresholds';
import { FEATURES, type Feature } from '../device/features';
import type { DeviceOptions } from '../device/options';
import { limits } from '../limits';
import { PRESENT_MODES, type PresentMode } from '../swapchain/options';
import type { SurfaceKind } from '../window/site';
import { choice, decimal, integer, list, size } from './arguments';
import { bench } from './bench';

export interface BenchOptions {
  frames: number;
  seconds?: number;
  warmup: number;
  device?: DeviceOptions['select'];
  disable?: Feature[];
  surface?: SurfaceKind;
  size: { width: number; height: number };
  content: Content;
  cpuMs: number;
  presentMode?: PresentMode[];
  maxFrameLatency?: number[];
  assert?: Threshold[];
  json?: string;
  csv?: string;
  trace?: string;
  html?: string;
}

function device(text: string): DeviceOptions['select'] {
  if (text === 'auto' || text === 'hardware' || text === 'software') return text;
  return /^\d+$/.test(text) ? Number(text) : { name: text };
}

function output(name: string, what: string): Option {
  return new Option(`--${name} [file]`, `write ${what}; to standard output without a file`).preset('-');
}

export function defineBench(program: Command): void {
  program
    .command('bench')
    .description('measure present latency; with no display, on a private one')
    .option('--frames <count>', 'frames to measure in each run', integer(1, 1e9), 300)
    .addOption(
      new Option('--seconds <time>', 'measure each run for this long instead')
        .argParser(decimal(0.01, 1e6))
        .conflicts('frames'),
    )
    .option('--warmup <count>', 'frames to present before measuring', integer(0, 1e6), 20)
    .option('--device <which>', "auto, hardware, software, an index, or part of a device's name", device)
    .option('--disable <features>', `features not to use: ${FEATURES.join(', ')}`, list(choice(FEATURES)))
    .option(
      '--surface <kind>',
      'wayland, x11 or headless (default: the display that answers)',
      choice(['wayland', 'x11', 'headless']),
    )
    .addOption(
      new Option('--size <WxH>', 'the size of the window')
        .argParser(size)
        .default({ width: 640, height: 360 }, '640x360'),
    )
    .option('--content <kind>', `what to draw: ${CONTENTS.join(', ')}`, choice(CONTENTS), 'clear')
    .option('--cpu-ms <time>', 'busy JavaScript in each frame', decimal(0, 1000), 0)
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
      '--assert <list>',
      "exit with 1 unless every run meets these, such as 'untilDisplayed.p99<20,dropped<=0'",
      list(parseThreshold),
    )
    .addOption(output('json', 'the report as JSON'))
    .addOption(output('csv', 'a row for each frame'))
    .addOption(output('trace', 'a trace for Perfetto'))
    .addOption(output('html', 'a page with charts'))
    .action(async (options: BenchOptions) => {
      process.exitCode = await bench(options);
    });
}
