// The shape of a benchmark's results, which is also the JSON format. docs/benchmark.md defines each field.
import type { DeviceInfo } from '../device/info';
import { printableJson } from '../support/text';
import type { Mechanisms } from '../swapchain/mechanisms';
import type { Pacing } from '../swapchain/options';
import type { PresentResult, TimeSource } from '../presents/results';

/** The durations that are measured for each frame, all in milliseconds. */
export type Metric =
  | 'betweenPresents'
  | 'inPresentApi'
  | 'untilQueued'
  | 'untilReleased'
  | 'untilDisplayed'
  | 'betweenDisplayChange'
  | 'startToDisplay'
  | 'animationError'
  | 'inputToDisplay'
  | 'clickToDisplay'
  | 'cpuBusy'
  | 'gpuBusy';

/** @internal Each metric's CSV column and its words in a table. */
export const METRICS: Record<Metric, { column: string; label: string }> = {
  betweenPresents: { column: 'MsBetweenPresents', label: 'between presents' },
  inPresentApi: { column: 'MsInPresentAPI', label: 'in vkQueuePresentKHR' },
  untilQueued: { column: 'MsUntilQueued', label: 'present to queued' },
  untilReleased: { column: 'MsUntilReleased', label: 'present to released' },
  untilDisplayed: { column: 'MsUntilDisplayed', label: 'present to presented' },
  betweenDisplayChange: { column: 'MsBetweenDisplayChange', label: 'between display changes' },
  startToDisplay: { column: 'MsDisplayLatency', label: 'start to display' },
  animationError: { column: 'MsAnimationError', label: 'animation error' },
  inputToDisplay: { column: 'MsAllInputToPhotonLatency', label: 'input to display' },
  clickToDisplay: { column: 'MsClickToPhotonLatency', label: 'click to display' },
  cpuBusy: { column: 'MsCPUBusy', label: 'CPU busy' },
  gpuBusy: { column: 'MsGPUBusy', label: 'GPU busy' },
};

/** @internal */
export const METRIC_NAMES = Object.keys(METRICS) as Metric[];

/** @internal Those that every stored file has. The rest may be missing, and in a CSV come after its other columns. */
export const BASE_METRICS = METRIC_NAMES.slice(0, 6);

/** One frame. A duration that was not measured is null. */
export interface FrameRecord extends Record<Metric, number | null> {
  /** Counts from 0. */
  frame: number;
  /** The present id, in decimal, since JSON has no 64-bit integers. */
  id: string;
  /** When `present()` was called, in milliseconds since the first frame. */
  startMs: number;
  /** `'timeout'`: the run ended before the frame's outcome was known. */
  status: PresentResult['status'];
  /** How its outcome was learnt. */
  source: TimeSource | null;
  /** Refreshes that passed with no new frame, before this one. */
  missedRefreshes: number | null;
}

/** A metric over a run. The percentiles are by nearest rank, and at most 0.1% high. */
export interface Statistics {
  /** How many frames gave a sample. */
  count: number;
  /** The average. Like the rest, it is in milliseconds. */
  mean: number;
  /** The least sample. */
  min: number;
  /** The median. */
  p50: number;
  /** The 95th percentile. */
  p95: number;
  /** The 99th percentile. */
  p99: number;
  /** A file of version 0.1.0 lacks it. */
  p999?: number;
  /** The greatest sample. */
  max: number;
}

