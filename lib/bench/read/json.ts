import * as v from 'valibot';
import { limits } from '../../limits';
import { PRESENT_STATUSES, TIME_SOURCES } from '../../native/numbers';
import { BASE_METRICS, METRIC_NAMES, type FrameRecord, type Report } from '../report';
import { CAPFRAMEX, linesOf } from './capframex';
import { notAReport, parseTree } from './json-tree';

const number = v.pipe(v.number(), v.finite());
const all = (names: string, schema: v.GenericSchema): v.ObjectEntries =>
  Object.fromEntries(names.split(' ').map((name) => [name, schema]));
/** A metric that is newer than the file was not measured. */
const perMetric = (schema: v.GenericSchema): v.ObjectEntries =>
  Object.fromEntries(
    METRIC_NAMES.map((metric) => [
      metric,
      BASE_METRICS.includes(metric) ? v.nullable(schema) : v.nullish(schema, null),
    ]),
  );

// What a later release may add to a frame is not kept, since it could be of any size.
const FRAME = v.object({
  frame: number,
  id: v.pipe(v.string(), v.regex(/^\d{1,20}$/)),
  startMs: number,
  status: v.picklist(PRESENT_STATUSES),
  source: v.custom((source) => (TIME_SOURCES as readonly unknown[]).includes(source)),
  missedRefreshes: v.nullable(number),
  ...perMetric(v.pipe(v.number(), v.gtValue(-9e9), v.ltValue(9e9))),
});

const CHANGE = v.looseObject({
  ...all('name unit reason', v.string()),
  ...all('was is', number),
  noise: v.nullable(number),
});

const REPORT = v.looseObject({
  formatVersion: v.literal(1),
  date: v.string(),
  device: v.looseObject(all('name type driver apiVersion', v.string())),
  verdict: v.optional(
    v.looseObject({
      ...all('baselines problems', v.array(v.string())),
      passed: v.boolean(),
      tolerance: number,
      compared: v.array(v.looseObject({ name: v.string(), changes: v.array(CHANGE) })),
    }),
  ),
  runs: v.array(
    v.looseObject({
      ...all('label surface presentMode', v.string()),
      ...all('width height frameCount', number),
      ...all('fps dropped missedRefreshes', v.nullable(number)),
      ...all('timedOut unmeasured low1 low01 stutters stalledMs', v.nullish(number)),
      ...all('noDisplayTime failure device', v.nullish(v.string())),
      mechanisms: v.looseObject(all('id wait fence', v.string())),
      sources: v.looseObject({}),
      statistics: v.looseObject(
        perMetric(
          v.looseObject({ ...all('count mean min p50 p95 p99 max', number), p999: v.nullish(number) }),
        ),
      ),
      frames: v.array(v.never()),
    }),
  ),
});

function checked<Schema extends v.GenericSchema>(
  schema: Schema,
  value: unknown,
  where: () => string = () => '',
): v.InferOutput<Schema> {
  const { issues, output } = v.safeParse(schema, value, { abortEarly: true });
  if (!issues) return output;
  const path = (issues[0].path ?? []).map(({ key }) =>
    typeof key === 'number' ? `[${key}]` : `.${String(key)}`,
  );
  throw notAReport(`its ${(where() + path.join('')).replace(/^\./, '')} is missing or wrong`);
}

/** @internal Gives a report of ours, or the lines of a CSV for a capture of CapFrameX's. */
export async function readJson(
  sample: string,
  rest: AsyncIterable<string>,
  warn: (message: string) => void,
): Promise<Report | Generator<string, undefined>> {
  const version = Number(/"formatVersion"\s*:\s*(\d+)/.exec(sample)?.[1]);
  if (version > 1) throw new Error(`It has format version ${version}, which needs a newer vkpresent.`);
  const lists: FrameRecord[][] = [];
  const pieces = async function* (): AsyncGenerator<string> {
    yield sample;
    yield* rest;
  };
  const { tree, isCutOff } = await parseTree(pieces(), (frame, run) => {
    const frames = (lists[run] ??= []);
    frames.push(checked(FRAME, frame, () => `runs[${run}].frames[${frames.length}]`) as FrameRecord);
  });
  if ('Runs' in tree && !isCutOff) return linesOf(checked(CAPFRAMEX, tree));
  if (isCutOff) {
    // A run's statistics come before its frames.
    const runs = (Array.isArray(tree.runs) ? tree.runs : []) as ({ frames?: unknown } | null)[];
    const whole = runs.filter((run) => run?.frames).map((run) => ({ ...run, frames: [] }));
    if (whole.length === 0) throw new Error('It is cut off before the end of its first run.');
    Object.assign(tree, { runs: whole, interrupted: true });
  }
  const report = checked(REPORT, tree) as unknown as Report;
  if (report.runs.length > limits.runsPerReport)
    throw new Error(`It has more than ${limits.runsPerReport} runs.`);
  for (const [index, run] of report.runs.entries()) run.frames = lists[index] ?? [];
  if (isCutOff) warn('It is cut off. The runs that it has are used.');
  return report;
}
