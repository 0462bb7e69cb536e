// CapFrameX's JSON has an array for each of PresentMon's columns, so it is read as the CSV that it came from.
import * as v from 'valibot';

const COLUMNS = {
  Dropped: 'Dropped',
  MsBetweenPresents: 'MsBetweenPresents',
  MsInPresentAPI: 'MsInPresentAPI',
  MsUntilDisplayed: 'MsUntilDisplayed',
  MsBetweenDisplayChange: 'MsBetweenDisplayChange',
  MsCPUBusy: 'CpuActive',
  MsGPUBusy: 'GpuActive',
};
const name = v.nullish(v.string(), '');

/** @internal */
export const CAPFRAMEX = v.object({
  Info: v.object({ ProcessName: name, GPU: name }),
  Runs: v.array(
    v.object({ CaptureData: v.looseObject({ MsBetweenPresents: v.custom<unknown[]>(Array.isArray) }) }),
  ),
});

const quoted = (cell: unknown): string =>
  typeof cell === 'string' || typeof cell === 'number' || typeof cell === 'boolean'
    ? `"${String(cell).replaceAll('"', '""')}"`
    : '';

/** @internal The header and then each row. A run's number stands for its process. */
export function* linesOf({ Info, Runs }: v.InferOutput<typeof CAPFRAMEX>): Generator<string, undefined> {
  yield `Application,ProcessID,GPU,${Object.keys(COLUMNS).join()}\n`;
  for (const [index, { CaptureData }] of Runs.entries()) {
    const start = [Info.ProcessName, index + 1, Info.GPU].map(quoted).join();
    const columns = Object.values(COLUMNS).map((each) => CaptureData[each] as unknown[] | null | undefined);
    for (const row of CaptureData.MsBetweenPresents.keys())
      yield `${start},${columns.map((column) => quoted(column?.[row])).join()}\n`;
  }
}
