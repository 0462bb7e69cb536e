import { limits } from '../../limits';
import { PRESENT_STATUSES, TIME_SOURCES } from '../../native/numbers';
import { BASE_METRICS, METRIC_NAMES, type Report, type FrameRecord, type Metric } from '../report';
import { JsonSplitter } from './json-splitter';

/** @internal */
export const MOST_JSON = 256 * 1024 * 1024;
/** @internal */
export const tooLarge = (): Error => new Error('It is JSON of more than 256 MB. CSV may be of any size.');

/** A test, an array of one shape, or an object's fields. Fields that are not named may be anything. */
type Shape = ((value: unknown) => boolean) | [Shape] | { [field: string]: Shape };

const text = (value: unknown): boolean => typeof value === 'string';
const number = (value: unknown): boolean => Number.isFinite(value);
const oneOf = (choices: readonly unknown[]) => (value: unknown) => choices.includes(value);
const orNull = (shape: Shape) => (value: unknown) => value === null || !faultIn(value, shape);
const optional = (shape: Shape) => (value: unknown) => value === undefined || orNull(shape)(value);
const perMetric = (shape: Shape): Record<string, Shape> =>
  Object.fromEntries(
    METRIC_NAMES.map((metric) => [metric, (BASE_METRICS.includes(metric) ? orNull : optional)(shape)]),
  );
const all = (names: string, shape: Shape): Record<string, Shape> =>
  Object.fromEntries(names.split(' ').map((name) => [name, shape]));

const FRAME = {
  ...all('frame startMs', number),
  id: (id: unknown) => typeof id === 'string' && /^\d+$/.test(id),
  status: oneOf(PRESENT_STATUSES),
  source: oneOf(TIME_SOURCES),
  missedRefreshes: orNull(number),
  ...perMetric((value) => typeof value === 'number' && Math.abs(value) < 9e9),
};

/** As JsonSplitter leaves it. */
const REPORT: Shape = {
  formatVersion: oneOf([1]),
  date: text,
  device: all('name type driver apiVersion', text),
  runs: [
    {
      ...all('label surface presentMode', text),
      ...all('width height frameCount', number),
      ...all('fps dropped missedRefreshes', orNull(number)),
      ...all('timedOut unmeasured low1 low01 stutters stalledMs', optional(number)),
      ...all('noDisplayTime failure device', optional(text)),
      mechanisms: all('id wait fence', text),
      sources: {},
      statistics: perMetric({ ...all('count mean min p50 p95 p99 max', number), p999: optional(number) }),
      frames: [number],
    },
  ],
};

/** The path to the first part that is wrong, which ends in a space. */
function faultIn(value: unknown, shape: Shape): string | undefined {
  if (typeof shape === 'function') return shape(value) ? undefined : ' ';
  if (typeof value !== 'object' || !value || Array.isArray(shape) !== Array.isArray(value)) return ' ';
  for (const key of Object.keys(Array.isArray(shape) ? value : shape)) {
    const fault = faultIn(
      (value as Record<string, unknown>)[key],
      Array.isArray(shape) ? shape[0] : shape[key]!,
    );
    if (fault) return `${Array.isArray(shape) ? `[${key}]` : `.${key}`}${fault}`;
  }
  return undefined;
}

function parse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new Error(`It is not whole JSON: ${(error as Error).message}`, { cause: error });
  }
}

/** A metric that is newer than the file was not measured. */
function withEveryMetric<Values extends Record<Metric, unknown>>(values: Values): Values {
  for (const metric of METRIC_NAMES) values[metric] ??= null;
  return values;
}

function notOurs(fault: string): Error {
  return new Error(`It is not a report of vkpresent's: its ${fault}is missing or wrong.`);
}

/** @internal */
export async function readJson(
  sample: string,
  rest: AsyncIterable<string>,
  warn: (message: string) => void,
): Promise<Report> {
  const version = Number(/"formatVersion"\s*:\s*(\d+)/.exec(sample)?.[1]);
  if (version > 1) throw new Error(`It has format version ${version}, which needs a newer vkpresent.`);
  const lists: FrameRecord[][] = [];
  const splitter = new JsonSplitter((json, list) => {
    const frames = (lists[list] ??= []);
    const frame = parse(json) as Record<string, unknown>;
    const fault = faultIn(frame, FRAME);
    if (fault) throw notOurs(`runs[${list}].frames[${frames.length}]${fault}`);
    // What a later release may add is not kept, since it could be of any size.
    const known = Object.keys(frame).every((name) => Object.hasOwn(FRAME, name))
      ? frame
      : (JSON.parse(JSON.stringify(frame, Object.keys(FRAME))) as unknown);
    frames.push(withEveryMetric(known as FrameRecord));
  });
  let length = sample.length;
  splitter.add(sample);
  for await (const piece of rest) {
    if ((length += piece.length) > MOST_JSON) throw tooLarge();
    splitter.add(piece);
  }
  if (splitter.rest === undefined) throw new Error('It is cut off before the end of its first run.');
  const value = parse(splitter.rest) as Report;
  const fault = faultIn(value, REPORT);
  if (fault) throw notOurs(fault.slice(1));
  if (value.runs.length > limits.runsPerReport)
    throw new Error(`It has more than ${limits.runsPerReport} runs.`);
  for (const run of value.runs) {
    run.frames = lists[run.frames[0] as unknown as number] ?? [];
    withEveryMetric(run.statistics);
  }
  if (!splitter.isCutOff) return value;
  warn('It is cut off. The runs that it has are used.');
  return { ...value, interrupted: true };
}
