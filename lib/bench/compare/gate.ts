// Whether a build can be vouched for: its runs are whole, and none is worse than the baseline's by more than chance.
import { mean } from '../../pacing/recent';
import { METRICS, type Run } from '../report';
import { STALL_MS, STUTTER } from '../smoothness';
import { FIGURES, spreadOf, type Estimate, type Figure } from './figures';
import { pairUp, type Pair, type Source } from './pools';

// A run with less than this share of the baseline's frames, and of its time too, was cut short.
const WHOLE = 3 / 4;
// Of frames that `watch` could not follow. A program's last few always are.
const MOST_UNMEASURED = { share: 0.1, frames: 8 };
// Files have four decimals.
const RESOLUTION = 0.001;

/** @internal In the figure's unit. */
export interface Change extends Pick<Figure, 'name' | 'unit'> {
  was: number;
  is: number;
  /** As a share of the baseline's. */
  noise: number;
  worse: boolean;
}

/** @internal */
export interface Verdict {
  compared: { name: string; changes: Change[] }[];
  /** Why the build fails, if it does. */
  problems: string[];
}

function pool(figure: Figure, runs: Run[]): Estimate | undefined {
  const all = runs.flatMap((run) => figure.of(run) ?? []);
  if (all.length === 0) return undefined;
  const value = mean(all.map((each) => each.value));
  const spread = spreadOf(all.map((each) => each.value));
  // Two or three files can agree by luck, so what each run says of itself is the least noise.
  const room = (bound: 'least' | 'most'): number =>
    Math.max(spread, Math.abs(mean(all.map((each) => each[bound])) - value) / Math.sqrt(all.length));
  const least = Math.min(...all.map((each) => each.least));
  return { value, least: Math.max(value - room('least'), least), most: value + room('most') };
}

function changesOf({ before, after }: Pair, tolerance: number): Change[] {
  return FIGURES.flatMap((figure) => {
    const [was, is] = [pool(figure, before), pool(figure, after)];
    if (!was || !is) return [];
    const noise = was.most - was.value + (is.value - is.least);
    // Chance may have taken a tail up to the tolerance, so only what it cannot have done counts towards that.
    const worse = is.least > Math.max(was.value * (1 + tolerance), was.most, was.value + RESOLUTION);
    const shown = ({ value }: Estimate): number => (figure.unit === 'fps' ? 1000 / value : value);
    return {
      name: figure.name,
      unit: figure.unit,
      was: shown(was),
      is: shown(is),
      noise: noise / was.value,
      worse,
    };
  });
}

/** The time in gaps between presents that are at least this long, and not the run's usual pace. */
function stalledFor({ frames, statistics: { betweenPresents }, stalledMs = 0 }: Run, least: number): number {
  const ifLong = (ms: number | null): number =>
    ms !== null && ms >= Math.max(least, STUTTER * (betweenPresents?.p50 ?? 0)) ? ms : 0;
  const listed = frames.reduce((sum, frame) => sum + ifLong(frame.betweenPresents), stalledMs);
  return Math.max(listed, ifLong(betweenPresents?.max ?? null));
}

const lengthOf = ({ statistics: { betweenPresents } }: Run): number =>
  betweenPresents ? betweenPresents.mean * betweenPresents.count : 0;
const seconds = (ms: number): string => `${(ms / 1000).toFixed(1)} s`;

function flawsOf(run: Run, baseline: Run[]): string[] {
  const { frameCount, unmeasured = 0, failure } = run;
  const [frames, length] = [
    Math.min(...baseline.map((old) => old.frameCount)),
    Math.min(...baseline.map(lengthOf)),
  ];
  // A hitch of the baseline's that was nearly a stall may be one next time.
  const [stalled, usual] = [
    stalledFor(run, STALL_MS),
    Math.max(...baseline.map((old) => stalledFor(old, STALL_MS / 2))),
  ];
  const lost = (['betweenPresents', 'untilDisplayed'] as const).filter(
    (metric) => !run.statistics[metric] && baseline.every((old) => old.statistics[metric]),
  );
  return [
    frameCount === 0 && 'it has no frames',
    frameCount < WHOLE * frames &&
      lengthOf(run) < WHOLE * length &&
      `it was cut short, with ${frameCount} frames in ${seconds(lengthOf(run))} against ${frames} in ${seconds(length)}`,
    stalled > 2 * usual && `it stalled for ${seconds(stalled)}, against ${seconds(usual)}`,
    run.stalledMs && !baseline.every((old) => old.stalledMs) && 'it had stopped presenting when it was ended',
    unmeasured > Math.max(MOST_UNMEASURED.frames, frameCount * MOST_UNMEASURED.share) &&
      `${unmeasured} of its frames were not measured`,
    failure && `a present failed: ${failure}`,
    ...lost.map((metric) => `${METRICS[metric].label} is no longer measured`),
  ].filter((flaw) => typeof flaw === 'string');
}

/** @internal `tolerance` is a share. It throws if nothing can be compared. */
export function judge(baselines: Source[], others: Source[], tolerance: number): Verdict {
  const { pairs, missing } = pairUp(baselines, others);
  if (pairs.length === 0) {
    const names = baselines.flatMap(({ runs }) => runs.map(({ label }) => `'${label}'`));
    throw new Error(`No run has the name of one in the baseline: ${names.join(', ')}.`);
  }
  const compared = pairs.map((pair) => ({ name: pair.name, changes: changesOf(pair, tolerance) }));
  const problems = [
    ...missing,
    ...(compared.every(({ changes }) => changes.length === 0)
      ? ['No figure is in both files to compare.']
      : []),
    ...others.flatMap(({ file, interrupted }) => (interrupted ? `${file} was cut short.` : [])),
    ...pairs.flatMap(({ name, before, after }, index) =>
      [
        ...after.flatMap((run) => flawsOf(run, before)),
        ...compared[index]!.changes.filter(({ worse }) => worse).map(describe),
      ].map((text) => `Worse in '${name}': ${text}`),
    ),
  ];
  return { compared, problems };
}

function describe({ name, unit, was, is }: Change): string {
  return `${name} went from ${was.toFixed(3)} to ${is.toFixed(3)}${unit === '%' ? '' : ' '}${unit}`;
}
