import type { FrameRecord, AnyReport } from '../report';

function spansOf(frame: FrameRecord): [name: string, from: number, to: number | null][] {
  const { untilQueued: queued, inPresentApi: inDriver } = frame;
  const { startToDisplay = null, untilDisplayed } = frame;
  return [
    [
      'start to display',
      (untilDisplayed ?? 0) - (startToDisplay ?? 0),
      startToDisplay === null ? null : untilDisplayed,
    ],
    ['present to presented', 0, frame.untilDisplayed],
    ['present to released', 0, frame.untilReleased],
    ['present to queued', 0, queued],
    ['vkQueuePresentKHR', (queued ?? 0) - (inDriver ?? 0), inDriver === null ? null : queued],
  ];
}

/** The report in the Trace Event format, which Perfetto opens. A run is a process; frames overlap, so their spans are async. */
export function toTrace({ device, runs }: AnyReport): string {
  const traceEvents: object[] = [];
  let id = 0;
  runs.forEach(({ label, frames }, index) => {
    const place = { pid: index + 1, tid: index + 1, cat: 'present' };
    traceEvents.push({ ...place, ph: 'M', name: 'process_name', args: { name: label } });
    for (const frame of frames) {
      const at = (ms: number): number => Math.round((frame.startMs + ms) * 1e6) / 1e3;
      const args = { frame: frame.frame, presentId: frame.id, status: frame.status, source: frame.source };
      for (const [name, from, to] of spansOf(frame)) {
        if (to === null) continue;
        const span = { ...place, name, id2: { local: `0x${(++id).toString(16)}` } };
        traceEvents.push(
          { ...span, ph: 'b', ts: at(from), args },
          { ...span, ph: 'e', ts: at(Math.max(from, to)) },
        );
      }
      if (frame.status !== 'presented')
        traceEvents.push({ ...place, ph: 'i', s: 'p', name: frame.status, ts: at(0), args });
    }
  });
  return `${JSON.stringify({ displayTimeUnit: 'ms', otherData: device, traceEvents })}\n`;
}
