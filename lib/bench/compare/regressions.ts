// Whether one run is worse than another by more than chance.
import { mean } from '../../pacing/recent';
import { METRICS, type AnyMetric, type AnyRun, type FrameRecord } from '../report';

const COMPARED: AnyMetric[] = [
  'betweenPresents',
  'untilDisplayed',
  'betweenDisplayChange',
  'startToDisplay',
  'inputToDisplay',
];
// Neighbouring frames are alike, so a run's noise is judged by how its parts differ and not its frames.
const PARTS = 10;
const STANDARD_ERRORS = 3;

const FIGURES = {
  mean,
  p99: (values: number[]): number => values.toSorted((a, b) => a - b)[Math.ceil(values.length * 0.99) - 1]!,
};

function standardError(values: number[], figureOf: (values: number[]) => number): number {
  const count = Math.min(PARTS, values.length);
  if (count < 2) return 0;
  const edge = (part: number): number => Math.round((part * values.length) / count);
  const figures = Array.from({ length: count }, (_, part) =>
    figureOf(values.slice(edge(part), edge(part + 1))),
  );
  const average = mean(figures);
  return Math.sqrt(mean(figures.map((figure) => (figure - average) ** 2)) / (count - 1));
}

/** Process ids and addresses differ from one capture to the next. */
const nameOf = ({ label }: AnyRun): string => label.replace(/ \[\d+\]( 0x\w+)?/i, '');

/** @internal Each run of the baseline, with the one of its name if there is one. Two lone runs are a pair whatever their names. */
export function pairUp(baseline: AnyRun[], runs: AnyRun[]): [before: AnyRun, after: AnyRun | undefined][] {
  if (baseline.length === 1 && runs.length === 1) return [[baseline[0]!, runs[0]]];
  const left = [...runs];
  return baseline.map((before) => {
    const index = left.findIndex((run) => nameOf(run) === nameOf(before));
    return [before, index < 0 ? undefined : left.splice(index, 1)[0]];
  });
}

/** @internal What has got worse by more than `tolerance`, which is a share, and by more than the runs' noise. */
export function regressions(before: AnyRun, after: AnyRun, tolerance: number): string[] {
  const found: string[] = [];
  const judge = (
    what: string,
    unit: string,
    was: number,
    is: number,
    sample: (frame: FrameRecord) => number | null | undefined,
    figureOf: (values: number[]) => number,
  ): void => {
    const errors = [before, after].map(({ frames }) =>
      standardError(
        frames.flatMap((frame) => sample(frame) ?? []),
        figureOf,
      ),
    );
    const noise = STANDARD_ERRORS * Math.hypot(...errors);
    if (is - was > Math.max(was * tolerance, noise, 0.001))
      found.push(
        `${what} went from ${was.toFixed(3)} to ${is.toFixed(3)}${unit} (noise: ${noise.toFixed(3)}${unit})`,
      );
  };

  for (const metric of COMPARED) {
    const [was, is] = [before.statistics[metric], after.statistics[metric]];
    if (was && !is && metric === 'untilDisplayed')
      found.push(`${METRICS[metric].label} is no longer measured`);
    if (!was || !is) continue;
    for (const name of ['mean', 'p99'] as const)
      judge(
        `${name} ${METRICS[metric].label}`,
        ' ms',
        was[name],
        is[name],
        (frame) => frame[metric],
        FIGURES[name],
      );
  }
  if (before.dropped !== null && after.dropped !== null) {
    const [was, is] = [before, after].map(({ dropped, frameCount }) => (100 * dropped!) / frameCount);
    judge(
      'the share of dropped frames',
      '%',
      was!,
      is!,
      ({ status }) => (status === 'presented' ? 0 : 100),
      mean,
    );
  }
  return found.map((text) => `Worse in '${after.label}': ${text}`);
}
