import { METRIC_NAMES, type Metric, type Run, type Statistics } from './report';

const COUNTS = ['fps', 'dropped', 'missedRefreshes'] as const;
const FIGURES = ['mean', 'min', 'p50', 'p95', 'p99', 'max'];
const COMPARISONS: Record<string, (a: number, b: number) => boolean> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

/** Says how a run misses the threshold, or nothing if it meets it. */
export type Threshold = (run: Run) => string | undefined;

/** Reads a threshold such as `untilDisplayed.p99<20` or `dropped<=0`. */
export function parseThreshold(text: string): Threshold {
  const [, name = '', figure, operator = '', limit] =
    /^(\w+)(?:\.(\w+))?(<=?|>=?)(\d+(?:\.\d+)?)(?:ms)?$/.exec(text.replace(/\s/g, '')) ?? [];
  const count = figure === undefined ? COUNTS.find((each) => each === name) : undefined;
  const compare = COMPARISONS[operator];
  if (!compare || !(count ?? (METRIC_NAMES.includes(name as Metric) && FIGURES.includes(figure ?? '')))) {
    throw new TypeError(
      `Expected METRIC.FIGURE<MS or COUNT<N, such as 'untilDisplayed.p99<20'. Metrics: ${METRIC_NAMES.join(', ')}. Figures: ${FIGURES.join(', ')}. Counts: ${COUNTS.join(', ')}.`,
    );
  }
  return (run) => {
    const value = (count ? run[count] : run.statistics[name as Metric]?.[figure as keyof Statistics]) ?? null;
    if (value === null)
      return `${text} fails in '${run.label}': it was not measured${run.noDisplayTime ? ` (${run.noDisplayTime})` : ''}`;
    return compare(value, Number(limit))
      ? undefined
      : `${text} fails in '${run.label}': it is ${Number(value.toFixed(3))}`;
  };
}
