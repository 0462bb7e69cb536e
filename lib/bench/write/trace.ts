import { printableJson } from '../../support/text';
import type { FrameRecord, Report } from '../report';
import { presentCallOf } from './table';

function spansOf(frame: FrameRecord, call: string): [name: string, from: number, to: number | null][] {
  const { untilQueued: queued, inPresentApi: inDriver } = frame;
  const { startToDisplay, untilDisplayed } = frame;
  return [
    [
      'start to display',
      (untilDisplayed ?? 0) - (startToDisplay ?? 0),
      typeof startToDisplay === 'number' ? untilDisplayed : null,
    ],
    ['present to presented', 0, frame.untilDisplayed],
    ['present to released', 0, frame.untilReleased],
    ['present to queued', 0, queued],
    [call, (queued ?? 0) - (inDriver ?? 0), inDriver === null ? null : queued],
  ];
}

function* eventsOf(runs: Report['runs']): Generator<object> {
  let id = 0;
  for (const [index, run] of runs.entries()) {
    const { label, frames, fps, low1, low01, stutters } = run;
    const place = { pid: index + 1, tid: index + 1, cat: 'present' };
    yield { ...place, ph: 'M', name: 'process_name', args: { name: label, fps, low1, low01, stutters } };
    for (const frame of frames) {
      const at = (ms: number): number => Math.round((frame.startMs + ms) * 1e6) / 1e3;
      const args = { frame: frame.frame, presentId: frame.id, status: frame.status, source: frame.source };
      for (const [name, from, to] of spansOf(frame, presentCallOf([run]))) {
        if (to === null) continue;
        const span = { ...place, name, id2: { local: `0x${(++id).toString(16)}` } };
        yield { ...span, ph: 'b', ts: at(from), args };
        yield { ...span, ph: 'e', ts: at(Math.max(from, to)) };
      }
      if (frame.status !== 'presented')
        yield { ...place, ph: 'i', s: 'p', name: frame.status, ts: at(0), args };
    }
  }
}

/** @internal For a trace whose text may not fit in memory. */
export function* tracePieces({ device, runs }: Report): Generator<string> {
  yield `{"displayTimeUnit":"ms","otherData":${printableJson(device)},"traceEvents":[`;
  let comma = '';
  for (const event of eventsOf(runs)) {
    yield comma + printableJson(event);
    comma = ',';
  }
  yield ']}\n';
}

/** The report in the Trace Event format, which Perfetto opens. A run is a process; frames overlap, so their spans are async. */
export function toTrace(input: Report): string {
  return [...tracePieces(input)].join('');
}
