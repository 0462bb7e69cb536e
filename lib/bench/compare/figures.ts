// The figures by which runs are compared, and how far chance alone can move each.
import { mean } from '../../pacing/recent';
import { METRICS, type Metric, type Run } from '../report';
import { STUTTER } from '../smoothness';

// Neighbouring frames are alike, so a run's noise is judged by how its parts differ and not its frames.
const PARTS = 10;
const STANDARD_ERRORS = 3;
const TRIMMED = 0.2;

/** @internal More is worse. */
export interface Estimate {
  value: number;
  /** The least that chance could have made into `value`. No long frame lowers it. */
  least: number;
  /** The most that another run of the same build might show. */
  most: number;
}

/** @internal */
export interface Figure {
  name: string;
  /** A rate is estimated as the milliseconds of a frame. */
  unit: 'ms' | 'fps' | '%';
  of(run: Run): Estimate | undefined;
}

/** @internal How far the mean of as many other values might be. Only the better half has a say, so a bad one excuses nothing. */
export function spreadOf(values: readonly number[]): number {
  if (values.length < 2) return 0;
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
  const variance = 2 * mean(sorted.map((value) => Math.min(0, value - middle) ** 2));
  return STANDARD_ERRORS * Math.sqrt(variance / (values.length - 1));
}

/** Between two runs that are each as unsteady as this one. */
function drift(values: number[], figureOf: (values: number[]) => number): number {
  const count = Math.min(PARTS, values.length);
  const edge = (part: number): number => Math.round((part * values.length) / count);
  const parts = Array.from({ length: count }, (_, part) => values.slice(edge(part), edge(part + 1)));
  return Math.SQRT2 * spreadOf(parts.map(figureOf));
}

const samplesOf = ({ frames }: Run, metric: Metric): number[] =>
  frames.flatMap((frame) => frame[metric] ?? []);

function typical(values: number[]): number {
  const cut = Math.floor(values.length * TRIMMED);
  return mean(values.toSorted((a, b) => a - b).slice(cut, values.length - cut));
}

function typicalOf(metric: Metric): Figure {
  return {
    name: `typical ${METRICS[metric].label}`,
    unit: 'ms',
    of(run) {
      const [values, whole] = [samplesOf(run, metric), run.statistics[metric]];
      if (!whole) return undefined;
      // The last frames of a long run do not stand for all of it.
      const value = values.length + 1 >= whole.count && values.length > 0 ? typical(values) : whole.p50;
      return { value, least: value, most: value + drift(values, typical) };
    },
  };
}

function meanOf(metric: Metric): Figure {
  return {
    name: `mean ${METRICS[metric].label}`,
    unit: 'ms',
    of(run) {
      const [values, whole] = [samplesOf(run, metric), run.statistics[metric]];
      if (!whole) return undefined;
      // A build that has long frames has them by chance, and may have more next time.
      const long = STUTTER * whole.p50;
      const excess = values.reduce((sum, ms) => sum + (ms > long ? (ms - whole.p50) ** 2 : 0), 0);
      const chance = (STANDARD_ERRORS * Math.sqrt(2 * excess)) / whole.count;
      return {
        value: whole.mean,
        least: whole.mean,
        most: whole.mean + Math.hypot(drift(values, mean), chance),
      };
    },
  };
}

/** A figure of the slowest frames, one in `oneIn`. Chance decides how many are slow, so it moves the figure by ranks. */
function tailOf(
  metric: Metric,
  oneIn: number,
  read: (slowest: number[]) => number,
  valueOf: (run: Run) => number | null | undefined,
): Figure['of'] {
  return (run) => {
    const [value, values] = [valueOf(run), samplesOf(run, metric)];
    if (typeof value !== 'number') return undefined;
    if (values.length === 0) return { value, least: value, most: value };
    const at = (some: number[], shift: number): number => {
      const sorted = some.toSorted((a, b) => b - a);
      const clamped = (rank: number): number => Math.max(0, Math.min(sorted.length - 1, rank + shift));
      return read(
        Array.from({ length: Math.ceil(some.length / oneIn) }, (_, rank) => sorted[clamped(rank)]!),
      );
    };
    const ranks = Math.ceil(2 * Math.sqrt(values.length / oneIn)) + 6;
    const kept = at(values, 0);
    const above = Math.max(
      at(values, -ranks) - kept,
      drift(values, (part) => at(part, 0)),
    );
    return { value, least: value - (kept - at(values, ranks)), most: value + above };
  };
}

function percentileOf(metric: Metric, name: 'p99' | 'p999'): Figure {
  return {
    name: `${name.replace('999', '99.9')} ${METRICS[metric].label}`,
    unit: 'ms',
    of: tailOf(
      metric,
      name === 'p99' ? 100 : 1000,
      (slowest) => slowest.at(-1)!,
      (run) => run.statistics[metric]?.[name],
    ),
  };
}

function lowOf(name: 'low1' | 'low01'): Figure {
  const valueOf = (run: Run): number | undefined => (run[name] ? 1000 / run[name] : undefined);
  const [percent, oneIn] = name === 'low1' ? ['1%', 100] : ['0.1%', 1000];
  return { name: `${percent} low`, unit: 'fps', of: tailOf('betweenPresents', oneIn, mean, valueOf) };
}

/** The square root of a count of rare events varies by about a half, whatever the count. */
function shareOf(
  name: string,
  countOf: (run: Run) => number | null | undefined,
  driftOf?: (run: Run) => number,
): Figure {
  return {
    name: `the share of ${name}`,
    unit: '%',
    of(run) {
      const count = countOf(run);
      if (typeof count !== 'number' || run.frameCount === 0) return undefined;
      const share = (shift: number): number =>
        (100 * Math.max(0, Math.sqrt(count) + shift) ** 2) / run.frameCount;
      const most = Math.max(share(1.25), share(0) + (driftOf?.(run) ?? 0));
      return { value: share(0), least: share(-1.25), most };
    },
  };
}

const LATENCIES = ['untilDisplayed', 'betweenDisplayChange', 'startToDisplay', 'inputToDisplay'] as const;
const centreOf = (metric: Metric): Figure[] => [
  meanOf(metric),
  typicalOf(metric),
  percentileOf(metric, 'p99'),
];

/** @internal */
export const FIGURES: Figure[] = [
  ...centreOf('betweenPresents'),
  percentileOf('betweenPresents', 'p999'),
  lowOf('low1'),
  lowOf('low01'),
  shareOf('stutters', (run) => run.stutters),
  ...LATENCIES.flatMap(centreOf),
  shareOf(
    'dropped frames',
    (run) => run.dropped,
    ({ frames }) =>
      drift(
        frames.map(({ status }) => (status === 'presented' ? 0 : 100)),
        mean,
      ),
  ),
];
