import type { Swapchain } from '../../device/device-and-swapchain';
import type { Painter } from './content';
import { Recorder, type RecorderOptions } from './recorder';
import type { Run } from '../report';

// A benchmark whose window is hidden gets no frames, and should say so.
const FRAME_PATIENCE_MS = 10_000;

export interface Workload {
  paint: Painter;
  /** Busy JavaScript per frame, standing in for an application's own work. */
  cpuMs: number;
  warmup: number;
  /** The run ends once it has both. */
  frames: number;
  seconds: number;
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Presents frames and records them. If anything stops it, it returns that with the frames so far. */
export async function measure(
  swapchain: Swapchain,
  work: Workload,
  options: RecorderOptions,
): Promise<{ run: Run; stoppedBy: unknown }> {
  const recorder = new Recorder(swapchain, options);
  let stoppedBy: unknown;
  try {
    for (let index = 0, start = 0, progress = 0; progress < 1; index++) {
      const frame = await swapchain.acquire({ signal: work.signal, timeoutMs: FRAME_PATIENCE_MS });
      const now = performance.now();
      while (performance.now() - now < work.cpuMs);
      work.paint(frame, index);
      const presentation = frame.present();
      if (index < work.warmup) continue;
      recorder.track(presentation);
      start ||= now;
      const share = (done: number, due: number): number => (done >= due ? 1 : done / due);
      progress = Math.min(
        share(index - work.warmup + 1, work.frames),
        share(now - start, work.seconds * 1000),
      );
      work.onProgress(progress);
    }
  } catch (error) {
    stoppedBy = error;
  }
  return { run: await recorder.finish(), stoppedBy };
}
