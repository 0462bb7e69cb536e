import { makePainter } from '../bench/content';
import { CSV_HEADER, csvRow } from '../bench/csv';
import { toHtml } from '../bench/html';
import { measure } from '../bench/measure';
import { createReport, defaultLabel, toJson, type FrameRecord, type Report, type Run } from '../bench/report';
import { toText } from '../bench/text';
import { toTrace } from '../bench/trace';
import type { Device } from '../device/device';
import { openDevice } from '../device/open';
import type { Target } from '../window/target';
import { openWindow, type Window } from '../window/window';
import type { BenchOptions } from './bench-options';
import { ensureDisplay } from './display';
import { withOutputs, type Output } from './outputs';
import { Progress } from './progress';

const EXIT_MISSED = 1;
const EXIT_INTERRUPTED = 130;

/** Runs `vkpresent bench`, and returns its exit code. */
export function bench(options: BenchOptions): Promise<number> {
  const { json, csv, trace, html } = options;
  return withOutputs({ json, csv, trace, html }, async (outputs) => {
    // It stays on, because one Ctrl-C may come twice: from the terminal, and passed on by npm.
    const interrupt = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM'])
      process.on(signal, () => {
        interrupt.abort();
      });

    const report = await withTarget(options, (device, target) =>
      sweep(device, target, options, outputs.get('csv'), interrupt.signal),
    );
    outputs.get('json')?.write(toJson(report));
    outputs.get('trace')?.write(toTrace(report));
    outputs.get('html')?.write(toHtml(report));
    const screen = [json, csv, trace, html].includes('-') ? process.stderr : process.stdout;
    screen.write(toText(report, { terminal: screen.isTTY && screen.hasColors() }));

    const misses = report.runs.flatMap((run) =>
      (options.assert ?? []).flatMap((threshold) => threshold(run) ?? []),
    );
    for (const miss of misses) console.error(miss);
    if (report.interrupted) return EXIT_INTERRUPTED;
    return misses.length > 0 ? EXIT_MISSED : 0;
  });
}

async function withTarget<T>(
  { surface, size, device: select, disable }: BenchOptions,
  use: (device: Device, target: Target) => Promise<T>,
): Promise<T> {
  const display = surface === 'headless' ? undefined : await ensureDisplay(surface, size);
  let window: Window | undefined;
  let device: Device | undefined;
  try {
    if (surface !== 'headless')
      window = await openWindow({ title: 'vkpresent bench', platform: surface, ...size });
    const target: Target = window ?? { kind: 'headless', ...size };
    device = await openDevice({ select, target, disable });
    return await use(device, target);
  } finally {
    await device?.close();
    await window?.close();
    await display?.close();
  }
}

async function sweep(
  device: Device,
  target: Target,
  options: BenchOptions,
  csv: Output | undefined,
  signal: AbortSignal,
): Promise<Report> {
  const {
    presentMode: modes = ['fifo'],
    maxFrameLatency: latencies = [2],
    seconds,
    frames,
    cpuMs,
    warmup,
  } = options;
  const paint = await makePainter(device, options.content);
  const swapchain = await device.createSwapchain(target);
  // Each mode is tried now, so that one that is missing does not end the sweep half way.
  for (const presentMode of modes) await swapchain.configure({ presentMode });

  const settings = modes.flatMap((presentMode) =>
    latencies.map((maxFrameLatency) => ({ presentMode, maxFrameLatency })),
  );
  const progress = new Progress();
  const runs: Run[] = [];
  let interrupted = false;
  csv?.write(CSV_HEADER);
  try {
    for (const [index, setting] of settings.entries()) {
      const label = defaultLabel(setting);
      const onProgress = (fraction: number): void => {
        progress.update((index + fraction) / settings.length, label);
      };
      const onFrame =
        csv &&
        ((frame: FrameRecord): void => {
          csv.write(csvRow(device.info.name, label, frame));
        });
      await swapchain.configure(setting);
      const length = seconds === undefined ? { frames } : { seconds };
      const { run, complete } = await measure(
        swapchain,
        { paint, cpuMs, warmup, length, signal, onProgress },
        { label, onFrame },
      );
      if (run.frameCount > 0) runs.push(run);
      interrupted = !complete;
      if (interrupted) break;
    }
  } finally {
    progress.clear();
  }
  return createReport(device.info, runs, { interrupted });
}
