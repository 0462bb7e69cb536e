// The kinds of CSV that hold frames, and what each one's columns mean.
import { TIME_SOURCES } from '../../native/events';
import { METRIC_NAMES, METRICS, type FrameRecord } from '../report';

/** @internal Columns are named in lower case. One that the file lacks is empty. */
export interface Row {
  text(column: string): string;
  number(column: string): number | null;
  /** Throws for this cell. */
  refuse(column: string, expected: string): never;
}

/** @internal */
export interface Dialect {
  /** The columns that tell it. */
  marks: string[];
  /** Rows of one `key` are a run. */
  runOf(row: Row): { key: string; label: string; device: string };
  /** Makes the reader of one run's rows, which may remember those before. */
  reader(): (row: Row, index: number) => FrameRecord;
}

/** @internal */
export const STATUSES = ['presented', 'replaced', 'out-of-date', 'timeout'] as const;
const COLUMNS = METRIC_NAMES.map((metric) => [metric, METRICS[metric].column.toLowerCase()] as const);

// Written out, since spreading a template into each frame takes as long as parsing its row.
function blankFrame(frame: number, id: string, startMs: number, status: FrameRecord['status']): FrameRecord {
  return {
    frame,
    id,
    startMs,
    status,
    source: null,
    betweenPresents: null,
    inPresentApi: null,
    untilQueued: null,
    untilReleased: null,
    untilDisplayed: null,
    betweenDisplayChange: null,
    missedRefreshes: null,
    startToDisplay: null,
    animationError: null,
    inputToDisplay: null,
    clickToDisplay: null,
  };
}

/** Takes away the mark that keeps a spreadsheet from seeing a formula. */
const unmarked = (text: string): string => text.replace(/^'(?=[=+\-@\t\r])/, '');

const OURS: Dialect = {
  marks: ['run', 'status', 'timeinms', 'msbetweenpresents', 'msuntildisplayed'],
  runOf(row) {
    const [label, device] = [unmarked(row.text('run')), unmarked(row.text('device'))];
    return { key: `${device}\n${label}`, label, device };
  },
  reader: () => (row, index) => {
    const [status, source] = [row.text('status').toLowerCase(), row.text('timesource').toLowerCase()];
    const frame = blankFrame(
      row.number('frame') ?? index,
      /^\d{1,20}$/.exec(row.text('presentid'))?.[0] ?? '0',
      row.number('timeinms') ?? row.refuse('timeinms', 'a number'),
      STATUSES.find((each) => each === status) ?? row.refuse('status', `one of ${STATUSES.join(', ')}`),
    );
    frame.source = TIME_SOURCES.find((each) => each === source) ?? null;
    frame.missedRefreshes = row.number('missedrefreshes');
    for (const [metric, column] of COLUMNS) frame[metric] = row.number(column);
    return frame;
  },
};

const sum = (a: number | null, b: number | null): number | null => (a === null || b === null ? null : a + b);

/** `measurer` makes what reads one run's durations, and says whether each frame was shown. */
function presentMon(marks: string[], measurer: () => (row: Row) => Partial<FrameRecord>): Dialect {
  return {
    marks: ['application', 'processid', ...marks],
    runOf(row) {
      const address = row.text('swapchainaddress').replace(/^0x0*(?=.)/i, '0x');
      const pid = row.number('processid') ?? row.refuse('processid', 'a number');
      const label = `${row.text('application')} [${pid}] ${address}`.trim();
      return { key: label.toLowerCase(), label, device: 'PresentMon capture' };
    },
    reader() {
      const measure = measurer();
      let startMs = 0;
      return (row, index) => {
        const measured = measure(row);
        if (index > 0) startMs += measured.betweenPresents ?? 0;
        // A capture that did not follow the display has no such column, and drops no frame.
        const followed =
          row.text('msuntildisplayed') !== '' ||
          row.text('displaylatency') !== '' ||
          row.text('presentmode') !== '';
        const status = followed && measured.untilDisplayed === null ? 'replaced' : 'presented';
        return Object.assign(blankFrame(index, String(index + 1), startMs, status), measured);
      };
    },
  };
}

/** It writes 0 for what it did not measure. */
const PRESENTMON_1 = presentMon(['dropped', 'msbetweenpresents'], () => (row) => {
  const dropped = !/^(0|false)$/i.test(row.text('dropped'));
  const ofDisplay = (column: string): number | null =>
    dropped || row.number(column) === 0 ? null : row.number(column);
  return {
    betweenPresents: row.number('msbetweenpresents'),
    inPresentApi: row.number('msinpresentapi'),
    untilDisplayed: ofDisplay('msuntildisplayed'),
    betweenDisplayChange: ofDisplay('msbetweendisplaychange'),
  };
});

/** Versions 2.0 to 2.2 count from a frame's start, and give how long it stayed and not how long the one before did. */
const PRESENTMON_2 = presentMon(['frametime', 'cpubusy', 'cpuwait'], () => {
  let [lastWait, lastStay]: (number | null)[] = [null, null];
  return (row) => {
    const [busy, wait, latency] = [
      row.number('cpubusy'),
      row.number('cpuwait'),
      row.number('displaylatency'),
    ];
    const measured = {
      betweenPresents: sum(lastWait ?? null, busy),
      inPresentApi: wait,
      untilDisplayed: sum(latency, busy && -busy),
      betweenDisplayChange: latency === null ? null : lastStay,
      startToDisplay: latency,
      animationError: row.number('animationerror'),
      inputToDisplay: row.number('allinputtophotonlatency'),
      clickToDisplay: row.number('clicktophotonlatency'),
    };
    lastWait = wait;
    if (latency !== null) lastStay = row.number('displayedtime');
    return measured;
  };
});

const PRESENTMON = presentMon(['msbetweenpresents'], () => (row) => {
  const measured: Partial<FrameRecord> = {};
  for (const [metric, column] of COLUMNS) measured[metric] = row.number(column);
  measured.startToDisplay = sum(row.number('mscpubusy'), row.number('msuntildisplayed'));
  return measured;
});

/** @internal In the order in which to try them. */
export const DIALECTS = [OURS, PRESENTMON_1, PRESENTMON_2, PRESENTMON];
