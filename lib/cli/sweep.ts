import { makePainter, type Content } from '../bench/record/content';
import { measure } from '../bench/record/measure';
import { createReport, defaultLabel, type FrameRecord, type Report, type Run } from '../bench/report';
import type { Device } from '../device/device-and-swapchain';
import { hasCode } from '../errors';
import type { Pacing, PresentMode } from '../swapchain/options';
import type { Target } from '../window/target';
import { Progress } from './progress';

// With no length given, a run has both. Where nothing paces it, 300 frames are over in a few refreshes.
const DEFAULT_LENGTH = { frames: 300, seconds: 2 };
// The pacer takes about a second to find the compositor's deadline.
const DEFAULT_WARMUP = { throughput: 20, latency: 100 };

export interface SweepOptions {
  frames?: number;
  seconds?: number;
  warmup?: number;
  content: Content;
  cpuMs: number;
  presentMode?: PresentMode[];
  maxFrameLatency?: number[];
  pacing?: Pacing[];
}

export interface SweepListener {
  onFrame(label: string, frame: FrameRecord): void;
  /** After each run but the last. */
  onDraft(report: Report): void;
}

/** Measures each combination of settings. Once it has measured anything, an error comes with the report and not instead of it. */
export async function sweep(
  device: Device,
  target: Target,
  options: SweepOptions,
  listener: SweepListener,
  signal: AbortSignal,
): Promise<{ report: Report; error: unknown }> {
  const { presentMode: modes = ['fifo'], maxFrameLatency: latencies = [2], cpuMs } = options;
  const pacings: Pacing[] = options.pacing ?? ['throughput'];
  const { frames = 0, seconds = 0 } = (options.frames ?? options.seconds) ? options : DEFAULT_LENGTH;
  const paint = await makePainter(device, options.content);
  const swapchain = await device.createSwapchain(target);
  // Each mode is tried now, so that one that is missing does not end the sweep half way.
  for (const presentMode of modes) await swapchain.configure({ presentMode });

  const settings = modes.flatMap((presentMode) =>
    latencies.flatMap((maxFrameLatency) =>
      pacings.map((pacing) => ({ presentMode, maxFrameLatency, pacing })),
    ),
  );
  const progress = new Progress();
  const runs: Run[] = [];
  let finished = 0;
  let error: unknown;
  try {
    for (const setting of settings) {
      if (finished > 0) listener.onDraft(createReport(device.info, runs, { interrupted: true }));
      const label = defaultLabel(setting);
      const onProgress = (fraction: number): void => {
        progress.update((finished + fraction) / settings.length, label);
      };
      const onFrame = (frame: FrameRecord): void => {
        listener.onFrame(label, frame);
      };
      await swapchain.configure(setting);
      const warmup = options.warmup ?? DEFAULT_WARMUP[setting.pacing];
      const work = { paint, cpuMs, warmup, frames, seconds, signal, onProgress };
      const { run, stoppedBy } = await measure(swapchain, work, { label, onFrame });
      if (run.frameCount > 0) runs.push(run);
      if (stoppedBy) throw stoppedBy as Error;
      finished++;
    }
  } catch (thrown) {
    // Ctrl-C, and closing the window, are the user's ways to stop.
    if (thrown !== signal.reason && !hasCode(thrown, 'ERR_VK_CLOSED')) error = thrown;
    if (error && runs.length === 0) throw thrown;
  } finally {
    progress.clear();
  }
  return { report: createReport(device.info, runs, { interrupted: finished < settings.length }), error };
}
