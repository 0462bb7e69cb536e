// The figures by which runs are compared, and how far chance alone can move each.
import { mean, median } from '../../pacing/recent';
import { Distribution } from '../distribution';
import { METRICS, type Metric, type Run } from '../report';
import { Smoothness, STUTTER } from '../smoothness';

const STANDARD_ERRORS = 3;
const TRIMMED = 0.2;
const WANDER_FRAMES = 20;
const MOST_STRETCH = 0.3;
// Of two normal values, the median distance in standard deviations.
const MEDIAN_STEP = 0.954;
// A processor's or a GPU's work varies by this much with its clock alone.
const LEAST_WORK_MS = 0.1;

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
  /** What may be worse in a build that is the better one: the work that it takes, or stutters that are short. */
  kind?: 'work' | 'stutters';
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

/**
 * How far the means of two runs may differ by chance. It goes by the steps from one frame to the next, since two runs
 * have the same scenes, and how much those differ says nothing of chance.
 */
function jitter(values: number[]): number {
  if (values.length < 2) return 0;
  const deviation = median(values.slice(1).map((value, at) => Math.abs(value - values[at]!))) / MEDIAN_STEP;
  return STANDARD_ERRORS * deviation * Math.sqrt(2 / values.length);
}

/** How far frames usually move within a third of a second or so, which a change of scene now and then does not alter. */
function wander(values: number[]): number {
  const steps = values.slice(WANDER_FRAMES).map((value, at) => Math.abs(value - values[at]!));
  return steps.length > 0 ? median(steps) : 0;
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
      if (values.length + 1 >= whole.count && values.length > 0) {
        const value = typical(values);
        return { value, least: value, most: value + jitter(values) };
      }
      // The last frames of a long run do not stand for all of it, and between two scenes its median can jump past its mean.
      const { p50, p95, mean: average } = whole;
      return { value: p50, least: Math.min(p50, average), most: Math.max(p50, Math.min(average, p95)) };
    },
  };
}

/** @internal */
export function meanOf(metric: Metric): Figure {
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
        most: whole.mean + Math.hypot(jitter(values), chance),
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
    const sorted = values.toSorted((a, b) => b - a);
    const count = Math.ceil(values.length / oneIn);
    const at = (shift: number): number =>
      read(
        Array.from(
          { length: count },
          (_, rank) => sorted[Math.max(0, Math.min(sorted.length - 1, rank + shift))]!,
        ),
      );
    const ranks = Math.ceil(2 * Math.sqrt(values.length / oneIn)) + 6;
    // Slow frames may also come in a row, which makes one long stretch by chance out of many.
    const stretch = Math.min(value * MOST_STRETCH, STANDARD_ERRORS * wander(values));
    return { value, least: value - (at(0) - at(ranks)), most: value + Math.max(at(-ranks) - at(0), stretch) };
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

/** @internal The intervals that a viewer sees, or with no display times those between presents. */
export type Interval = 'betweenDisplayChange' | 'betweenPresents';

function smoothnessOf(run: Run, interval: Interval): Pick<Run, 'low1' | 'low01' | 'stutters' | 'frameCount'> {
  if (interval === 'betweenPresents') return run;
  const [values, smoothness, all] = [samplesOf(run, interval), new Smoothness(), new Distribution()];
  for (const ms of values) {
    smoothness.add(ms);
    all.add(ms);
  }
  return { ...smoothness.figures(values.length > 0 ? all : undefined), frameCount: values.length };
}

/** @internal */
export function lowOf(name: 'low1' | 'low01', interval: Interval): Figure {
  const valueOf = (run: Run): number | undefined => {
    const fps = smoothnessOf(run, interval)[name];
    return fps ? 1000 / fps : undefined;
  };
  const [percent, oneIn] = name === 'low1' ? ['1%', 100] : ['0.1%', 1000];
  return { name: `${percent} low`, unit: 'fps', of: tailOf(interval, oneIn, mean, valueOf) };
}

/** The square root of a count of rare events varies by about a half, whatever the count. */
function stuttersOf(interval: Interval): Figure {
  return {
    name: 'the share of stutters',
    unit: '%',
    kind: 'stutters',
    of(run) {
      const { stutters, frameCount } = smoothnessOf(run, interval);
      if (typeof stutters !== 'number' || frameCount === 0) return undefined;
      const share = (shift: number): number =>
        (100 * Math.max(0, Math.sqrt(stutters) + shift) ** 2) / frameCount;
      return { value: share(0), least: share(-1.25), most: share(1.25) };
    },
  };
}

/** Over the whole run, so that it also falls if the display stops for good while presents go on. */
const SHOWN_RATE: Figure = {
  name: 'frames shown',
  unit: 'fps',
  of(run) {
    const { dropped, frameCount } = run;
    const presents = meanOf('betweenPresents').of(run);
    if (!presents || dropped === null) return undefined;
    const shown = Math.max(frameCount - dropped, 1);
    const [each, chance] = [
      frameCount / shown,
      (STANDARD_ERRORS * Math.sqrt(Math.min(dropped, shown))) / shown,
    ];
    return {
      value: presents.value * each,
      least: presents.least * each,
      most: presents.most * each * (1 + chance),
    };
  },
};

function workOf(figure: Figure): Figure {
  return {
    ...figure,
    kind: 'work',
    of(run) {
      const estimate = figure.of(run);
      return estimate && { ...estimate, most: Math.max(estimate.most, estimate.value + LEAST_WORK_MS) };
    },
  };
}

const centreOf = (metric: Metric): Figure[] => [meanOf(metric), typicalOf(metric)];

/** @internal */
export const figuresBy = (interval: Interval): Figure[] => [
  SHOWN_RATE,
  ...centreOf(interval),
  percentileOf(interval, 'p99'),
  percentileOf(interval, 'p999'),
  lowOf('low1', interval),
  lowOf('low01', interval),
  stuttersOf(interval),
  ...(['untilDisplayed', 'startToDisplay', 'inputToDisplay'] as const).flatMap((metric) => [
    ...centreOf(metric),
    percentileOf(metric, 'p99'),
  ]),
  ...(['cpuBusy', 'gpuBusy'] as const).flatMap(centreOf).map(workOf),
];
