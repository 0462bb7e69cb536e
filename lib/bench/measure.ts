import { hasCode } from '../errors';
import type { Swapchain } from '../swapchain/swapchain';
import type { Painter } from './content';
import { Recorder, type RecorderOptions } from './recorder';
import type { Run } from './report';

// A benchmark whose window is hidden gets no frames, and should say so.
const FRAME_PATIENCE_MS = 10_000;

export interface Workload {
  paint: Painter;
  /** Busy JavaScript per frame, standing in for an application's own work. */
  cpuMs: number;
  warmup: number;
  length: { frames: number } | { seconds: number };
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** Presents frames and records them. If the signal aborts or the window closes, it returns those so far. */
export async function measure(
  swapchain: Swapchain,
  work: Workload,
  options: RecorderOptions,
): Promise<{ run: Run; complete: boolean }> {
  const recorder = new Recorder(swapchain, options);
  let progress = 0;
  try {
    for (let index = 0, start = 0; progress < 1; index++) {
      const frame = await swapchain.acquire({ signal: work.signal, timeoutMs: FRAME_PATIENCE_MS });
      const now = performance.now();
      while (performance.now() - now < work.cpuMs);
      work.paint(frame, index);
      const presentation = frame.present();
      if (index < work.warmup) continue;
      recorder.track(presentation);
      start ||= now;
      progress =
        'frames' in work.length
          ? (index - work.warmup + 1) / work.length.frames
          : (now - start) / (work.length.seconds * 1000);
      work.onProgress(Math.min(progress, 1));
    }
  } catch (error) {
    if (!work.signal.aborted && !hasCode(error, 'ERR_VK_CLOSED')) throw error;
  }
  return { run: await recorder.finish(), complete: progress >= 1 };
}