/** One swapchain's frames under one set of settings. What is not known of another program's run is `'unknown'`, or 0. */
export interface Run {
  /** Its name in reports, by which it is paired with a baseline. */
  label: string;
  /** Its own, in a report that has several. */
  device?: string;
  /** A `SurfaceKind`, for a swapchain of this library. */
  surface: string;
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** A `PresentMode`, for a swapchain of this library. */
  presentMode: string;
  /** The swapchain's option of that name. */
  maxFrameLatency: number;
  /** A file of version 0.1.0 may lack it. */
  pacing?: Pacing;
  /** What did each job, as in `swapchain.mechanisms`. */
  mechanisms: Readonly<Record<'id' | 'wait' | 'fence', string>> &
    Partial<Pick<Mechanisms, 'barrier' | 'schedule'>>;
  /** How many frames had their outcome from each source. */
  sources: Partial<Record<TimeSource, number>>;
  /** Why there are no display times, if there are none. */
  noDisplayTime: string | null;
  /** Every frame of the run, also those that `frames` no longer lists. */
  frameCount: number;
  /** Presents per second, shown or not. */
  fps: number | null;
  /** The frame rate over the slowest 1% of frames. A file of version 0.1.0 lacks it, and the next two. */
  low1?: number | null;
  /** The same, over the slowest 0.1%. */
  low01?: number | null;
  /** Frames that took more than 2.5 times the median of the 20 before them. */
  stutters?: number | null;
  /** Frames that were not seen to reach the display. Null where drops cannot be observed. */
  dropped: number | null;
  /** Frames that were still not shown when the run ended. A file of version 0.1.0 may lack it. */
  timedOut?: number;
  /** The first error that a present ended in. A file of version 0.1.0 may lack it. */
  failure?: string | null;
  /** Frames that `watch` could not follow to their end, which are in no other figure. */
  unmeasured?: number;
  /** How long it had presented nothing when `watch` ended it, if that was a stall. It counts as an interval between presents. */
  stalledMs?: number;
  /** Refreshes that passed with no new frame. Null where that was not measured. */
  missedRefreshes: number | null;
  /** Over every frame of the run. Null for a metric that was never measured. */
  statistics: Record<Metric, Statistics | null>;
  /** The last frames of the run, up to the recorder's `keepFrames`. */
  frames: FrameRecord[];
}

/** How one figure differs from the baseline's. */
export interface Change {
  /** Such as `'mean between presents'`. */
  name: string;
  /** That of `was` and `is`. */
  unit: 'ms' | 'fps' | '%';
  /** The baseline's figure. */
  was: number;
  /** The build's figure. */
  is: number;
  /** How far chance could move it, as a share of the baseline's. Null where that is 0. */
  noise: number | null;
  /** Whether it fails the build. */
  worse: boolean;
  /** Why it does or does not, in words. */
  reason: string;
}

/** What `vkpresent report --baseline` made of a build. */
export interface Verdict {
  /** True if there are no `problems`. */
  passed: boolean;
  /** The names of the baseline's files. */
  baselines: string[];
  /** How much worse is no regression, as a share. */
  tolerance: number;
  /** Each run that both have, with its figures. */
  compared: { name: string; changes: Change[] }[];
  /** A sentence for each reason why the build fails. */
  problems: string[];
}

/** What the writers take, and what `--json` holds. */
export interface Report {
  /** Later releases only add fields, so this stays 1. */
  formatVersion: 1;
  /** When it was made, in ISO 8601. */
  date: string;
  /** What the runs were measured on, unless a run names its own. */
  device: Pick<DeviceInfo, 'name' | 'type' | 'driver' | 'apiVersion'>;
  /** True if the measuring was cut short. */
  interrupted: boolean;
  /** Only after a comparison with a baseline. */
  verdict?: Verdict;
  /** In the order in which they were measured or read. */
  runs: Run[];
}

/** @internal */
export const UNKNOWN = 'unknown';

/** Puts runs on one device together, for the writers. */
export function createReport(
  { name, type, driver, apiVersion }: Report['device'],
  runs: readonly Run[],
  options?: { interrupted?: boolean },
): Report {
  return {
    formatVersion: 1,
    date: new Date().toISOString(),
    device: { name, type, driver, apiVersion },
    interrupted: options?.interrupted ?? false,
    runs: [...runs],
  };
}

/** The report as JSON text. */
export function toJson(report: Report): string {
  return `${printableJson(report)}\n`;
}

/** @internal The same in pieces, for a report whose text may not fit in memory. */
export function* jsonPieces({ runs, ...report }: Report): Generator<string> {
  yield `${printableJson(report).slice(0, -1)},"runs":[`;
  for (const [index, { frames, ...run }] of runs.entries()) {
    yield `${index > 0 ? ',' : ''}${printableJson(run).slice(0, -1)},"frames":[`;
    for (const [at, frame] of frames.entries()) yield (at > 0 ? ',' : '') + JSON.stringify(frame);
    yield ']}';
  }
  yield ']}\n';
}

/** @internal What a run is called unless it is given a label. */
export function defaultLabel(settings: Pick<Run, 'presentMode' | 'maxFrameLatency' | 'pacing'>): string {
  const paced = settings.pacing === 'latency' ? ', paced' : '';
  return `${settings.presentMode}, latency ${settings.maxFrameLatency}${paced}`;
}
