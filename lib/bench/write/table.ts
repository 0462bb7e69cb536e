// What the text report and the page both show.
import { labelOf } from '../../swapchain/mechanisms';
import { METRIC_NAMES, METRICS, UNKNOWN, type Metric, type Report, type Run } from '../report';

const FIGURES = ['mean', 'p50', 'p95', 'p99', 'p999', 'max'] as const;
// With fewer, p99 is only the largest.
const ENOUGH_SAMPLES = 100;

/** Headings, and then a row for each run. Each starts with its label. */
export type Table = string[][];

const COUNTS = {
  frames: (run: Run) => String(run.frameCount),
  fps: (run: Run) => figure(run.fps, 1),
  '1% low': (run: Run) => figure(run.low1, 1),
  '0.1% low': (run: Run) => figure(run.low01, 1),
  stutters: (run: Run) => figure(run.stutters, 0),
  'shown/s': ({ statistics: { betweenDisplayChange: gap } }: Run) => figure(gap && 1000 / gap.mean, 1),
  dropped: (run: Run) => figure(run.dropped, 0),
  missed: (run: Run) => figure(run.missedRefreshes, 0),
};

function figure(value: number | null | undefined, digits: number): string {
  return value?.toFixed(digits) ?? 'NA';
}

function tableOf(runs: readonly Run[], title: string, columns: Record<string, (run: Run) => string>): Table {
  const rows = runs.map((run) => [run.label, ...Object.values(columns).map((cell) => cell(run))]);
  return [[title, ...Object.keys(columns)], ...rows];
}

function figuresOf(
  metric: Metric,
  names: readonly (typeof FIGURES)[number][],
  digitsFor: (ms: number) => number = () => 3,
): Record<string, (run: Run) => string> {
  return {
    ...Object.fromEntries(
      names.map((name) => [
        name.replace('999', '99.9'),
        (run: Run) => figure(run.statistics[metric]?.[name], digitsFor(run.statistics[metric]?.[name] ?? 0)),
      ]),
    ),
    samples: (run) => String(run.statistics[metric]?.count ?? 0),
  };
}

/** A capture may be of Direct3D, or of OpenGL. */
export function presentCallOf(runs: readonly Run[]): string {
  return runs.some(({ surface }) => surface === UNKNOWN) ? 'the present call' : 'vkQueuePresentKHR';
}

/** A run has a row only where it has samples. */
export function metricTables({ runs }: Report): Table[] {
  return METRIC_NAMES.map((metric) => {
    const measured = runs.filter(({ statistics }) => statistics[metric]);
    const label = metric === 'inPresentApi' ? `in ${presentCallOf(measured)}` : METRICS[metric].label;
    return tableOf(measured, `${label}, ms`, figuresOf(metric, FIGURES));
  }).filter((table) => table.length > 1);
}

export function countTable({ runs }: Report): Table {
  return tableOf(runs, 'runs', COUNTS);
}

/** The headline latency and the main counts. */
export function briefTable(report: Report): Table {
  const metric = headline(report);
  const { fps, '1% low': low, 'shown/s': shown, dropped } = COUNTS;
  // Four digits in all, so that a line fits 80 columns.
  const digitsFor = (ms: number): number => Math.max(0, 4 - ms.toFixed(0).length);
  const columns = {
    ...figuresOf(metric, ['p50', 'p99'], digitsFor),
    fps,
    '1% low': low,
    'shown/s': shown,
    dropped,
  };
  return tableOf(report.runs, `${METRICS[metric].label}, ms`, columns);
}

/** What was measured and how, as names and values. */
export function facts(report: Report): [string, string][] {
  const { device, runs, interrupted } = report;
  const metric = headline(report);
  const isShort = (run: Run): boolean => (run.statistics[metric]?.count ?? Infinity) < ENOUGH_SAMPLES;
  const distinct = (describe: (run: Run) => string | string[]): string =>
    [...new Set(runs.flatMap(describe))].join('; ');
  const mechanism = (job: 'id' | 'wait' | 'fence'): string =>
    distinct(({ mechanisms }) => (mechanisms[job] === UNKNOWN ? [] : labelOf(mechanisms[job])));
  const all: [string, string][] = [
    ['Device', distinct((run) => run.device ?? []) || `${device.name} (${device.type})`],
    [
      'Driver',
      runs.some((run) => run.device) || device.driver === UNKNOWN
        ? ''
        : `${device.driver}, Vulkan ${device.apiVersion}`,
    ],
    [
      'Surface',
      distinct((run) => (run.surface === UNKNOWN ? [] : `${run.surface}, ${run.width}x${run.height}`)),
    ],
    ['Ids', mechanism('id')],
    ['Waits', mechanism('wait')],
    ['Fences', mechanism('fence')],
    [
      'Display times',
      distinct((run) =>
        run.noDisplayTime
          ? `NA: ${run.noDisplayTime}`
          : Object.keys(run.sources).filter((source) => source !== 'queue'),
      ),
    ],
    [
      'Never shown',
      distinct(({ label, timedOut }) =>
        timedOut ? `${timedOut} still pending at the end of '${label}'` : [],
      ),
    ],
    [
      'Unmeasured',
      distinct(({ label, unmeasured }) =>
        unmeasured ? `${unmeasured} frames of '${label}' were not followed` : [],
      ),
    ],
    [
      'Stalled',
      distinct(({ label, stalledMs }) =>
        stalledMs ? `'${label}' presented nothing in its last ${(stalledMs / 1000).toFixed(1)} s` : [],
      ),
    ],
    ['Failure', distinct((run) => run.failure ?? [])],
    ['Too short', runs.some(isShort) ? `with under ${ENOUGH_SAMPLES} samples, p99 is only the largest` : ''],
    ['Interrupted', interrupted ? 'these are the frames measured until then' : ''],
  ];
  return all.filter(([, value]) => value);
}

/** The latency that matters most among those that were measured. */
export function headline({ runs }: Report): Metric {
  // Pacing shortens the whole of a frame's life, of which its present is only the end.
  if (runs.some((run) => run.pacing === 'latency' && run.statistics.startToDisplay)) return 'startToDisplay';
  const best = ['untilDisplayed', 'untilQueued'] as const;
  return best.find((metric) => runs.some((run) => run.statistics[metric])) ?? 'betweenPresents';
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
      if (typeof value === 'number') found[Math.min(bins - 1, Math.floor((value - low) / width))]!++;
    }
    return found;
  });
  return { starts, counts };
}
