import { limits } from '../../limits';
import { TIME_SOURCES } from '../../native/events';
import { EXTRA_METRICS, METRIC_NAMES, type AnyReport } from '../report';
import { STATUSES } from './dialects';

const MOST_CHARACTERS = 256 * 1024 * 1024;

/** A test, an array of one shape, or an object's fields. Fields that are not named may be anything. */
type Shape = ((value: unknown) => boolean) | [Shape] | { [field: string]: Shape };

const text = (value: unknown): boolean => typeof value === 'string';
const number = (value: unknown): boolean => Number.isFinite(value);
const oneOf = (choices: readonly unknown[]) => (value: unknown) => choices.includes(value);
const orNull = (shape: Shape) => (value: unknown) => value === null || !faultIn(value, shape);
const optional = (shape: Shape) => (value: unknown) => value === undefined || orNull(shape)(value);
const perMetric = (shape: Shape): Record<string, Shape> =>
  Object.fromEntries(
    METRIC_NAMES.map((metric) => [metric, (EXTRA_METRICS.includes(metric) ? optional : orNull)(shape)]),
  );
const all = (names: string, shape: Shape): Record<string, Shape> =>
  Object.fromEntries(names.split(' ').map((name) => [name, shape]));

const REPORT: Shape = {
  date: text,
  device: all('name type driver apiVersion', text),
  runs: [
    {
      ...all('label surface presentMode', text),
      ...all('width height frameCount', number),
      ...all('fps dropped missedRefreshes', orNull(number)),
      ...all('timedOut unmeasured', optional(number)),
      ...all('noDisplayTime failure device', optional(text)),
      mechanisms: all('id wait fence', text),
      sources: {},
      statistics: perMetric(all('count mean min p50 p95 p99 max', number)),
      frames: [
        {
          ...all('frame startMs', number),
          id: (id) => typeof id === 'string' && /^\d+$/.test(id),
          status: oneOf(STATUSES),
          source: oneOf(TIME_SOURCES),
          missedRefreshes: orNull(number),
          ...perMetric(number),
        },
      ],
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

/** A run's statistics come before its frames, so it is whole but for those. */
function salvage(json: string): unknown {
  const frames = /"frames":\s*\[(\s*\{[^{}]*\})?/gy;
  frames.lastIndex = json.lastIndexOf('"frames":');
  if (frames.lastIndex < 0 || !frames.test(json)) return undefined;
  const listEnd = json.indexOf(']', frames.lastIndex);
  const end = listEnd >= 0 ? listEnd : Math.max(frames.lastIndex, json.lastIndexOf('}') + 1);
  try {
    return { ...(JSON.parse(`${json.slice(0, end)}]}]}`) as object), interrupted: true };
  } catch {
    return undefined;
  }
}

/** @internal */
export async function readJson(
  sample: string,
  rest: AsyncIterable<string>,
  warn: (message: string) => void,
): Promise<AnyReport> {
  let json = sample;
  for await (const piece of rest) {
    if ((json += piece).length > MOST_CHARACTERS)
      throw new Error('It is JSON of more than 256 MB. CSV may be of any size.');
  }
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (error) {
    if (!(value = salvage(json)))
      throw new Error(`It is not whole JSON: ${(error as Error).message}`, { cause: error });
    warn('It is cut off. The runs that it has are used.');
  }
  const { formatVersion } = value as { formatVersion?: unknown };
  if (typeof formatVersion === 'number' && formatVersion > 1)
    throw new Error(`It has format version ${formatVersion}, which needs a newer vkpresent.`);
  const fault = formatVersion === 1 ? faultIn(value, REPORT) : '.formatVersion ';
  if (fault) throw new Error(`It is not a report of vkpresent's: its ${fault.slice(1)}is missing or wrong.`);
  const report = value as AnyReport;
  if (report.runs.length > limits.runsPerReport)
    throw new Error(`It has more than ${limits.runsPerReport} runs.`);
  return report;
}
