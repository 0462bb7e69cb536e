// Which runs, and which of their frames, are wanted.
import type { Run, FrameRecord } from './report';
import { STALL_MS } from './smoothness';
import { Totals } from './totals';

/** @internal */
export interface Selection {
  /** Seconds to leave out at the start of each run. */
  skip?: number;
  /** Part of a run's name, in any case. */
  only?: string;
}

/** @internal */
export const isWanted = (label: string, { only = '' }: Selection): boolean =>
  label.toLowerCase().includes(only.toLowerCase());

/** @internal Undefined for a frame that is skipped. Of an interval that began before, only a stall's rest counts. */
export function afterSkip(frame: FrameRecord, { skip = 0 }: Selection): FrameRecord | undefined {
  if (skip === 0) return frame;
  const since = frame.startMs - skip * 1000;
  if (since < 0) return undefined;
  if ((frame.betweenPresents ?? 0) <= since) return frame;
  const rest = since >= STALL_MS ? since : null;
  return { ...frame, betweenPresents: rest, betweenDisplayChange: null, missedRefreshes: null };
}

/** @internal A stored run's figures, worked out again from its frames. */
export function recount(run: Run, selection: Selection): Run {
  const totals = new Totals(run.frames.length);
  for (const frame of run.frames) {
    const kept = afterSkip(frame, selection);
    if (kept) totals.add(kept);
  }
  if (run.stalledMs) totals.endAfter(run.stalledMs);
  const figures = totals.figures(run);
  return { ...run, ...figures, dropped: run.dropped === null ? null : figures.dropped };
}

/** @internal Gives a run of version 0.1.0 the figures that came later, if it has all its frames. */
export function withLaterFigures(run: Run): Run {
  if (run.low1 !== undefined || run.frames.length < run.frameCount) return run;
  const { low1, low01, stutters, statistics } = recount(run, {});
  const stored = Object.entries(run.statistics).map(([metric, own]) => [
    metric,
    own && { ...statistics[metric as keyof typeof statistics], ...own },
  ]);
  return { ...run, low1, low01, stutters, statistics: Object.fromEntries(stored) as Run['statistics'] };
}
