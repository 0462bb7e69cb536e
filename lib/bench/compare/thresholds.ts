import { METRIC_NAMES, METRICS, type Run } from '../report';

const COUNTS = ['fps', 'low1', 'low01', 'stutters', 'dropped', 'missedRefreshes'] as const;
const FIGURES = ['mean', 'min', 'p50', 'p95', 'p99', 'p999', 'max'] as const;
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
  const [, name, part, operator = '', limit] =
    /^(\w+)(?:\.(\w+))?(<=?|>=?)(\d*\.?\d+)(?:ms)?$/.exec(
      text.replace(/\s/g, '').toLowerCase().replace('.p99.9', '.p999'),
    ) ?? [];
  const isNamed = (each: string): boolean => each.toLowerCase() === name;
  const count = part === undefined ? COUNTS.find(isNamed) : undefined;
  const metric = METRIC_NAMES.find((each) => isNamed(each) || isNamed(METRICS[each].column));
  const figure = FIGURES.find((each) => each === part);
  const compare = COMPARISONS[operator];
  if (!compare || !(count ?? (metric && figure))) {
    throw new TypeError(
      `Expected METRIC.FIGURE<MS or COUNT<N, such as 'untilDisplayed.p99<20'. Metrics: ${METRIC_NAMES.join(', ')}. Figures: ${FIGURES.join(', ')}. Counts: ${COUNTS.join(', ')}.`,
    );
  }
  return (run) => {
    const value = (count ? run[count] : run.statistics[metric!]?.[figure!]) ?? null;
    if (value === null)
      return `${text} fails in '${run.label}': it was not measured${run.noDisplayTime ? ` (${run.noDisplayTime})` : ''}`;
    return compare(value, Number(limit))
      ? undefined
      : `${text} fails in '${run.label}': it is ${Number(value.toFixed(3))}`;
  };
}
