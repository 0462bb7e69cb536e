// What the text report and the page both show.
import { labelOf } from '../swapchain/mechanisms';
import { METRIC_NAMES, METRICS, type Metric, type Report, type Run } from './report';

export const FIGURES = ['mean', 'p50', 'p95', 'p99', 'max'] as const;

interface Section {
  title: string;
  /** A label and its figures for each run. */
  rows: string[][];
}

export const COUNT_HEADINGS = ['frames', 'fps', 'dropped', 'missed'];

function figure(value: number | null | undefined, digits: number): string {
  return value?.toFixed(digits) ?? 'NA';
}

export function metricSections({ runs }: Report): Section[] {
  return METRIC_NAMES.map((metric) => ({
    title: METRICS[metric].label,
    rows: runs.map((run) => [run.label, ...FIGURES.map((name) => figure(run.statistics[metric]?.[name], 3))]),
  }));
}

export function countRows({ runs }: Report): string[][] {
  return runs.map((run) => [
    run.label,
    String(run.frameCount),
    figure(run.fps, 1),
    figure(run.dropped, 0),
    figure(run.missedRefreshes, 0),
  ]);
}

/** What was measured and how, as names and values. */
export function facts({ device, runs, interrupted }: Report): [string, string][] {
  const distinct = (describe: (run: Run) => string | string[]): string =>
    [...new Set(runs.flatMap(describe))].join('; ');
  const all: [string, string][] = [
    ['Device', `${device.name} (${device.type})`],
    ['Driver', `${device.driver}, Vulkan ${device.apiVersion}`],
    ['Surface', distinct((run) => `${run.surface}, ${run.width}x${run.height}`)],
    ['Ids', distinct((run) => labelOf(run.mechanisms.id))],
    ['Waits', distinct((run) => labelOf(run.mechanisms.wait))],
    ['Fences', distinct((run) => labelOf(run.mechanisms.fence))],
    [
      'Display times',
      distinct((run) =>
        run.noDisplayTime
          ? `NA: ${run.noDisplayTime}`
          : Object.keys(run.sources).filter((source) => source !== 'queue'),
      ),
    ],
    ['Interrupted', interrupted ? 'these are the frames measured until then' : ''],
  ];
  return all.filter(([, value]) => value);
}

/** The latency that matters most among those that were measured. */
export function headline({ runs }: Report): Metric {
  return runs.some((run) => run.statistics.untilDisplayed) ? 'untilDisplayed' : 'untilQueued';
}

/** How many of each run's kept frames fall into equal bins. The last bin also takes all that lies past it. */
export function bin(
  runs: readonly Run[],
  metric: Metric,
  bins: number,
): { starts: number[]; counts: number[][] } {
  const measured = runs.flatMap((run) => run.statistics[metric] ?? []);
  const low = Math.min(...measured.map(({ min }) => min));
  const width = (Math.max(...measured.map(({ p99 }) => p99)) - low) / (bins - 1) || 0.001;
  const starts = measured.length === 0 ? [] : Array.from({ length: bins }, (_, index) => low + index * width);
  const counts = runs.map(({ frames }) => {
    const found = starts.map(() => 0);
    for (const frame of frames) {
      const value = frame[metric];
      if (value !== null) found[Math.min(bins - 1, Math.floor((value - low) / width))]!++;
    }
    return found;
  });
  return { starts, counts };
}
