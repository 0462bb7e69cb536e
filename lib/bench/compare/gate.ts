// Whether a build can be vouched for: its runs are whole, and none is worse than the baseline's by more than chance.
import { mean } from '../../pacing/recent';
import { METRICS, type Change, type Run, type Verdict } from '../report';
import { STALL_MS, STUTTER } from '../smoothness';
import { figuresBy, lowOf, meanOf, spreadOf, type Estimate, type Figure, type Interval } from './figures';
import { pairUp, type Pair, type Source } from './pools';

// A run with less than this share of the baseline's frames, and of its time too, was cut short.
const WHOLE = 3 / 4;
// Of frames that `watch` could not follow. A program's last few always are.
const MOST_UNMEASURED = { share: 0.1, frames: 8 };
// Files have four decimals.
const RESOLUTION = 0.001;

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
  const wasShown = [...before, ...after].every(({ statistics }) => statistics.betweenDisplayChange);
  const interval = wasShown ? 'betweenDisplayChange' : 'betweenPresents';
  /** Below 1 is better. NaN where it was not measured. */
  const ratioOf = (figure: Figure): number =>
    (pool(figure, after)?.value ?? NaN) / (pool(figure, before)?.value ?? NaN);
  const showsMore = ratioOf(meanOf(interval)) < 0.99;
  const excuses = {
    work: showsMore && !(ratioOf(meanOf('untilDisplayed')) > 1) && 'more frames are shown for it',
    stutters: showsMore && ratioOf(lowOf('low1', interval)) <= 1 && 'the slowest frames are no slower',
  };
  return figuresBy(interval).flatMap((figure) => {
    const [was, is] = [pool(figure, before), pool(figure, after)];
    if (!was || !is) return [];
    const excuse = [
      is.value <= was.value + RESOLUTION && 'no worse',
      is.value <= was.value * (1 + tolerance) && 'within the tolerance',
      // Chance may have taken a tail up to the tolerance, so only what it cannot have done counts towards that.
      is.least <= Math.max(was.value * (1 + tolerance), was.most, was.value + RESOLUTION) &&
        'within the noise',
      figure.kind && excuses[figure.kind],
    ].find((each) => typeof each === 'string');
    const shown = ({ value }: Estimate): number => (figure.unit === 'fps' ? 1000 / value : value);
    return {
      name: figure.name,
      unit: figure.unit,
      was: shown(was),
      is: shown(is),
      noise: was.value > 0 ? (was.most - was.value + (is.value - is.least)) / was.value : null,
      worse: excuse === undefined,
      reason: excuse ?? 'beyond the tolerance and the noise',
    };
  });
}

/** The time in gaps between presents, or on the display, that are at least this long and not the run's usual pace. */
function stalledFor({ frames, statistics, stalledMs = 0 }: Run, least: number): number {
  const inGaps = (interval: Interval): number => {
    const ifLong = (ms: number | null | undefined): number =>
      ms && ms >= Math.max(least, STUTTER * (statistics[interval]?.p50 ?? 0)) ? ms : 0;
    const listed = frames.reduce((sum, frame) => sum + ifLong(frame[interval]), stalledMs);
    return Math.max(listed, ifLong(statistics[interval]?.max));
  };
  return Math.max(inGaps('betweenPresents'), inGaps('betweenDisplayChange'));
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

/** @internal `tolerance` is a share. */
export function judge(baselines: Source[], others: Source[], tolerance: number): Verdict {
  const { pairs, missing } = pairUp(baselines, others);
  const terms = { baselines: baselines.map(({ file }) => file), tolerance };
  if (pairs.length === 0) {
    const names = baselines.flatMap(({ runs }) => runs.map(({ label }) => `'${label}'`));
    return {
      passed: false,
      ...terms,
      compared: [],
      problems: [`No run has the name of one in the baseline: ${names.join(', ')}.`],
    };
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
  return { passed: problems.length === 0, ...terms, compared, problems };
}

function describe({ name, unit, was, is }: Change): string {
  return `${name} went from ${was.toFixed(3)} to ${is.toFixed(3)}${unit === '%' ? '' : ' '}${unit}`;
}
